"""Measures whether any column foretells which nodes really drop in a graph's next snapshot.

The *baseline* is a logistic model of a node's core number and degree. Each column is added to it in
turn, and judged by how much that raises the AUC on nodes that the model was not fitted to. The AUC
is the chance that a node that dropped gets a higher score than one that did not.

Two controls show what a gain is worth. The best of many columns gains a little by luck, so they are
also tried with their values dealt to the nodes at random. And the last pairs of snapshots are made
by losing edges at random. That is the change which the columns describe, so it is their best case.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

import coretui
from benchmarks.harness import Bench, Comparison, print_header, print_row
from benchmarks.public_graphs import data_file
from coretui.analysis.base import Analysis
from coretui.analysis.columns import COLUMNS
from coretui.graph.simple import Graph
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array

# These name a node or a part of the graph, so their order says nothing.
_LABELS = ("node", "component", "core_piece")
_FOLDS = 5
# The nodes are dealt into folds so many times, so that one lucky deal cannot decide.
_DEALS = 5
# A light penalty on the squared weights keeps them finite where a column separates the nodes.
_RIDGE = 0.1
_NEWTON_STEPS = 12
# Small core numbers each get a weight of their own. Otherwise a column could gain merely by
# revealing the core number: a node of core 1, for one, can drop only by losing every edge.
_SMALL_CORES = (1, 2, 3)
# These columns claim to say how fragile a node is, so their gains are always shown.
_SHOWN = ("exposure", "rs_id", "kept")
_CONTROL_LOSS = 0.05
# The messages run from April to October 2004, and these dates cut them into calendar months.
_MONTHS = tuple(f"2004-{month:02}-01" for month in range(4, 12))


class Snapshots(NamedTuple):
    """One graph at two times."""

    name: str
    earlier: Graph
    later: Graph


def run(bench: Bench) -> Iterator[Comparison]:
    """Print the best column's gain for each pair of snapshots. Nothing is timed.

    A node that has no edge in the later snapshot has either dropped to core 0 or left the data. So
    each pair is judged twice: with such nodes as drops, and without them.
    """
    titles = "Snapshots", "Vanished nodes", "Nodes", "Dropped", "AUC of core and degree"
    print_header(*titles, *(f"`{name}`" for name in _SHOWN), "Best column", "Best by luck")
    for snapshots in _public_snapshots():
        columns = _columns_of(snapshots.earlier)
        later_core = _later_core(snapshots)
        has_dropped = later_core < columns["core"]
        has_edge = columns["core"] > 0
        groups = {"count as drops": has_edge, "left out": has_edge & (later_core > 0)}
        for treatment, is_counted in groups.items():
            counted = {name: values[is_counted] for name, values in columns.items()}
            print_row(snapshots.name, treatment, *_judge(counted, has_dropped[is_counted]))
    yield from ()


def _public_snapshots() -> Iterator[Snapshots]:
    """Yield the two maps of the Internet, each two months of a message log, and the controls."""
    earlier = coretui.read(data_file("graphs/paper/as19971108.txt"))
    later = coretui.read(data_file("graphs/paper/as19990309.txt"))
    yield Snapshots("AS, 1997-11 to 1999-03", earlier, later)
    messages = data_file("graphs/wild/CollegeMsg.txt.gz")
    months = [
        coretui.read(messages, edges_where=f"time>={start} and time<{end}")
        for start, end in pairwise(_MONTHS)
    ]
    for at in range(len(months) - 1):
        name = f"CollegeMsg, {_MONTHS[at][:7]} to {_MONTHS[at + 1][:7]}"
        yield Snapshots(name, months[at], months[at + 1])
    yield _random_loss("AS, 1997-11", earlier)
    yield _random_loss("CollegeMsg, busiest month", max(months, key=lambda month: month.edge_count))


def _random_loss(name: str, graph: Graph) -> Snapshots:
    """Return a control, whose later snapshot is the graph without some edges drawn at random."""
    edges = graph.edges()
    is_kept = np.random.default_rng(0).random(len(edges)) >= _CONTROL_LOSS
    thinned = Graph.from_ends(edges[is_kept], graph.names, graph.origin)
    return Snapshots(f"{name}, {_CONTROL_LOSS:.0%} of edges lost at random", graph, thinned)


def _columns_of(graph: Graph) -> dict[str, Array]:
    """Return every measure that needs only the simple graph, under the default settings."""
    analysis = Analysis(graph)
    return {
        column.name: column.values(analysis, Job())
        for column in COLUMNS
        if column.name not in _LABELS and not column.needs_details
    }


def _later_core(snapshots: Snapshots) -> Array:
    """Return the later core number of each earlier node, by name. An absent node has 0."""
    core = Analysis(snapshots.later).cores(Job()).core
    core_by_name = dict(zip(snapshots.later.names, core.tolist(), strict=True))
    return np.array([core_by_name.get(name, 0) for name in snapshots.earlier.names])


def _judge(columns: dict[str, Array], has_dropped: Array) -> list[str]:
    """Return the cells of one row: the nodes, the baseline's AUC, and what columns add to it."""
    core = columns["core"]
    baseline = [*_features(core), *_features(columns["degree"])]
    baseline += [core == small for small in _SMALL_CORES]
    baseline_auc = held_out_auc(baseline, has_dropped)

    def gain_of(values: Array) -> float:
        return held_out_auc([*baseline, *_features(values)], has_dropped) - baseline_auc

    others = {name: values for name, values in columns.items() if name not in ("core", "degree")}
    gains = {name: gain_of(values) for name, values in others.items()}
    best = max(gains, key=gains.__getitem__)
    random = np.random.default_rng(0)
    best_by_luck = max(gain_of(random.permutation(values)) for values in others.values())
    return [
        f"{len(core):,}",
        f"{has_dropped.mean():.0%}",
        f"{baseline_auc:.3f}",
        *(f"{gains[name]:+z.3f}" for name in _SHOWN),
        f"`{best}` {gains[best]:+z.3f}",
        f"{best_by_luck:+z.3f}",
    ]


