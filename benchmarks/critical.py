"""Critical edges: the speed of plans and hand edits, and greedy against the paper's methods."""

import csv
from collections.abc import Iterable, Iterator
from pathlib import Path
from statistics import geometric_mean

import igraph

import coretui
from benchmarks.engine import TWITTER
from benchmarks.harness import Bench, Comparison, call, coretui_process, data_file
from coretui.analysis.base import Analysis
from coretui.analysis.critical import PlanRequest
from coretui.analysis.whatif import WhatIfRequest
from coretui.report.critical import changes_table
from coretui.runtime.job import Job
from coretui.whatif.actions import EDGE_ACTIONS, Action
from coretui.whatif.edits import Edit
from coretui.whatif.methods import GREEDY, Method, methods_for

BUDGETS = (50, 200, 1000)
_COLUMNS = [(action, budget) for action in EDGE_ACTIONS for budget in BUDGETS]
_PEER = "igraph `coreness`"

Scores = dict[tuple[Action, int], tuple[float, float]]
"""By action and budget: greedy's F, and the best F of any other method."""


def speed(bench: Bench) -> Iterator[Comparison]:
    path = data_file(TWITTER)
    analysis = Analysis(coretui.read(path))
    graph = analysis.graph
    coreness = call(igraph.Graph(graph.node_count, graph.edges().tolist()).coreness)
    for action in EDGE_ACTIONS:
        process = coretui_process("critical", path, f"--{action}", 1000)
        work = f"`coretui critical --{action} 1000`, ego-Twitter"
        yield bench.compare(work, process, _PEER, coreness, 300)._replace(most_bytes=1.5e9)
        # Greedy's first edit moves the most nodes.
        edits = PlanRequest(action, 1).answer(analysis, Job()).trace.edits
        work = f"One hand edit ({action}), ego-Twitter"
        yield bench.compare(work, call(_show_effect, analysis, edits), _PEER, coreness, 2)


def quality(bench: Bench) -> Iterable[Comparison]:
    """Prints a table of its own, since nothing in it is a time."""
    with data_file("targets/critical.tsv").open(encoding="utf-8") as file:
        targets = list(csv.DictReader(file, delimiter="\t"))
    _print_row("Graph", (f"{action} {budget}" for action, budget in _COLUMNS))
    print("|---" * (len(_COLUMNS) + 1) + "|")
    scores: dict[str, Scores] = {}
    for name in dict.fromkeys(row["file"] for row in targets):
        scores[name] = _scores(Analysis(coretui.read(data_file(f"graphs/paper/{name}"))))
        cells = ("{:.1f} / {:.1f}".format(*scores[name][column]) for column in _COLUMNS)
        _print_row(Path(name).stem, cells)
    ratios = (
        geometric_mean(graph[column][0] / graph[column][1] for graph in scores.values())
        for column in _COLUMNS
    )
    _print_row("Ratio, geometric mean", (f"{ratio:.2f}" for ratio in ratios))
    _print_verdict(scores, targets)
    return ()


def _show_effect(analysis: Analysis, edits: list[Edit]) -> None:
    changes_table(WhatIfRequest(tuple(edits)).answer(analysis, Job()))


def _scores(analysis: Analysis) -> Scores:
    """`random` is one draw. Only greedy's plans depend on the budget."""

    def percent(action: Action, method: Method, planned: int) -> dict[int, float]:
        trace = PlanRequest(action, planned, method.name).answer(analysis, Job()).trace
        return {at: float(trace.percent(trace.changed[min(at, len(trace))])) for at in BUDGETS}

    scores: Scores = {}
    for action in EDGE_ACTIONS:
        rivals = [method for method in methods_for(action) if method is not GREEDY]
        theirs = [percent(action, method, max(BUDGETS)) for method in rivals]
        for budget in BUDGETS:
            ours = percent(action, GREEDY, budget)[budget]
            scores[action, budget] = ours, max(curve[budget] for curve in theirs)
    return scores


def _print_verdict(scores: dict[str, Scores], targets: list[dict[str, str]]) -> None:
    lost = [
        f"{Path(name).stem} {action} {budget}"
        for name, graph in scores.items()
        for (action, budget), (ours, theirs) in graph.items()
        if ours < theirs
    ]
    near, ahead = 0, 0
    for row in targets:
        action: Action = "remove" if row["action"] == "remove" else "insert"
        ours = round(scores[row["file"]][action, int(row["budget"])][0], 1)  # As the targets are.
        near += ours >= 0.97 * float(row["greedy_pct"])
        ahead += ours >= float(row["paper_best_pct"])
    print(f"\nGreedy loses in: {', '.join(lost) or 'no cell'}.")
    print(
        f"Of {len(targets)} rows of targets/critical.tsv, {near} reach 97% of `greedy_pct` "
        f"and {ahead} reach `paper_best_pct`."
    )


def _print_row(title: str, cells: Iterable[str]) -> None:
    print(f"| {title} | {' | '.join(cells)} |", flush=True)
