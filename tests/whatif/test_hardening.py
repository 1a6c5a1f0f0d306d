"""Plans of new edges are safe, obey their rules, and report the exposure that brute force finds."""

import csv
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from helpers import FAMILIES, analysis_of, changed_by_each, every_family

import coretui
from coretui.analysis.base import Analysis
from coretui.analysis.harden import AgainstRandomRequest, HardenRequest
from coretui.analysis.lists import PairsRequest
from coretui.analysis.whatif import edited
from coretui.runtime.errors import Cancelled
from coretui.runtime.job import Job
from coretui.whatif.edits import Edit
from coretui.whatif.hardening import search, support_graph, triggers

HUGE_BUDGET = 10**9
COMMON_NEIGHBOURS = {"any": 0, "distance2": 1, "common2": 2}
some_families = pytest.mark.parametrize(
    "network", [FAMILIES[name] for name in ("sparse-0", "random-1", "geometric-2", "karate")]
)


@pytest.fixture
def brief(monkeypatch):
    """Cut the search's work, to test what must hold however little a plan has been improved."""
    monkeypatch.setattr(search, "_LEAST_WORK", 200_000)
    monkeypatch.setattr(search, "_WORK_PER_EDGE", 20_000)


def problem_of(network, budget, among=None, seed=0, **options):
    analysis = analysis_of(network, seed=seed)
    return HardenRequest(budget, among, **options).problem(analysis, analysis, Job())


def plan_for(network, budget, among=None, **options):
    hardening = HardenRequest(budget, among, **options).answer(analysis_of(network), Job())
    return search.Steps([edit.pair for edit in hardening.edits], hardening.exposures)


def with_edges(network, edges):
    network = nx.Graph(network)
    network.add_edges_from(edges)
    return network


def exposure_of(network, counted=None):
    """Count the (edge, node) pairs where losing the edge drops the node, by losing each in turn."""
    counted = set(network if counted is None else counted)
    return sum(len(nodes & counted) for nodes in changed_by_each(network, network.edges).values())


def assert_exact(network, steps, counted=None):
    """Check that the edges are new, and each prefix's core numbers and exposure."""
    assert len(steps.exposures) == len(steps.edges) + 1
    for length, exposure in enumerate(steps.exposures):
        grown = with_edges(network, steps.edges[:length])
        assert grown.number_of_edges() == network.number_of_edges() + length
        assert nx.core_number(grown) == nx.core_number(network)
        assert exposure == exposure_of(grown, counted)


def assert_no_idle_edge(network, steps, counted=None):
    for edge in steps.edges:
        others = [other for other in steps.edges if other != edge]
        assert exposure_of(with_edges(network, others), counted) > steps.exposures[-1]


def assert_agrees_with_the_measures(problem, steps):
    """Check a plan that is too long for brute force against the measures, which have their own."""
    analysis = Analysis(problem.graph)
    edits = [Edit("insert", *sorted(edge)) for edge in steps.edges]
    assert len(set(edits)) == len(edits)
    for length, exposure in enumerate(steps.exposures):
        grown = edited(analysis, edits[:length])
        assert np.array_equal(grown.cores(Job()).core, problem.cores.core)
        assert exposure == grown.removal(Job()).exposure[problem.is_counted].sum()


@every_family
@pytest.mark.usefixtures("brief")
def test_every_row_is_safe_and_exact_and_no_edge_is_idle(network):
    steps = plan_for(network, 4)
    assert len(steps.edges) <= 4
    assert_exact(network, steps)
    assert_no_idle_edge(network, steps)


@every_family
@pytest.mark.parametrize("among", COMMON_NEIGHBOURS)
@pytest.mark.usefixtures("brief")
def test_all_plans_obey_among_however_large_the_budget(network, among):
    problem = problem_of(network, HUGE_BUDGET, among)
    for steps in [*search.harden(problem), *search.random_plans(problem, 1)]:
        assert_agrees_with_the_measures(problem, steps)
        for u, v in steps.edges:
            assert not network.has_edge(u, v)
            assert len(set(network[u]) & set(network[v])) >= COMMON_NEIGHBOURS[among]


@some_families
@pytest.mark.usefixtures("brief")
def test_all_plans_keep_to_the_listed_pairs(network):
    pairs = sorted(nx.non_edges(network))[::5]
    existing = list(network.edges)[:3]
    problem = problem_of(network, 4, pairs=PairsRequest(np.array(pairs + existing)))
    for steps in [*search.harden(problem), *search.random_plans(problem, 2)]:
        assert steps.edges
        assert {tuple(sorted(edge)) for edge in steps.edges} <= set(pairs)
        assert_agrees_with_the_measures(problem, steps)


