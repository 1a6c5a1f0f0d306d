"""Plans for any action and goal: against the published solvers, and their speed."""

import csv
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations, product
from statistics import geometric_mean
from typing import NamedTuple

import igraph
import numpy as np

import coretui
from benchmarks.engine import TWITTER
from benchmarks.harness import Bench, Comparison, coretui_process, data_file
from coretui.analysis.base import Analysis
from coretui.analysis.critical import PlanRequest
from coretui.graph.simple import Graph
from coretui.runtime.job import Job
from coretui.whatif.actions import ACTIONS, NODE_ACTIONS, Action
from coretui.whatif.edits import Edit
from coretui.whatif.goals import Goal

_BY_FLAG = {kind.option.replace("_", "-"): action for action, kind in ACTIONS.items()}
_TIMED = (("ca-CondMat", "graphs/paper/ca-CondMat.mtx", 10, 4), ("ego-Twitter", TWITTER, 20, 15))


class Outcome(NamedTuple):
    case: dict[str, str]
    """A row of targets/plans.tsv."""
    score: int

    @property
    def lead(self) -> int:
        return self.score - int(self.case["peer_score"])

    @property
    def share_of_best(self) -> float:
        return self.score / int(self.case["best_known"])


def speed(bench: Bench) -> Iterator[Comparison]:
    for name, file, k, target in _TIMED:
        path = data_file(file)
        rank = coretui_process("rank", path)
        for action, goal in product(NODE_ACTIONS, ("--goal nodes", "--goal levels", f"--core {k}")):
            options = f"--{ACTIONS[action].option.replace('_', '-')} 20 {goal}"
            ours = coretui_process("critical", path, *options.split())
            work = f"`coretui critical {options}`, {name}"
            yield bench.compare(work, ours, "`coretui rank`", rank, target)


def quality(bench: Bench) -> Iterable[Comparison]:
    """Prints a table of its own, since nothing in it is a time."""
    with data_file("targets/plans.tsv").open(encoding="utf-8") as file:
        outcomes = [solve(case) for case in csv.DictReader(file, delimiter="\t")]
    problems = defaultdict(list)
    for outcome in outcomes:
        problems[outcome.case["action"], outcome.case["goal"].split()[0]].append(outcome)
    print("| Action | Goal | Solvers | Cases | Won | Tied | Lost | Of the best known |")
    print("|---" * 8 + "|")
    for (flag, goal), found in sorted(problems.items()):
        peers = ", ".join(sorted({outcome.case["peer"] for outcome in found} - {""}))
        _print_row(f"`--{flag}` | {goal} | {peers}", found)
    _print_row("All | | ", outcomes)
    print("\nBelow the best known:")
    for case, score in (outcome for outcome in outcomes if outcome.share_of_best < 1):
        print(
            f"- {case['file']}, {case['action']} {case['budget']}, {case['goal']}: {score} "
            f"to {case['best_known']} (solver: {case['peer_score'] or 'none'})"
        )
    return ()


def solve(case: dict[str, str]) -> Outcome:
    analysis, action = _analysis(case["file"]), _BY_FLAG[case["action"]]
    name, _, k = case["goal"].partition(" ")
    goal, budget = Goal(name, int(k or 0)), int(case["budget"])
    request = PlanRequest(action, budget, among="any" if action == "insert" else None, goal=goal)
    trace = request.answer(analysis, Job()).trace
    score = _score_by_igraph(analysis.graph, action, trace.edits, goal)
    if len(trace) > budget or score != trace.scores(goal)[-1]:
        raise RuntimeError(f"igraph does not confirm the plan for {case}")
    return Outcome(case, score)


@cache
def _analysis(file: str) -> Analysis:
    return Analysis(coretui.read(data_file(f"graphs/paper/{file}")))


def _score_by_igraph(graph: Graph, action: Action, edits: Sequence[Edit], goal: Goal) -> int:
    size, network = graph.node_count, igraph.Graph(graph.node_count, graph.edges().tolist())
    before = np.array(network.coreness())
    taken = [edit.u for edit in edits] if action in NODE_ACTIONS else []
    if action == "remove":
        network.delete_edges([edit.pair for edit in edits])
    elif action == "insert":
        network.add_edges([edit.pair for edit in edits])
    elif action == "remove-node":
        network.delete_edges({edge for node in taken for edge in network.incident(node)})
    else:
        # Tied to a clique that outlasts every real node, an anchor is never peeled.
        clique = range(size, size + before.max() + len(taken) + 2)
        network.add_vertices(len(clique))
        network.add_edges([*combinations(clique, 2), *product(taken, clique)])
    after = np.array(network.simplify().coreness()[:size])
    change = (before >= goal.k) != (after >= goal.k) if goal.k else np.abs(after - before)
    return int(np.delete(change if goal.name == "levels" else change > 0, taken).sum())


def _print_row(title: str, outcomes: Sequence[Outcome]) -> None:
    leads = np.sign([outcome.lead for outcome in outcomes if outcome.case["peer"]])
    record = " | ".join(str(np.count_nonzero(leads == sign)) for sign in (1, 0, -1))
    share = geometric_mean(outcome.share_of_best for outcome in outcomes)
    print(f"| {title} | {len(outcomes)} | {record} | {share:.3f} |")
