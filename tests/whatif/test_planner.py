"""Tests the default method, for every action and goal, against networkx and brute force."""

from dataclasses import replace
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest
from helpers import FAMILIES, analysis_of, every_family, score_after

from coretui.analysis.critical import PlanRequest, problem_for
from coretui.analysis.method_comparison import MethodComparisonRequest
from coretui.runtime.errors import Cancelled, InputError
from coretui.runtime.job import Job
from coretui.whatif.actions import ACTIONS, NODE_ACTIONS
from coretui.whatif.edits import Edit, EditList, as_rows
from coretui.whatif.goals import NODES, Goal
from coretui.whatif.methods import methods_for
from coretui.whatif.planner.trial_edits import apply_edits
from coretui.whatif.planner.trial_graph import KINDS, MAKE, UNDO, new_trial_graph

LEVELS = Goal("levels")
every_action = pytest.mark.parametrize("action", ACTIONS)


def goals_for(network):
    """Return one goal of each kind. That for a core is about the max core, if there is one."""
    max_core = max(nx.core_number(network).values())
    if max_core == 0:
        return NODES, LEVELS
    return NODES, LEVELS, Goal("core", max_core)


def request_for(action, budget, goal, among="any", **options):
    among = among if action == "insert" else None
    return PlanRequest(action, budget, among=among, goal=goal, **options)


def trace_of(network, request, threads=1):
    return request.answer(analysis_of(network), Job(threads)).trace


def possible_edits(network, action):
    if action in NODE_ACTIONS:
        return [Edit(action, node) for node in network]
    pairs = combinations(sorted(network), 2)
    return [
        Edit(action, *pair) for pair in pairs if network.has_edge(*pair) == (action == "remove")
    ]


def mixed_edits(network, seed):
    """Return random edits with each action twice, where the graph allows."""
    chance = np.random.default_rng(seed)
    checked = EditList(analysis_of(network).graph)
    for action in [*ACTIONS] * 2:
        options = possible_edits(network, action)
        if options:
            try:
                checked.add(action, *options[chance.integers(len(options))].nodes)
            except InputError:
                continue
    return tuple(checked.edits)


def assert_allowed(trace):
    checked = EditList(trace.graph)
    for edit in trace.edits:
        checked.add(edit.action, *edit.nodes)


@every_family
@every_action
@pytest.mark.parametrize("is_mixed", [False, True])
def test_scores_are_true_and_no_simpler_method_is_ahead(network, action, is_mixed, short_search):
    after = mixed_edits(network, 0) if is_mixed else ()
    for goal in goals_for(network):
        request = request_for(action, 4, goal, after=after)
        ours, *others = (
            trace_of(network, replace(request, method=method.name))
            for method in methods_for(action)
        )
        steps = range(len(after), len(ours) + 1)
        true = [score_after(network, ours.edits[:step], goal) for step in steps]
        assert ours.scores(goal)[len(after) :].tolist() == true
        for trace in (ours, *others):
            assert_allowed(trace)
            assert len(trace) <= len(after) + 4
            assert trace.scores(goal)[len(after) :].max() <= true[-1]


@every_action
@pytest.mark.parametrize("name", ["random-0", "geometric-1", "dense-2", "triangular-lattice"])
def test_the_trial_graph_follows_edits_made_and_undone_in_any_order(name, action):
    network = FAMILIES[name]
    chance = np.random.default_rng(0)
    after = mixed_edits(network, 1)
    taken = {node for edit in after for node in edit.nodes}
    options = [edit for edit in possible_edits(network, action) if not taken & set(edit.nodes)]
    options = [options[index] for index in chance.permutation(len(options))[:30]]
    for goal in goals_for(network):
        request = request_for(action, 30, goal, after=after)
        problem = problem_for(request, analysis_of(network), Job())
        graph = new_trial_graph(problem, KINDS[action], as_rows(options))
        made = set()
        base = score_after(network, after, goal)
        for turn, index in enumerate(chance.integers(len(options), size=3000)):
            made ^= {options[index]}
            apply_edits(graph, as_rows([options[index]]), MAKE if options[index] in made else UNDO)
            if turn % 150 == 0:
                assert base + graph.counters["score"] == score_after(network, [*after, *made], goal)