@pytest.mark.usefixtures("brief")
def test_one_listed_pair_is_found_among_thousands_of_nodes():
    network = nx.disjoint_union(nx.cycle_graph(6), nx.random_labeled_tree(5000, seed=0))
    problem = problem_of(network, 1, pairs=PairsRequest(np.array([[0, 3]])))
    for steps in [search.harden(problem)[0], *search.random_plans(problem, 3)]:
        assert [sorted(edge) for edge in steps.edges] == [[0, 3]]


@some_families
@pytest.mark.usefixtures("brief")
def test_where_counts_only_its_nodes(network):
    core = nx.core_number(network)
    counted = [node for node in network if core[node] >= 2 and network.degree[node] <= 5]
    where = "core>=2 and degree<=5"
    steps = plan_for(network, 3, where=where)
    assert steps.edges
    assert_exact(network, steps, counted)
    assert_no_idle_edge(network, steps, counted)
    for drawn in search.random_plans(problem_of(network, 3, where=where), 3):
        assert all(set(edge) & set(counted) for edge in drawn.edges)


@some_families
@pytest.mark.usefixtures("brief")
def test_a_plan_is_for_the_graph_that_earlier_edits_leave(network):
    lost = min(network.edges)
    gained = max(nx.non_edges(network))
    left = with_edges(network, [gained])
    left.remove_edge(*lost)
    gone = max(set(network) - {*lost, *gained}, key=network.degree)
    left.remove_node(gone)
    after = (Edit("remove", *lost), Edit("insert", *gained), Edit("remove-node", gone))
    steps = plan_for(network, 3, "any", after=after)
    assert steps.edges
    assert all(gone not in edge for edge in steps.edges)
    assert_exact(left, steps)


def test_a_chord_makes_a_cycle_sturdier():
    cycle = nx.cycle_graph(6)
    assert plan_for(cycle, 1).exposures == [36, 14]
    assert plan_for(cycle, 1, "any").exposures == [36, 12]  # This chord joins opposite nodes.


@pytest.mark.parametrize("budget", [0, 1, 2])
def test_small_budgets_are_spent_in_full(budget):
    steps = plan_for(FAMILIES["karate"], budget)
    assert len(steps.edges) == budget
    assert_exact(FAMILIES["karate"], steps)


def lowest_exposure(network, budget):
    """Return the lowest exposure that any safe plan within the budget leaves."""
    core = nx.core_number(network)
    plans = (
        plan for size in range(budget + 1) for plan in combinations(nx.non_edges(network), size)
    )
    grown = (with_edges(network, plan) for plan in plans)
    return min(exposure_of(other) for other in grown if nx.core_number(other) == core)


@pytest.mark.parametrize("seed", range(10))
def test_tiny_graphs_get_the_best_plan(seed):
    network = nx.gnm_random_graph(8, 9 + seed, seed)
    assert plan_for(network, 2, "any").exposures[-1] == lowest_exposure(network, 2)


def two_cliques(size):
    """Return a clique beside a larger one. No single safe edge lowers their exposure."""
    return nx.disjoint_union(nx.complete_graph(size), nx.complete_graph(size + 1))


def test_a_pair_that_helps_only_together_is_found():
    network = two_cliques(5)
    assert lowest_exposure(network, 1) == exposure_of(network)
    best, plain, _ = search.harden(problem_of(network, 2, "any"))
    assert plain.edges == []
    assert best.exposures[-1] == lowest_exposure(network, 2) < best.exposures[0]
    assert_exact(network, best)


def test_a_bundle_shores_up_a_whole_clique():
    network = two_cliques(30)
    best, plain, bundled = search.harden(problem_of(network, 40, "any"))
    assert plain.edges == []
    # Each of the larger clique's 465 edges still drops its 31 nodes. In the smaller, one node must
    # stay vulnerable or all would rise, and each of its 29 edges drops it alone.
    assert best.exposures[-1] == bundled.exposures[-1] == 465 * 31 + 29
    assert len(best.edges) == 29


@every_family
@pytest.mark.parametrize("among", ["distance2", "any"])
def test_random_edges_are_never_ahead(network, among, monkeypatch):
    monkeypatch.setattr(search, "_LEAST_WORK", 1_000_000)
    monkeypatch.setattr(search, "_MOST_MISSES", 100)
    found = AgainstRandomRequest(HardenRequest(6, among)).answer(analysis_of(network), Job())
    assert found.budgets.tolist() == list(range(7))
    assert (found.ours <= found.random).all()
    assert found.ours[-1] == found.hardening.after.exposure


def rings_with_shortcuts(seed):
    """Return two shells in which many coronas set off large cascades that overlap."""
    rings = [nx.newman_watts_strogatz_graph(150, k, 0.8 / k, seed) for k in (6, 10)]
    return nx.disjoint_union_all(rings)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("listed", [10**6, 300, 0], ids=["none merged", "some", "all"])
