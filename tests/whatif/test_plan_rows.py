"""Tests a plan's order, its best single step and the edges that do the same, against networkx."""

from itertools import permutations

import networkx as nx
import numpy as np
import pytest
from helpers import analysis_of, core_after, every_family, score_after

from coretui.analysis.critical import PlanRequest, problem_for
from coretui.report.critical import order_remark, same_damage_of_row
from coretui.runtime.job import Job
from coretui.whatif.actions import ACTIONS
from coretui.whatif.edits import Edit, EditList
from coretui.whatif.goals import LEVELS, NODES
from coretui.whatif.planner.ordering import NO_WORK_LIMIT, best_prefixes_first
from coretui.whatif.same_damage import count_same_damage


def problem_on(network, action, budget, **options):
    among = "any" if action == "insert" else None
    request = PlanRequest(action, budget, among=among, **options)
    return problem_for(request, analysis_of(network), Job(1))


def same_damage_by_brute_force(network, earlier, edit):
    """Count the edges that leave the same core numbers as this edit, if that changes any."""
    after = core_after(network, [*earlier, edit])
    if after == core_after(network, earlier):
        return 0
    gone = {each.pair for each in earlier}
    others = [Edit("remove", *edge) for edge in network.edges]
    others = [other for other in others if other.pair not in gone]
    return sum(core_after(network, [*earlier, other]) == after for other in others)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("earlier", [(), (Edit("anchor", 0),)])
def test_edges_that_do_the_same_are_counted_at_each_step(seed, earlier):
    network = nx.gnm_random_graph(16, 30 + 2 * seed, seed=seed)
    edges = np.random.default_rng(seed).permutation(list(network.edges))[:8].tolist()
    edits = [Edit("remove", *edge) for edge in edges]
    expected = [
        same_damage_by_brute_force(network, [*earlier, *edits[:step]], edit)
        for step, edit in enumerate(edits)
    ]
    problem = problem_on(network, "remove", len(edits), after=earlier)
    assert count_same_damage(problem, edits).tolist() == expected


def test_coronas_that_bring_each_other_down_count_together():
    # Each triangle is a corona with six sensitive edges. It takes along the hub that it has two
    # edges to, and that hub the other triangle.
    network = nx.disjoint_union(nx.cycle_graph(3), nx.cycle_graph(3))
    network.add_edges_from([(6, 0), (6, 1), (6, 5), (7, 3), (7, 4), (7, 2), (6, 7)])
    edit = Edit("remove", 0, 1)
    (found,) = count_same_damage(problem_on(network, "remove", 1), [edit])
    assert found == same_damage_by_brute_force(network, [], edit) == 12


@every_family
@pytest.mark.parametrize("action", ACTIONS)
@pytest.mark.parametrize("goal", [NODES, LEVELS])
def test_ordering_keeps_the_edits_and_puts_the_best_one_first(network, action, goal):
    request = PlanRequest(action, 6, "random", "any" if action == "insert" else None, goal=goal)
    analysis = analysis_of(network)
    plan = list(request.answer(analysis, Job(1)).trace.edits)
    problem = problem_for(request, analysis, Job(1))
    ordered = best_prefixes_first(problem, plan, NO_WORK_LIMIT)
    assert sorted(ordered) == sorted(plan)
    checked = EditList(analysis.graph)
    for edit in ordered:
        checked.add(edit.action, *edit.nodes)
    assert score_after(network, ordered, goal) == score_after(network, plan, goal)
    if plan and ACTIONS[action].thing == "edge":
        best = max(score_after(network, [edit], goal) for edit in plan)
        assert score_after(network, ordered[:1], goal) == best


def test_edits_that_gain_only_together_come_before_weaker_ones():
    # A ring falls with one edit, and a ring with a chord with two. A lone edge drops two nodes.
    parts = [nx.cycle_graph(30), nx.path_graph(2), nx.path_graph(2), nx.cycle_graph(20)]
    network = nx.disjoint_union_all(parts)
    network.add_edge(34, 44)
    plan = [Edit("remove", *edge) for edge in [(30, 31), (34, 44), (32, 33), (0, 1), (34, 35)]]
    problem = problem_on(network, "remove", len(plan))

    def worth(edits):
        return sum(score_after(network, edits[:size], NODES) / size for size in range(1, 6))

    ordered = best_prefixes_first(problem, plan, NO_WORK_LIMIT)
    assert worth(ordered) == pytest.approx(max(map(worth, permutations(plan))))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("action", ["remove", "remove-node", "anchor"])
def test_a_better_single_step_than_row_one_is_named(seed, action, short_search):
    network = nx.gnm_random_graph(30, 70, seed=seed)
    if action == "remove":
        edits = [Edit(action, *edge) for edge in network.edges]
    else:
        edits = [Edit(action, node) for node in network]
    best = max(score_after(network, [edit], NODES) for edit in edits)
    plan = PlanRequest(action, 8).answer(analysis_of(network), Job(1))
    assert plan.best_alone.gain == score_after(network, [plan.best_alone.edit], NODES) == best
    assert (order_remark(plan) is not None) == (plan.trace.changed[1] < best)


def test_rows_are_counted_from_the_users_first_edit():
    network = nx.disjoint_union(nx.cycle_graph(4), nx.cycle_graph(7))
    request = PlanRequest("remove", 1, after=(Edit("remove", 0, 1),))
    plan = request.answer(analysis_of(network), Job(1))
    assert same_damage_of_row(plan, 0) is None
    assert "row 2 is one of 7 edges that drop the same 7 nodes" in same_damage_of_row(plan, 1)
