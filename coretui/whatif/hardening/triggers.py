"""Lists each node's *triggers*: the coronas of the original graph whose cascade drops it.

A new supporter for a node can change the cascades of its triggers, and no others.

Where many coronas have huge cascades, the lists would grow with the square of the graph. The
coronas with the largest cascades are then *merged*: those of one shell are treated as one corona
that has many parts from the start. The exposure stays exact, and only takes longer to count again.
"""

from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.graph.simple import Graph
from coretui.measures.cores import Cores
from coretui.measures.removal import (
    CascadeScratch,
    Coronas,
    Removal,
    new_cascade_scratch,
    run_cascade,
)
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel
from coretui.runtime.memory import require_memory

# Coronas are merged beyond this many triggers for each node, and this many more. Real networks
# have about one for each node.
_TRIGGERS_PER_NODE = 4
_LEAST_TRIGGERS = 5_000_000
_BYTES_PER_TRIGGER = 32  # Lists of nodes and coronas, their copies, and the order that sorts them.


class Triggers(NamedTuple):
    """The coronas after merging, and which of them each node drops with."""

    corona_offsets: Array
    corona_members: Array
    """Corona c holds `corona_members[corona_offsets[c]:corona_offsets[c + 1]]`."""
    corona_exposure: Array
    """What each corona adds to the exposure of the counted nodes."""
    offsets: Array
    coronas: Array
    """Node u's triggers are `coronas[offsets[u]:offsets[u + 1]]`."""


def list_triggers(
    graph: Graph, cores: Cores, removal: Removal, is_counted: Array, job: Job
) -> Triggers:
    """Return the triggers, without the coronas whose cascades have no counted node."""
    coronas, single_count = _with_largest_merged(removal.coronas, cores.core)
    corona_of, dropped = _cascades(graph, cores, coronas, job)
    counted_sizes = np.bincount(corona_of[is_counted[dropped]], minlength=len(coronas.cascade_size))
    exposure = coronas.sensitive_edges * counted_sizes

    # A merged corona adds whatever of its shell's exposure the single ones do not.
    shell_of = cores.core[coronas.members[coronas.offsets[:-1]]]
    for corona in range(single_count, len(exposure)):
        k = shell_of[corona]
        in_shell = removal.exposure[is_counted & (cores.core == k)].sum()
        exposure[corona] = in_shell - exposure[shell_of == k].sum()

    matters = exposure[corona_of] > 0
    dropped = dropped[matters]
    offsets = np.append(0, np.cumsum(np.bincount(dropped, minlength=graph.node_count)))
    by_node = corona_of[matters][np.argsort(dropped, kind="stable")]
    return Triggers(coronas.offsets, coronas.members, exposure, offsets, by_node)


def _with_largest_merged(coronas: Coronas, core: Array) -> tuple[Coronas, int]:
    """Return the coronas with the merged ones last, and how many come before those.

    A merged corona has 0 as its sensitive edges, and the size of its shell as that of its cascade.
    """
    sizes = coronas.cascade_size
    by_size = np.argsort(sizes, kind="stable")
    most_triggers = _LEAST_TRIGGERS + _TRIGGERS_PER_NODE * len(core)
    is_single = np.zeros(len(sizes), bool)
    is_single[by_size] = np.cumsum(sizes[by_size], dtype=np.int64) <= most_triggers
    if is_single.all():
        return coronas, len(sizes)

    member_counts = np.diff(coronas.offsets)
    in_single = np.repeat(is_single, member_counts)
    merged = coronas.members[~in_single]
    merged = merged[np.argsort(core[merged], kind="stable")]
    shells, merged_counts = np.unique(core[merged], return_counts=True)
    regrouped = coronas._replace(
        offsets=np.cumsum(np.concatenate(([0], member_counts[is_single], merged_counts))),
        members=np.append(coronas.members[in_single], merged),
        sensitive_edges=np.append(coronas.sensitive_edges[is_single], np.zeros_like(merged_counts)),
        cascade_size=np.append(sizes[is_single], np.bincount(core)[shells]).astype(np.int32),
    )
    return regrouped, int(is_single.sum())


def _cascades(graph: Graph, cores: Cores, coronas: Coronas, job: Job) -> tuple[Array, Array]:
    """Return two lists of one length: a corona, and a node that drops with it."""
    room = coronas.cascade_size.astype(np.int64)
    require_memory(_BYTES_PER_TRIGGER * int(room.sum()), "listing this graph's cascades")
    offsets = np.append(0, np.cumsum(room))
    unused = graph.node_count  # The cascade of a merged corona may not fill its room.
    dropped = np.full(offsets[-1], unused, np.uint32)
    job.with_scratch(
        "cascades",
        len(room),
        lambda: new_cascade_scratch(graph.node_count),
        lambda scratch, first, end: _list_cascades(
            graph.adjacency, cores, coronas, scratch, offsets, dropped, first, end
        ),
    )
    corona_of = np.repeat(np.arange(len(room), dtype=np.int32), room)
    is_used = dropped != unused
    return corona_of[is_used], dropped[is_used]


@kernel
def _list_cascades(
    adjacency: Adjacency,
    cores: Cores,
    coronas: Coronas,
    scratch: CascadeScratch,
    offsets: Array,
    dropped: Array,
    first: int,
    end: int,
) -> None:
    """Write the nodes of each corona's cascade to `dropped`, from that corona's offset on."""
    for corona in range(first, end):
        members = coronas.members[coronas.offsets[corona] : coronas.offsets[corona + 1]]
        size = run_cascade(adjacency, cores, members, corona, scratch)
        for at in range(size):
            dropped[offsets[corona] + at] = scratch.dropped[at]
