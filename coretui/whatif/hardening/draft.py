"""The plan that is being worked on, with the graph that it leaves."""

from collections.abc import Sequence

import numpy as np

from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel
from coretui.runtime.streams import below
from coretui.whatif.hardening.counting import recount
from coretui.whatif.hardening.partners import (
    NO_PARTNER,
    Partners,
    best_edge,
    can_join,
    draw_partner,
    measure_saving,
    pop_edge,
    push_edge,
)
from coretui.whatif.hardening.safety import would_rise
from coretui.whatif.hardening.support_graph import (
    EXPOSURE,
    WORK,
    SupportGraph,
    add_edge,
    discard,
    keep,
    take_edge,
    with_spare_pool,
)
from coretui.whatif.maintenance import as_int64

Edge = tuple[int, int]
"""A new edge, with its lower end first."""
# A kernel call does about this much work, some 10 ms, between checks for cancel.
WORK_PER_CALL = 3_000_000
# Judging a node is charged this much for the call itself, or a million cheap ones would seem free.
_WORK_FOR_PYTHON = 1000


class Draft:
    """A safe plan that can grow and shrink, and always knows its exposure."""

    def __init__(self, graph: SupportGraph, partners: Partners, job: Job) -> None:
        self.graph = graph
        self.partners = partners
        self.job = job

    def __len__(self) -> int:
        return int(self.partners.plan_size[0])

    @property
    def exposure(self) -> int:
        return int(self.graph.counters[EXPOSURE])

    @property
    def work(self) -> int:
        """All the work done on it so far."""
        return int(self.graph.counters[WORK])

    def edges(self) -> list[Edge]:
        return [(u, v) for u, v in self.partners.plan[: len(self)].tolist()]

    def prepare(self) -> None:
        """Get ready for a kernel call: stop if the job is cancelled, and make room for peers."""
        self.job.check()
        self.graph = with_spare_pool(self.graph)

    def add(self, edge: Edge) -> int:
        """Add an edge that is known to be safe, and return the exposure that it saves."""
        return self._change(len(self), [edge])

    def extend(self, edges: Sequence[Edge]) -> None:
        """Add several edges that are known to be safe together."""
        self._change(len(self), edges)

    def take(self, edge: Edge) -> None:
        """Take an edge away. The plan's last edge takes its place."""
        plan = self.partners.plan[: len(self)]
        row = np.flatnonzero((plan[:, 0] == edge[0]) & (plan[:, 1] == edge[1]))[0]
        plan[[row, -1]] = plan[[-1, row]]
        self.cut_to(len(self) - 1)

    def cut_to(self, length: int) -> None:
        """Take away all but the first edges."""
        self._change(length, [])

    def become(self, edges: Sequence[Edge]) -> None:
        """Replace the plan with one that it has been before, or with a part of such a one."""
        self._change(0, edges)

    def gain_from(self, edge: Edge) -> int:
        """Return what an edge that was taken away would save if it were added again."""
        self.prepare()
        return self.exposure - _exposure_if_toggled(self.graph, *edge, False)

    def worth_of(self, edge: Edge) -> int:
        """Return by how much the exposure would rise without one of the plan's edges."""
        self.prepare()
        return _exposure_if_toggled(self.graph, *edge, True) - self.exposure

    def best_edge(self, node: int, allowance: int) -> tuple[Edge | None, int]:
        """Return the best safe edge that supports a node, and what it would save."""
        self.prepare()
        self.graph.counters[WORK] += _WORK_FOR_PYTHON
        partner, gain = best_edge(self.graph, self.partners, node, allowance)
        if partner == NO_PARTNER:
            return None, 0
        return (node, partner), gain

    def measure_savings(self, nodes: Array, allowance: int) -> int:
        """Note what one more supporter would save at each node, and return how many were done."""
        limit = self.work + allowance
        done = 0
        while done < len(nodes) and self.work < limit:
            self.prepare()
            stop = min(limit, self.work + WORK_PER_CALL)
            done = _measure_savings(self.graph, self.partners, nodes, done, stop)
        return done

    def add_at_random(self, nodes: Array) -> bool:
        """Try to join one of the nodes to one of its partners, both drawn at random."""
        self.prepare()
        return _add_at_random(self.graph, self.partners, nodes)

    def _change(self, kept: int, edges: Sequence[Edge]) -> int:
        """Put edges in the place of all but the first `kept`, and return the exposure saved."""
        self.prepare()
        before = self.exposure
        _replace_tail(self.graph, self.partners, kept, np.array(edges, np.int64).reshape(-1, 2))
        return before - self.exposure


@kernel
def _replace_tail(graph: SupportGraph, partners: Partners, kept: int, edges: Array) -> None:
    """Cut the plan to `kept` edges and add others. The exposure is counted once, at the end."""
    while partners.plan_size[0] > kept:
        pop_edge(graph, partners)
    for row in range(len(edges)):
        push_edge(graph, partners, edges[row, 0], edges[row, 1])
    recount(graph)
    keep(graph)


@kernel
def _exposure_if_toggled(graph: SupportGraph, u: int, v: int, is_present: bool) -> int:
    """Return the exposure without an edge that is present, or with one that is not."""
    if is_present:
        take_edge(graph, u, v)
    else:
        add_edge(graph, u, v)
    exposure = recount(graph)
    if is_present:
        add_edge(graph, u, v)
    else:
        take_edge(graph, u, v)
    discard(graph)
    return exposure


@kernel
def _measure_savings(
    graph: SupportGraph, partners: Partners, nodes: Array, done: int, work_limit: int
) -> int:
    """Go on measuring the nodes' savings until the work reaches a limit. Return how far it got."""
    while done < len(nodes) and graph.counters[WORK] < work_limit:
        measure_saving(graph, partners, nodes[done])
        done += 1
    return done


@kernel
def _add_at_random(graph: SupportGraph, partners: Partners, nodes: Array) -> bool:
    """Draw a node and a partner, add their edge if it is safe, and say whether it was."""
    node = as_int64(nodes[below(partners.stream, len(nodes))])
    other = draw_partner(graph, partners, node)
    if other == NO_PARTNER or graph.core[other] == 0 or not can_join(graph, partners, node, other):
        return False
    if graph.core[other] < graph.core[node]:
        node, other = other, node
    push_edge(graph, partners, node, other)
    if would_rise(graph, node):
        pop_edge(graph, partners)
        discard(graph)
        return False
    recount(graph)
    keep(graph)
    return True
