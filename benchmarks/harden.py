"""Measures `harden`: its speed, its plans against baselines and the optimum, and what they protect.

Each row of targets/harden.tsv gives a graph `file`, a `budget` of 1% of its edges, the exposure
`before`, and the exposure after the plans of some simpler methods.
"""

from collections.abc import Iterable, Iterator
from itertools import combinations, product
from statistics import mean

import igraph
import networkx as nx
import numpy as np

import coretui
from benchmarks.generated import power_law_edges, write_edges
from benchmarks.harness import Bench, Comparison, command_timer, print_header, print_row
from benchmarks.public_graphs import TWITTER, data_file, data_table
from coretui.analysis.base import Analysis
from coretui.analysis.critical import PlanRequest
from coretui.analysis.harden import AgainstRandomRequest, HardenRequest
from coretui.analysis.whatif import edited
from coretui.runtime.job import Job
from coretui.whatif.goals import Goal

# The most that `harden` may take, as a multiple of `critical --insert` with the same budget.
_MOST_TIME = 2
_EDGES_PER_NEW_EDGE = 100
_TWITTER_BUDGET = 1000
_SHAPE_BUDGET = 100
_SHAPE_NODES = 50_000
_ATTACKED_EDGES = 20
# Every set of three new edges can be tried in graphs of this size.
_TINY_GRAPHS = 200
_TINY_NODES = range(7, 12)
_TINY_BUDGETS = (1, 2, 3)


def speed(bench: Bench) -> Iterator[Comparison]:
    """Time whole commands on the paper's graphs, on ego-Twitter, and on awkward shapes."""
    for path in sorted(data_file("graphs/paper").iterdir()):
        budget = round(coretui.read(path).edge_count / _EDGES_PER_NEW_EDGE)
        yield _against_critical(bench, path.stem, budget, path)
    yield _against_critical(bench, "ego-Twitter", _TWITTER_BUDGET, data_file(TWITTER))
    yield from _shapes(bench)


def _shapes(bench: Bench) -> Iterator[Comparison]:
    """Time graphs with a huge hub, a huge corona, a huge shell, and two sides."""
    networks = {
        "a star of 100,000 leaves": nx.star_graph(100_000),
        "6-regular, 50,000 nodes": nx.random_regular_graph(6, _SHAPE_NODES, seed=0),
        "Watts-Strogatz, 50,000 nodes": nx.watts_strogatz_graph(_SHAPE_NODES, 6, 0.1, seed=0),
    }
    for name, network in networks.items():
        path = write_edges(bench.folder / "shape.txt", np.array(network.edges))
        yield _against_critical(bench, name, _SHAPE_BUDGET, path)
    path = write_edges(bench.folder / "sides.txt", power_law_edges(500_000, 100_000))
    yield _against_critical(bench, "two-mode, 500,000 records", _SHAPE_BUDGET, path, "--bipartite")


def _against_critical(bench: Bench, name: str, budget: int, *source: object) -> Comparison:
    return bench.compare(
        f"`coretui harden --insert {budget}`, {name}",
        command_timer("harden", *source, "--insert", budget),
        "`critical`",
        command_timer("critical", *source, "--insert", budget),
        _MOST_TIME,
    )


def quality(bench: Bench) -> Iterable[Comparison]:
    """Print three tables on how good the plans are. Nothing is timed."""
    _print_gaps()
    print()
    cases = data_table("targets/harden.tsv")
    _print_baselines(cases)
    print()
    _print_gains(cases)
    return ()


def _analysis_of(case: dict[str, str]) -> Analysis:
    return Analysis(coretui.read(data_file(f"graphs/paper/{case['file']}")))


