"""Counts, for each removal in a plan, the edges whose removal would drop the very same nodes.

All sensitive edges of a corona set off one cascade (see `measures/removal.py`), and several coronas
may bring each other down. A corona inside a cascade cannot drop a node outside it. So its edges do
the same damage just if its own cascade is as large.

Each step's dropped nodes are therefore copied, with the support that they had, as one piece of a
small graph. The cascades of that graph then give all the counts at once.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from coretui.graph.simple import build_adjacency
from coretui.measures.cores import Cores
from coretui.measures.removal import Coronas, measure_removal
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.whatif.edits import Edit
from coretui.whatif.maintenance import LiveArrays
from coretui.whatif.problem import Problem

_OUTSIDE = -1


class _Piece(NamedTuple):
    """The nodes that one removal drops, as they were before it."""

    step: int
    core: Array
    support: Array
    edges: Array
    """The edges among them, by their numbers in the graph of all pieces."""


def count_same_damage(problem: Problem, removals: Sequence[Edit]) -> Array:
    """Return for each removal how many edges would drop the same nodes, after those before it.

    The edge itself is counted. A removal that drops no node gets 0.
    """
    counts = np.zeros(len(removals), np.int64)
    pieces = _dropped_pieces(problem, removals)
    if not pieces:
        return counts
    sizes = np.array([len(piece.core) for piece in pieces])
    steps = np.array([piece.step for piece in pieces])
    coronas = _coronas_of(pieces, problem.job)
    first_members = coronas.members[coronas.offsets[:-1]]
    piece_of_corona = np.searchsorted(np.cumsum(sizes), first_members, side="right")
    drops_all = coronas.cascade_size == sizes[piece_of_corona]
    np.add.at(counts, steps[piece_of_corona[drops_all]], coronas.sensitive_edges[drops_all])
    return counts


def _dropped_pieces(problem: Problem, removals: Sequence[Edit]) -> list[_Piece]:
    """Make the removals, and return a piece for each that drops any node."""
    live = problem.live_graph()
    one_step_behind = problem.live_graph()
    number_in_pieces = np.full(problem.graph.node_count, _OUTSIDE)
    copied_count = 0
    pieces = []
    problem.job.begin("counting edges that do the same", len(removals))
    for step, edit in enumerate(removals):
        dropped = edit.apply(live)
        if len(dropped):
            before = one_step_behind.arrays
            number_in_pieces[dropped] = copied_count + np.arange(len(dropped))
            edges = _edges_among(before, dropped, number_in_pieces)
            pieces.append(_Piece(step, before.core[dropped], before.support[dropped], edges))
            number_in_pieces[dropped] = _OUTSIDE
            copied_count += len(dropped)
        edit.apply(one_step_behind)
        problem.job.advance()
    return pieces


def _edges_among(live: LiveArrays, nodes: Array, new_number: Array) -> Array:
    """Return the edges among the nodes, by their new numbers. All other nodes have _OUTSIDE."""
    degree = live.degree[nodes]
    first_arc = np.cumsum(degree) - degree
    slots = np.repeat(live.start[nodes] - first_arc, degree) + np.arange(degree.sum())
    sources = np.repeat(new_number[nodes], degree)
    targets = new_number[live.pool[slots]]
    is_kept = sources < targets
    return np.column_stack((sources[is_kept], targets[is_kept]))


def _coronas_of(pieces: Sequence[_Piece], job: Job) -> Coronas:
    """Return the coronas of the graph of all pieces, with the sizes of their cascades."""
    core = np.concatenate([piece.core for piece in pieces])
    support = np.concatenate([piece.support for piece in pieces])
    edges = np.concatenate([piece.edges for piece in pieces]).astype(np.int32)
    adjacency = build_adjacency(edges, len(core))
    for array in adjacency:
        array.flags.writeable = False  # As a graph's arrays are, or kernels would compile again.
    unread = np.zeros_like(core)  # Cascades do not use the peeling order.
    cores = Cores(core, peel_order=unread, later_degree=unread, support=support)
    return measure_removal(adjacency, cores, job).coronas
