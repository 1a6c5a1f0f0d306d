"""Defines an experiment, and what it finds on one graph."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from coretui.analysis.base import Analysis
from coretui.report.chart import Curves
from coretui.runtime.job import Job

Facts = dict[str, float]
"""One graph's row in an experiment's table, by column. NaN marks a value that it does not have."""
FactsByGraph = Mapping[str, Facts]
"""An experiment's whole table: each graph's row, by the name of its file."""


class Findings(NamedTuple):
    """What one experiment finds on one graph."""

    facts: Facts
    curves: Curves | None = None
    """The lines of the graph's figure, if the experiment draws one."""


class Experiment(NamedTuple):
    """One experiment: how to run it on a graph, and how to sum it up over all graphs."""

    name: str
    """Its name on the command line, which is also the name of its files."""
    run: Callable[[Analysis, Job], Findings]
    summarise: Callable[[FactsByGraph], Iterator[str]]
    """Yields the lines of its section in the summary."""


def with_seeds(analysis: Analysis, count: int) -> Iterator[Analysis]:
    """Yield the analysis with each random seed from 0, the default, to `count` - 1."""
    for seed in range(count):
        yield analysis.with_settings(replace(analysis.settings, seed=seed))
