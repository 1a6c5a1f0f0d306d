"""Measures the choice of critical edges: its speed, and greedy against the paper's methods.

A plan's score is the paper's F: the percent of nodes whose core number its edits change.
"""

from collections.abc import Iterable, Iterator
from itertools import product
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

import coretui
from benchmarks.harness import Bench, Comparison, call_timer, command_timer, print_header, print_row
from benchmarks.peers import IGRAPH_CORENESS, coreness_timer
from benchmarks.public_graphs import TWITTER, data_file, data_table
from coretui.analysis.base import Analysis
from coretui.analysis.critical import PlanRequest
from coretui.analysis.whatif import WhatIfRequest
from coretui.report.critical import changes_table
from coretui.runtime.job import Job
from coretui.whatif.actions import EDGE_ACTIONS, Action
from coretui.whatif.edits import Edit
from coretui.whatif.methods import GREEDY, Method, methods_for

_BUDGETS = (50, 200, 1000)
# Each case is an action and a budget, and has a column in the table of scores.
_CASES = list(product(EDGE_ACTIONS, _BUDGETS))
# Greedy is a heuristic, so it counts as reaching its recorded score at this share of it.
_NEAR_TARGET = 0.97
_MOST_PLAN_BYTES = 1.5e9


class Score(NamedTuple):
    """The values of F for one graph, action and budget."""

    greedy: float
    best_rival: float
    """The highest F of any other method."""


Scores = dict[tuple[Action, int], Score]
"""One graph's scores, by action and budget."""


def speed(bench: Bench) -> Iterator[Comparison]:
    """Time a plan of 1,000 edges, and one edit made by hand, for removal and for insertion."""
    path = data_file(TWITTER)
    analysis = Analysis(coretui.read(path))
    coreness = coreness_timer(analysis.graph)
    for action in EDGE_ACTIONS:
        work = f"`coretui critical --{action} 1000`, ego-Twitter"
        ours = command_timer("critical", path, f"--{action}", 1000)
        row = bench.compare(work, ours, IGRAPH_CORENESS, coreness, target=300)
        yield row._replace(most_bytes=_MOST_PLAN_BYTES)

        # Greedy's first edit is the one that moves the most nodes.
        edits = PlanRequest(action, 1).answer(analysis, Job()).trace.edits
        work = f"One hand edit ({action}), ego-Twitter"
        ours = call_timer(_tabulate_effect, analysis, edits)
        yield bench.compare(work, ours, IGRAPH_CORENESS, coreness, target=2)


def _tabulate_effect(analysis: Analysis, edits: list[Edit]) -> None:
    """Apply the edits, and make the table of the nodes that they change."""
    changes_table(WhatIfRequest(tuple(edits)).answer(analysis, Job()))


def quality(bench: Bench) -> Iterable[Comparison]:
    """Print greedy's score beside its best rival's, on each graph of targets/critical.tsv.

    Nothing is timed, so there are no comparisons to return.
    """
    targets = data_table("targets/critical.tsv")
    titles = [f"{action} {budget}" for action, budget in _CASES]
    print_header("Graph", *titles)
    scores_by_file: dict[str, Scores] = {}
    for file in dict.fromkeys(row["file"] for row in targets):
        graph = coretui.read(data_file(f"graphs/paper/{file}"))
        scores = _score_methods(Analysis(graph))
        scores_by_file[file] = scores
        cells = [f"{scores[case].greedy:.1f} / {scores[case].best_rival:.1f}" for case in _CASES]
        print_row(Path(file).stem, *cells)
    _print_mean_ratios(scores_by_file)
    _print_losses(scores_by_file)
    _print_targets_reached(scores_by_file, targets)
    return ()


def _score_methods(analysis: Analysis) -> Scores:
    """Return one graph's scores. The method `random` is drawn only once.

    Only greedy's choice depends on the budget. Each rival is planned once, for the largest budget,
    and scored on the first edits of that plan.
    """
    scores: Scores = {}
    for action in EDGE_ACTIONS:
        rivals = [method for method in methods_for(action) if method is not GREEDY]
        rival_curves = [_score_plan(analysis, action, method, max(_BUDGETS)) for method in rivals]
        for budget in _BUDGETS:
            greedy_curve = _score_plan(analysis, action, GREEDY, budget)
            best_rival = max(curve[budget] for curve in rival_curves)
            scores[action, budget] = Score(greedy_curve[budget], best_rival)
    return scores


def _score_plan(analysis: Analysis, action: Action, method: Method, size: int) -> dict[int, float]:
    """Plan `size` edits, and return F at each budget. A plan that ends early keeps its last F."""
    trace = PlanRequest(action, size, method.name).answer(analysis, Job()).trace
    curve = {}
    for budget in _BUDGETS:
        edits_made = min(budget, len(trace))
        curve[budget] = float(trace.percent(trace.changed[edits_made]))
    return curve


def _print_mean_ratios(scores_by_file: dict[str, Scores]) -> None:
    """Print the table's last row: greedy's score over its best rival's, averaged over graphs."""
    cells = []
    for case in _CASES:
        column = [scores[case] for scores in scores_by_file.values()]
        ratio = geometric_mean(score.greedy / score.best_rival for score in column)
        cells.append(f"{ratio:.2f}")
    print_row("Ratio, geometric mean", *cells)


def _print_losses(scores_by_file: dict[str, Scores]) -> None:
    """Print the cells of the table in which a rival beats greedy."""
    losses = []
    for file, scores in scores_by_file.items():
        for (action, budget), score in scores.items():
            if score.greedy < score.best_rival:
                losses.append(f"{Path(file).stem} {action} {budget}")
    print(f"\nGreedy loses in: {', '.join(losses) or 'no cell'}.")


def _print_targets_reached(
    scores_by_file: dict[str, Scores], targets: list[dict[str, str]]
) -> None:
    """Print how often greedy reaches the greedy score and the paper's best score in `targets`."""
    reach_greedy = 0
    reach_paper = 0
    for row in targets:
        action: Action = "remove" if row["action"] == "remove" else "insert"
        score = scores_by_file[row["file"]][action, int(row["budget"])]
        ours = round(score.greedy, 1)  # The targets have one decimal.
        if ours >= _NEAR_TARGET * float(row["greedy_pct"]):
            reach_greedy += 1
        if ours >= float(row["paper_best_pct"]):
            reach_paper += 1
    print(
        f"Of {len(targets)} rows of targets/critical.tsv, {reach_greedy} reach {_NEAR_TARGET:.0%} "
        f"of `greedy_pct` and {reach_paper} reach `paper_best_pct`."
    )