def _print_baselines(cases: list[dict[str, str]]) -> None:
    """Print the exposure that our plans leave, beside random safe edges and plain greedy."""
    print_header("Graph", "Budget", "Among", "Before", "Random", "Plain greedy", "Ours", "Met")
    for case, among in product(cases, ("distance2", "any")):
        request = AgainstRandomRequest(HardenRequest(int(case["budget"]), among))
        found = request.answer(_analysis_of(case), Job())
        greedy = int(case[f"greedy_{among}"])
        ours = found.hardening.after.exposure
        exposures = (found.hardening.before.exposure, found.random[-1], greedy, ours)
        cells = [f"{exposure:,.0f}" for exposure in exposures]
        print_row(case["file"], case["budget"], among, *cells, "yes" if ours <= greedy else "NO")


def _print_gains(cases: list[dict[str, str]]) -> None:
    """Print what the default plan gains in measures that it was not made for."""
    attack = f"`critical --remove {_ATTACKED_EDGES}`"
    print_header("Graph", "New edges", "Worst cascade", "Dropped by random loss", attack)
    for case in cases:
        analysis = _analysis_of(case)
        plan = HardenRequest(int(case["budget"])).answer(analysis, Job())
        print_row(
            case["file"],
            len(plan.edits),
            _change(plan.before.profile.worst_cascade, plan.after.profile.worst_cascade),
            _change(plan.before.dropped_by_loss, plan.after.dropped_by_loss),
            _change(_damage(analysis), _damage(edited(analysis, plan.edits))),
        )


def _damage(analysis: Analysis) -> int:
    """Return how many nodes drop in an attack that is planned for this very graph."""
    goal = Goal("nodes")
    request = PlanRequest("remove", _ATTACKED_EDGES, goal=goal)
    return int(request.answer(analysis, Job()).trace.scores(goal)[-1])


def _change(before: float, after: float) -> str:
    return f"{before:,.0f} to {after:,.0f} ({after / before - 1:+.0%})"


def _print_gaps() -> None:
    """Print how near the plans for tiny random graphs come to the best possible, among any pairs.

    Graphs in which no plan within the budget helps are left out, since any method is right there.
    """
    shares: dict[int, list[float]] = {budget: [] for budget in _TINY_BUDGETS}
    for seed in range(_TINY_GRAPHS):
        network = _tiny_graph(seed)
        analysis = Analysis(coretui.analyze(network).graph)
        lowest = _lowest_exposures(network)
        for budget in _TINY_BUDGETS:
            ours = HardenRequest(budget, "any").answer(analysis, Job()).after.exposure
            if ours < lowest[budget]:
                raise RuntimeError(f"the plan for seed {seed} beats the exhaustive search")
            if lowest[budget] < lowest[0]:
                shares[budget].append((lowest[0] - ours) / (lowest[0] - lowest[budget]))
    print_header("Budget", "Graphs where a plan helps", "Optimal", "Mean of best saving", "Least")
    for budget, found in shares.items():
        print_row(budget, len(found), found.count(1), f"{mean(found):.1%}", f"{min(found):.1%}")


def _tiny_graph(seed: int) -> nx.Graph:
    """Return a random graph with one to two and a half edges for each node."""
    generator = np.random.default_rng(seed)
    node_count = int(generator.choice(_TINY_NODES))
    edge_count = int(node_count * generator.uniform(1, 2.5))
    return nx.gnm_random_graph(node_count, edge_count, seed)


def _lowest_exposures(network: nx.Graph) -> list[int]:
    """Return the lowest exposure that is possible with each budget from 0, by trying every plan."""
    graph = igraph.Graph(len(network), list(network.edges))
    core = graph.coreness()
    safe = [pair for pair in nx.non_edges(network) if (graph + [pair]).coreness() == core]  # noqa: RUF005
    lowest = [_exposure(graph)]
    for budget in _TINY_BUDGETS:
        graphs = (graph + list(plan) for plan in combinations(safe, budget))
        exposures = [_exposure(other) for other in graphs if other.coreness() == core]
        lowest.append(min([lowest[-1], *exposures]))
    return lowest


def _exposure(graph: igraph.Graph) -> int:
    """Count the exposure by removing each edge in turn. No node then drops by more than one."""
    total = sum(graph.coreness())
    return sum(total - sum((graph - edge).coreness()) for edge in graph.get_edgelist())
