"""Looks for the edit that scores the most alone, to set beside the first row of a plan.

A plan is chosen for its whole budget, and may well do without that edit.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from coretui.runtime.kernel import Array
from coretui.whatif.edits import NO_NODE, Edit, as_edits, as_rows
from coretui.whatif.planner.ordering import gains_alone
from coretui.whatif.planner.trial_graph import KINDS, new_trial_graph
from coretui.whatif.problem import Problem

# The work, in array steps, for trying candidates. It covers all of them in a small graph.
_ALLOWANCE = 5_000_000
_MEASURE_OF_ONE_EDIT = {"remove-node": "knockout", "anchor": "anchor_gain"}


class SingleStep(NamedTuple):
    """One edit, with what it adds to the score if no other is made."""

    edit: Edit
    gain: int


def best_single_step(problem: Problem, known: Sequence[Edit]) -> SingleStep:
    """Return the best of some `known` edits and of those that the measures point to.

    The measures count the nodes that one edit changes. So without earlier edits, no removal or
    anchor changes more nodes than the result. For other goals and insertions, a better may exist.
    """
    known_rows = as_rows(known)
    rows = np.concatenate((known_rows, _candidates(problem)))
    graph = new_trial_graph(problem, KINDS[problem.action], known_rows)
    gains = gains_alone(problem, graph, rows, _ALLOWANCE)
    best = int(np.argmax(gains))
    (edit,) = as_edits(problem.action, rows[best : best + 1])
    return SingleStep(edit, int(gains[best]))


def _candidates(problem: Problem) -> Array:
    """Return rows of edits, those that change the most nodes first. No measure ranks insertions."""
    if problem.action == "insert":
        return as_rows([])
    if problem.action == "remove":
        return _one_edge_per_corona(problem)
    nodes = problem.free_nodes()
    changed = problem.measure(_MEASURE_OF_ONE_EDIT[problem.action])[nodes].astype(np.int64)
    nodes = nodes[np.argsort(-changed, kind="stable")]
    return np.column_stack((nodes, np.full(len(nodes), NO_NODE)))


def _one_edge_per_corona(problem: Problem) -> Array:
    """Return a sensitive edge of each corona's first member, the largest cascade first."""
    removal = problem.removal()
    coronas = removal.coronas
    offsets, neighbours = problem.graph.adjacency
    by_cascade = np.argsort(-coronas.cascade_size, kind="stable")
    members = coronas.members[coronas.offsets[by_cascade]]
    sensitive_slots = np.flatnonzero(removal.effect)
    slots = sensitive_slots[np.searchsorted(sensitive_slots, offsets[members])]
    return np.column_stack((members, neighbours[slots])).astype(np.int64)