@pytest.mark.parametrize("where", ["", "degree!=7"])
def test_shared_cascades_and_merged_coronas_are_counted_exactly(seed, listed, where, monkeypatch):
    monkeypatch.setattr(search, "_LEAST_WORK", 0)
    monkeypatch.setattr(search, "_WORK_PER_EDGE", 100_000)
    monkeypatch.setattr(triggers, "_LEAST_TRIGGERS", listed)
    monkeypatch.setattr(triggers, "_TRIGGERS_PER_NODE", 0)
    problem = problem_of(rings_with_shortcuts(seed), 40, "any", where=where)
    assert np.count_nonzero(problem.removal.coronas.cascade_size > 50) > 2
    for steps in [search.harden(problem)[0], *search.random_plans(problem, 1)]:
        assert steps.edges
        assert_agrees_with_the_measures(problem, steps)


def test_the_triggers_do_not_grow_with_the_square_of_the_graph(monkeypatch):
    monkeypatch.setattr(triggers, "_LEAST_TRIGGERS", 0)
    problem = problem_of(nx.newman_watts_strogatz_graph(2000, 10, 0.1, seed=0), 1)
    assert problem.removal.coronas.cascade_size.sum() > 20 * 2000
    listed = triggers.list_triggers(
        problem.graph, problem.cores, problem.removal, problem.is_counted, Job()
    )
    assert len(listed.coronas) <= 5 * 2000
    assert listed.corona_exposure.sum() == problem.removal.exposure.sum()


@some_families
@pytest.mark.usefixtures("brief")
def test_a_plan_too_costly_to_improve_is_still_exact_and_has_no_idle_edge(network, monkeypatch):
    monkeypatch.setattr(search, "_MOST_WORK_FOR_A_REPLAY", 0)
    best, _ = search.harden(problem_of(network, 5))
    assert_exact(network, best)
    assert_no_idle_edge(network, best)


@pytest.mark.parametrize("may_grow", [True, False])
@pytest.mark.usefixtures("brief")
def test_the_pool_of_peers_grows_and_is_never_overrun(may_grow, monkeypatch):
    monkeypatch.setattr(support_graph, "_SPARE_POOL_SLOTS", 0)
    if not may_grow:
        monkeypatch.setattr(support_graph, "_FULLEST_POOL", 1)
    problem = problem_of(nx.random_regular_graph(12, 30, seed=0), HUGE_BUDGET, "any")
    draft = search._empty_draft(problem, "test")
    slots = len(draft.graph.pool)
    exposures = [draft.exposure]
    for _ in range(1000):
        if draft.add_at_random(np.arange(30)):
            exposures.append(draft.exposure)
    assert (len(draft.graph.pool) > slots) == may_grow
    assert (draft.graph.start + draft.graph.capacity).max() <= len(draft.graph.pool)
    assert_agrees_with_the_measures(problem, search.Steps(draft.edges(), exposures))
    assert_agrees_with_the_measures(problem, search.harden(problem)[0])


class CancelledAt(Job):
    """A job that notes its stages, and is cancelled once a given one has begun."""

    def __init__(self, last_stage):
        super().__init__()
        self.last_stage = last_stage
        self.stages = []

    def begin(self, stage, total=0):
        super().begin(stage, total)
        self.stages.append(stage)
        if stage == self.last_stage:
            self.cancel()


@pytest.mark.parametrize(
    "stage",
    ["finding fragile nodes", "choosing edges", "improving the plan", "ordering the plan"],
)
@pytest.mark.usefixtures("brief")
def test_each_stage_can_be_cancelled_and_leaves_no_trace(stage):
    network = FAMILIES["karate"]
    analysis = analysis_of(network)
    job = CancelledAt(stage)
    with pytest.raises(Cancelled):
        HardenRequest(3).answer(analysis, job)
    assert job.stages[-1] == stage
    assert HardenRequest(3).answer(analysis, Job()).exposures == plan_for(network, 3).exposures


@pytest.mark.parametrize("among", ["any", "distance2"])
def test_plans_for_public_graphs_are_as_good_as_plain_greedy(data, among):
    with (data / "targets/harden.tsv").open(encoding="utf-8") as file:
        cases = list(csv.DictReader(file, delimiter="\t"))
    assert cases
    for case in cases:
        analysis = Analysis(coretui.read(data / "graphs/paper" / case["file"]))
        request = AgainstRandomRequest(HardenRequest(int(case["budget"]), among))
        found = request.answer(analysis, Job())
        hardening = found.hardening
        assert hardening.before.exposure == int(case["before"])
        assert hardening.after.exposure == hardening.exposures[-1]
        assert hardening.after.exposure <= int(case[f"greedy_{among}"]), case["file"]
        assert (found.ours <= found.random).all()
