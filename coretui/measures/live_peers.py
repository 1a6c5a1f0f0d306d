"""Runs undoable cascades in which a hub that drops visits only its *live* peers.

A peer is live until it has dropped and withdrawn its support. A node of shell k drops with at most
k supporters left, so even a hub then has at most k live peers, however many it began with. That
matters where the same hub drops and is brought back again and again.

A hub's list has its live peers at the front. A peer that leaves is swapped to just behind them, so
it comes back when the end of the list moves up by one, provided that undoing goes in reverse.
Other nodes keep their whole lists, which are quicker to pass through than to keep in order.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.measures.undoable_cascade import (
    CHUNK_NODES,
    DROPPED_COUNT,
    PROPAGATED_COUNT,
    UndoableCascade,
    withdraw_from,
)
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step

# A hub of shell k has more than so many peers for each of the k + 1 supporters that it needs. With
# fewer, the swaps cost more than they save.
HUB_PEERS_PER_SUPPORTER = 8


class LivePeers(NamedTuple):
    """One thread's lists. All live peers of node u are in `neighbours[offsets[u]:ends[u]]`."""

    offsets: Array
    ends: Array
    neighbours: Array
    twins: Array
    """Per slot, the index of the same edge within the list of its other end."""
    is_hub: Array
    has_hub_peer: Array

    def copy(self) -> "LivePeers":
        """Return the same lists for another thread to change."""
        return self._replace(
            ends=self.ends.copy(), neighbours=self.neighbours.copy(), twins=self.twins.copy()
        )


def list_live_peers(peers: Adjacency, spare: Array, core: Array, job: Job) -> LivePeers:
    """Return the lists of the edges in `peers` whose ends both have a spare of 0 or more."""
    room = np.where(spare >= 0, np.diff(peers.offsets), 0)
    offsets = np.append(0, np.cumsum(room))
    live = LivePeers(
        offsets,
        ends=offsets[:-1].copy(),
        neighbours=np.empty(offsets[-1], np.uint32),
        twins=np.empty(offsets[-1], np.uint32),
        is_hub=room > HUB_PEERS_PER_SUPPORTER * (core + 1),
        has_hub_peer=np.zeros(len(spare), np.bool_),
    )
    for start in range(0, len(spare), CHUNK_NODES):
        job.check()
        _link_later_peers(peers, spare, live, start, min(start + CHUNK_NODES, len(spare)))
    return live


@kernel
def _link_later_peers(
    peers: Adjacency, spare: Array, live: LivePeers, start: int, stop: int
) -> None:
    """List at both ends each live edge whose lower end is between `start` and `stop`."""
    for node in range(start, stop):
        if spare[node] < 0:
            continue
        for peer in peers.neighbours[peers.offsets[node] : peers.offsets[node + 1]]:
            if peer > node and spare[peer] >= 0:
                own_slot = live.ends[node]
                peer_slot = live.ends[peer]
                live.neighbours[own_slot] = peer
                live.neighbours[peer_slot] = node
                live.twins[own_slot] = peer_slot - live.offsets[peer]
                live.twins[peer_slot] = own_slot - live.offsets[node]
                live.ends[node] += 1
                live.ends[peer] += 1
                live.has_hub_peer[node] |= live.is_hub[peer]
                live.has_hub_peer[peer] |= live.is_hub[node]


@step
def _leave_list(live: LivePeers, node: int, slot: int) -> None:
    """Swap a node behind the live peers of the hub that it has in this slot."""
    hub = live.neighbours[slot]
    first = live.offsets[hub]
    vacated = first + live.twins[slot]
    last = live.ends[hub] - 1
    live.ends[hub] = last

    moved = live.neighbours[last]
    moved_twin = live.twins[last]
    live.neighbours[vacated] = moved
    live.twins[vacated] = moved_twin
    live.twins[live.offsets[moved] + moved_twin] = vacated - first

    live.neighbours[last] = node
    live.twins[last] = slot - live.offsets[node]
    live.twins[slot] = last - first


@step
def finish_live_cascade(live: LivePeers, cascade: UndoableCascade) -> None:
    """Let dropped nodes withdraw their support from their live peers, until none gives any."""
    counts = cascade.counts
    while counts[PROPAGATED_COUNT] < counts[DROPPED_COUNT]:
        node = cascade.dropped[counts[PROPAGATED_COUNT]]
        counts[PROPAGATED_COUNT] += 1
        withdraw_from(cascade, live.neighbours[live.offsets[node] : live.ends[node]])
        if live.has_hub_peer[node]:
            for slot in range(live.offsets[node], live.ends[node]):
                if live.is_hub[live.neighbours[slot]]:
                    _leave_list(live, node, slot)


@step
def undo_live_cascade(live: LivePeers, cascade: UndoableCascade, checkpoint: int) -> None:
    """Bring back the nodes that dropped since the checkpoint, the latest first.

    The caller must itself undo the losses that started the cascade.
    """
    for height in range(cascade.counts[PROPAGATED_COUNT] - 1, checkpoint - 1, -1):
        node = cascade.dropped[height]
        for peer in live.neighbours[live.offsets[node] : live.ends[node]]:
            cascade.spare[peer] += 1
            live.ends[peer] += live.is_hub[peer]
    cascade.counts[DROPPED_COUNT] = checkpoint
    cascade.counts[PROPAGATED_COUNT] = checkpoint
