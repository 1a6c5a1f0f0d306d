"""The plan that is being worked on, with the graph that it leaves."""

from collections.abc import Iterable

import numpy as np

from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel
from coretui.runtime.streams import below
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
from coretui.whatif.hardening.support_graph import (
    EXPOSURE,
    WORK,
    SupportGraph,
    discard,
    keep,
    recount,
    would_rise,
)
from coretui.whatif.maintenance import as_int64

Edge = tuple[int, int]
"""A new edge, with its lower end first."""
# A kernel call does about this much work, some 10 ms, between checks for cancel.
WORK_PER_CALL = 3_000_000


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

    def add(self, edge: Edge) -> int:
        """Add an edge that is known to be safe, and return the exposure that it saves."""
        return self._change(*edge)

    def pop(self) -> int:
        """Take the last edge away, and return the exposure that it had saved."""
        return -self._change(NO_PARTNER, NO_PARTNER)

    def take(self, edge: Edge) -> int:
        """Take any edge away, and return the exposure that it had saved. The order is not kept."""
        plan = self.partners.plan[: len(self)]
        row = np.flatnonzero((plan[:, 0] == edge[0]) & (plan[:, 1] == edge[1]))[0]
        plan[[row, -1]] = plan[[-1, row]]
        return self.pop()

    def become(self, edges: Iterable[Edge]) -> None:
        """Replace the plan with another that is known to be safe."""
        while len(self):
            self.pop()
        for edge in edges:
            self.add(edge)

    def best_edge(self, node: int) -> tuple[Edge | None, int]:
        """Return the best safe edge that supports a node, and what it would save."""
        self.job.check()
        partner, gain = best_edge(self.graph, self.partners, node)
        if partner == NO_PARTNER:
            return None, 0
        return (node, partner), gain

    def measure_savings(self, nodes: Array, allowance: int) -> int:
        """Note what one more supporter would save at each node, and return how many were done."""
        limit = self.work + allowance
        done = 0
        while done < len(nodes) and self.work < limit:
            self.job.check()
            stop = min(limit, self.work + WORK_PER_CALL)
            done = _measure_savings(self.graph, self.partners, nodes, done, stop)
        return done

    def add_at_random(self, nodes: Array) -> bool:
        """Try to join one of the nodes to one of its partners, both drawn at random."""
        self.job.check()
        return _add_at_random(self.graph, self.partners, nodes)

    def _change(self, u: int, v: int) -> int:
        self.job.check()
        before = self.exposure
        _push_or_pop(self.graph, self.partners, u, v)
        return before - self.exposure


@kernel
def _push_or_pop(graph: SupportGraph, partners: Partners, u: int, v: int) -> None:
    """Add an edge to the plan or, for NO_PARTNER, take its last away. Then count the exposure."""
    if u == NO_PARTNER:
        pop_edge(graph, partners)
    else:
        push_edge(graph, partners, u, v)
    recount(graph)
    keep(graph)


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