def _features(values: Array) -> list[Array]:
    """Return a column's ranks, and its logarithms, in which `inf` is twice the largest number."""
    largest = values[np.isfinite(values)].max(initial=1)
    return [_ranks(values), np.log1p(np.minimum(values, 2.0 * largest))]


def held_out_auc(features: list[Array], has_dropped: Array) -> float:
    """Return a logistic model's mean AUC over folds of nodes that it was not fitted to.

    The folds depend only on `has_dropped`, so all models of one outcome are judged on the same.
    """
    table = np.column_stack(features).astype(float)
    spread = table.std(axis=0)
    table = (table - table.mean(axis=0)) / np.where(spread > 0, spread, 1)
    table = np.column_stack((table, np.ones(len(table))))
    scores = []
    for deal in range(_DEALS):
        fold_of_node = _deal_folds(has_dropped, deal)
        for fold in range(_FOLDS):
            is_held_out = fold_of_node == fold
            weights = _fit_logistic(table[~is_held_out], has_dropped[~is_held_out])
            scores.append(auc(table[is_held_out] @ weights, has_dropped[is_held_out]))
    return float(np.mean(scores))


def _deal_folds(has_dropped: Array, seed: int) -> Array:
    """Return a random fold for each node, so that all folds have an equal share of the drops."""
    order = np.lexsort((np.random.default_rng(seed).random(len(has_dropped)), has_dropped))
    return np.argsort(order) % _FOLDS


def _fit_logistic(table: Array, outcome: Array) -> Array:
    """Return the weights of a logistic regression with a ridge penalty, by Newton's method."""
    weights = np.zeros(table.shape[1])
    for _ in range(_NEWTON_STEPS):
        chance = (1 + np.tanh(table @ weights / 2)) / 2  # The logistic function, without overflow.
        slope = table.T @ (outcome - chance) - _RIDGE * weights
        curvature = (table.T * (chance * (1 - chance))) @ table + _RIDGE * np.eye(len(weights))
        weights += np.linalg.solve(curvature, slope)
    return weights


def auc(scores: Array, has_dropped: Array) -> float:
    """Return the chance that a dropped node outscores another. A tie counts as half."""
    drops = np.count_nonzero(has_dropped)
    wins = _ranks(scores)[has_dropped].sum() - drops * (drops + 1) / 2
    return float(wins / (drops * (len(scores) - drops)))


def _ranks(values: Array) -> Array:
    """Return each value's rank from 1. Equal values share the mean of their ranks."""
    _, position, counts = np.unique(values, return_inverse=True, return_counts=True)
    return (np.cumsum(counts) - (counts - 1) / 2)[position]