@every_action
@pytest.mark.parametrize("seed", range(3))
def test_tiny_plans_are_optimal(action, seed):
    network = nx.gnm_random_graph(9, 17, seed)
    top = max(nx.core_number(network).values())
    plans = [
        plan for size in range(4) for plan in combinations(possible_edits(network, action), size)
    ]
    for goal in (NODES, LEVELS, Goal("core", top + (ACTIONS[action].direction > 0))):
        best = max(score_after(network, plan, goal) for plan in plans)
        assert trace_of(network, request_for(action, 3, goal)).scores(goal)[-1] == best


def test_edits_that_gain_only_together_are_found():
    ring = nx.cycle_graph(12)
    assert trace_of(ring, request_for("insert", 6, Goal("core", 3))).changed[-1] == 12
    # Each node of a lattice's 4-core would lean on a rim that is peeled from the corners.
    mesh = nx.convert_node_labels_to_integers(nx.triangular_lattice_graph(12, 24))
    assert trace_of(mesh, PlanRequest("insert", 30)).changed[-1] > 0.8 * len(mesh)


def test_the_greedy_start_finds_insertions_that_the_local_search_misses():
    """Without the greedy start, this plan changes 113 of the 900 nodes; with it, all."""
    caves = nx.relaxed_caveman_graph(30, 30, 0.2, seed=1)
    assert trace_of(caves, PlanRequest("insert", 100)).changed[-1] > 0.8 * len(caves)


def test_an_edge_between_two_anchors_may_fill_the_budget():
    after = (Edit("anchor", 0), Edit("anchor", 2))
    trace = trace_of(nx.path_graph(3), PlanRequest("insert", 2, among="any", after=after))
    assert trace.edits[2:] == [Edit("insert", 0, 2)]


def test_the_best_edits_come_first():
    cycles = nx.disjoint_union_all(map(nx.cycle_graph, (4, 9, 3, 12, 6)))
    for action, own in (("remove", 0), ("remove-node", 1)):
        gains = np.diff(trace_of(cycles, PlanRequest(action, 4)).changed)
        assert (gains + own).tolist() == [12, 9, 6, 4]


def test_a_plan_stops_where_any_further_node_would_lower_its_score():
    trace = trace_of(nx.cycle_graph(6), PlanRequest("remove-node", 4))
    assert trace.changed.tolist() == [0, 5]


@every_action
def test_the_plan_is_the_same_on_any_number_of_threads(action):
    network = nx.powerlaw_cluster_graph(120, 4, 0.5, 1)
    for goal in goals_for(network):
        request = request_for(action, 8, goal)
        assert trace_of(network, request).edits == trace_of(network, request, threads=3).edits


@every_action
def test_comparisons_end_at_the_plan_and_never_dip(action):
    network = FAMILIES["karate"]
    for goal, after in product(goals_for(network), [(), mixed_edits(network, 2)]):
        request = request_for(action, 9, goal, after=after)
        comparison = MethodComparisonRequest(request).answer(analysis_of(network), Job())
        ours = comparison.scores["greedy"]
        trace = trace_of(network, request)
        assert ours[-1] == trace.scores(goal)[-1]
        assert comparison.percents["greedy"][-1] == trace.percent(trace.changed[-1])
        assert all((ours >= theirs).all() for theirs in comparison.scores.values())


@pytest.mark.parametrize(
    ("action", "budget", "highest", "words"),
    [
        ("remove", 3, 4, "no 5-core to shrink: the max core is 4"),
        ("remove-node", 3, 4, "no 5-core to shrink"),
        ("anchor", 3, 7, "with 3 anchored nodes it is at most 7"),
        ("anchor", 30, 17, "at most 17"),
        ("insert", 2, 5, "no node can join the 6-core: the max core is 4"),
        ("insert", 3, 6, "with 3 inserted edges it is at most 6"),
    ],
)
def test_a_core_out_of_reach_is_refused(action, budget, highest, words):
    network = FAMILIES["karate"]
    assert len(trace_of(network, request_for(action, budget, Goal("core", highest))))
    with pytest.raises(InputError, match=words):
        trace_of(network, request_for(action, budget, Goal("core", highest + 1)))


@every_action
@pytest.mark.parametrize("stage", ["weighing moves", "improving the plan", "ordering edits"])
def test_each_stage_can_be_cancelled(action, stage):
    class Impatient(Job):
        def advance(self, amount=1):
            self.cancelled = self.status.startswith(stage)
            super().advance(amount)

    with pytest.raises(Cancelled):
        PlanRequest(action, 5).answer(analysis_of(FAMILIES["karate"]), Impatient())
