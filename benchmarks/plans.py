"""Measures plans for every action and goal: their speed, and their scores against other solvers.

Each row of targets/plans.tsv is a *case*: a graph `file`, an `action`, a `budget` and a `goal`. It
gives the `best_known` score and, if a published solver applies, that `peer` and its `peer_score`.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations, product
from statistics import geometric_mean
from typing import NamedTuple

import igraph
import numpy as np

import coretui
from benchmarks.harness import Bench, Comparison, command_timer, print_header, print_row
from benchmarks.public_graphs import CONDMAT, TWITTER, data_file, data_table
from coretui.analysis.base import Analysis
from coretui.analysis.critical import PlanRequest
from coretui.graph.simple import Graph
from coretui.runtime.job import Job
from coretui.whatif.actions import ACTIONS, NODE_ACTIONS, Action
from coretui.whatif.edits import Edit
from coretui.whatif.goals import Goal

# Each action's flag in `coretui critical`, without the dashes. The cases name actions this way.
_FLAG_OF_ACTION = {action: kind.option.replace("_", "-") for action, kind in ACTIONS.items()}
_ACTION_OF_FLAG = {flag: action for action, flag in _FLAG_OF_ACTION.items()}


class TimedGraph(NamedTuple):
    """A public graph on which plans are timed."""

    name: str
    file: str
    k: int
    """The core that `--core` aims at."""
    target: float
    """The most that a plan may take, as a multiple of `coretui rank`."""


_TIMED_GRAPHS = (
    TimedGraph("ca-CondMat", CONDMAT, k=10, target=4),
    TimedGraph("ego-Twitter", TWITTER, k=20, target=15),
)


class Outcome(NamedTuple):
    """The score of our plan for one case."""

    case: dict[str, str]
    """A row of targets/plans.tsv."""
    score: int

    @property
    def lead(self) -> int:
        """How far our score is above the published solver's. The case must have one."""
        return self.score - int(self.case["peer_score"])

    @property
    def share_of_best(self) -> float:
        """Our score as a fraction of the best known."""
        return self.score / int(self.case["best_known"])


def speed(bench: Bench) -> Iterator[Comparison]:
    """Time plans that remove or anchor 20 nodes, for each goal, against `coretui rank`."""
    for graph in _TIMED_GRAPHS:
        path = data_file(graph.file)
        rank = command_timer("rank", path)
        goals = ("--goal nodes", "--goal levels", f"--core {graph.k}")
        for action, goal in product(NODE_ACTIONS, goals):
            options = f"--{_FLAG_OF_ACTION[action]} 20 {goal}"
            ours = command_timer("critical", path, *options.split())
            work = f"`coretui critical {options}`, {graph.name}"
            yield bench.compare(work, ours, "`coretui rank`", rank, graph.target)


def quality(bench: Bench) -> Iterable[Comparison]:
    """Solve every case, and print how our scores compare with the solvers' and the best known.

    Nothing is timed, so there are no comparisons to return.
    """
    outcomes = [_solve(case) for case in data_table("targets/plans.tsv")]
    _print_summary(outcomes)
    _print_shortfalls(outcomes)
    return ()


def _solve(case: dict[str, str]) -> Outcome:
    """Make our plan for a case, and raise an error unless igraph confirms its score."""
    analysis = _analysis_of(case["file"])
    action = _ACTION_OF_FLAG[case["action"]]
    budget = int(case["budget"])
    goal_name, _, k = case["goal"].partition(" ")  # Only a goal for one core is followed by its k.
    goal = Goal(goal_name, int(k or 0))
    among = "any" if action == "insert" else None
    trace = PlanRequest(action, budget, among=among, goal=goal).answer(analysis, Job()).trace
    score = _score_by_igraph(analysis.graph, action, trace.edits, goal)
    if len(trace) > budget or score != trace.scores(goal)[-1]:
        raise RuntimeError(f"igraph does not confirm the plan for {case}")
    return Outcome(case, score)


@cache
def _analysis_of(file: str) -> Analysis:
    """Return the analysis of one of the paper's graphs, which all of its cases share."""
    return Analysis(coretui.read(data_file(f"graphs/paper/{file}")))


def _score_by_igraph(graph: Graph, action: Action, edits: Sequence[Edit], goal: Goal) -> int:
    """Return a plan's score, from igraph's core numbers before and after its edits.

    The nodes that the plan itself removes or anchors do not count.
    """
    network = igraph.Graph(graph.node_count, graph.edges().tolist())
    before = np.array(network.coreness())
    chosen_nodes = [edit.u for edit in edits] if action in NODE_ACTIONS else []
    if action == "remove":
        network.delete_edges([edit.pair for edit in edits])
    elif action == "insert":
        network.add_edges([edit.pair for edit in edits])
    elif action == "remove-node":
        network.delete_edges({edge for node in chosen_nodes for edge in network.incident(node)})
    else:
        _anchor(network, chosen_nodes, top_core=before.max())
    after = np.array(network.simplify().coreness()[: graph.node_count])

    if goal.k:
        was_in_core = before >= goal.k
        is_in_core = after >= goal.k
        change = was_in_core != is_in_core
    else:
        change = np.abs(after - before)
    if goal.name != "levels":
        change = change > 0
    return int(np.delete(change, chosen_nodes).sum())


def _anchor(network: igraph.Graph, anchors: list[int], top_core: int) -> None:
    """Keep the anchors from being peeled, by joining them to a new clique.

    Each anchor raises a core number by at most one, so the clique outlasts every other node.
    """
    first = network.vcount()
    clique = range(first, first + top_core + len(anchors) + 2)
    network.add_vertices(len(clique))
    network.add_edges([*combinations(clique, 2), *product(anchors, clique)])


def _print_summary(outcomes: Sequence[Outcome]) -> None:
    """Print a table with a row for each action and kind of goal, and a last row for all cases."""
    groups = defaultdict(list)
    for outcome in outcomes:
        goal_name = outcome.case["goal"].split()[0]
        groups[outcome.case["action"], goal_name].append(outcome)
    print_header("Action", "Goal", "Solvers", "Cases", "Won", "Tied", "Lost", "Of the best known")
    for (flag, goal_name), group in sorted(groups.items()):
        solvers = {outcome.case["peer"] for outcome in group if outcome.case["peer"]}
        print_row(f"`--{flag}`", goal_name, ", ".join(sorted(solvers)), *_summary_cells(group))
    print_row("All | | ", *_summary_cells(outcomes))  # The goal and the solvers are left empty.


def _summary_cells(outcomes: Sequence[Outcome]) -> list[object]:
    """Return the number of cases, those won, tied and lost, and our mean share of the best."""
    leads = [outcome.lead for outcome in outcomes if outcome.case["peer"]]
    won = sum(lead > 0 for lead in leads)
    tied = sum(lead == 0 for lead in leads)
    lost = sum(lead < 0 for lead in leads)
    share = geometric_mean(outcome.share_of_best for outcome in outcomes)
    return [len(outcomes), won, tied, lost, f"{share:.3f}"]


def _print_shortfalls(outcomes: Sequence[Outcome]) -> None:
    """List the cases in which our score is below the best known."""
    print("\nBelow the best known:")
    for outcome in outcomes:
        if outcome.share_of_best >= 1:
            continue
        case = outcome.case
        print(
            f"- {case['file']}, {case['action']} {case['budget']}, {case['goal']}: {outcome.score} "
            f"to {case['best_known']} (solver: {case['peer_score'] or 'none'})"
        )
