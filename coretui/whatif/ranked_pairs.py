"""Goes through the pairs that may be joined, in the order of a ranking of their ends.

A ranking wants only a few pairs, and usually finds them at its first nodes. Around a hub it may
instead list huge numbers of partners, node after node, and want none of them. So once listing has
cost as much as counting would, the wanted partners of all nodes are counted, and the nodes without
any are skipped. That changes the time, and never the pairs.
"""

from collections.abc import Callable, Iterator

import numpy as np

from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.whatif.pair_counts import hub_degree
from coretui.whatif.pairs import Pairs, new_partner_scratch, partners_and_work

# The work, in array steps, that the Python around one listing is worth.
_LISTING_WORK = 3_000
# A count goes out of date as pairs are found. Each further one waits this many times as long.
_PATIENCE_GROWTH = 2


def with_earlier_partners(
    pairs: Pairs, order: Array, find_useful: Callable[[], Array], job: Job
) -> Iterator[tuple[int, Array]]:
    """Yield nodes of `order` with their earlier partners, so that no pair comes twice.

    *Earlier* goes by the place in `order`, not by node number, and the partners keep that order.
    `find_useful` returns a mask of the nodes that may still have an earlier partner which the
    caller wants. The other nodes may be left out.
    """
    rank_of = ranks_in(order)
    scratch = new_partner_scratch(pairs)
    patience = _counting_work(pairs)
    remaining = order
    while len(remaining):
        job.begin("ranking pairs")
        work = 0
        while len(remaining) and work <= patience:
            job.check()
            node = int(remaining[0])
            remaining = remaining[1:]
            partners, listing_work = partners_and_work(pairs, scratch, node)
            work += _LISTING_WORK + listing_work
            partner_ranks = rank_of[partners]
            yield node, order[np.sort(partner_ranks[partner_ranks < rank_of[node]])]
        if len(remaining):
            remaining = remaining[find_useful()[remaining]]
            patience *= _PATIENCE_GROWTH


def ranks_in(order: Array) -> Array:
    """Return each node's place in an order of all nodes."""
    rank_of = np.empty_like(order)
    rank_of[order] = np.arange(len(order))
    return rank_of


def _counting_work(pairs: Pairs) -> int:
    """Estimate the work of counting all nodes' partners, if the paths through hubs are shared."""
    degree = np.diff(pairs.adjacency.offsets)
    lesser_degree = degree[degree < hub_degree(len(degree))]
    return int(len(degree) + degree.sum() + (lesser_degree**2).sum())
