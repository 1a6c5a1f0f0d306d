"""What an experiment is, and what it finds on one graph."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from coretui.analysis.base import Analysis
from coretui.report.chart import Curves
from coretui.runtime.job import Job

Facts = dict[str, float]
"""One graph's row in an experiment's table. NaN is a figure that the graph does not have."""
FactsByGraph = Mapping[str, Facts]


class Findings(NamedTuple):
    facts: Facts
    curves: Curves | None = None


class Experiment(NamedTuple):
    name: str
    """Also the name of its files."""
    run: Callable[[Analysis, Job], Findings]
    summarise: Callable[[FactsByGraph], Iterator[str]]


def with_seeds(analysis: Analysis, count: int) -> Iterator[Analysis]:
    """For repeating what depends on luck. The first has the default seed."""
    return (analysis.with_settings(replace(analysis.settings, seed=seed)) for seed in range(count))
