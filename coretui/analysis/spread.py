"""Which seeds reach the most nodes?"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.cache import kept
from coretui.analysis.columns import column_named
from coretui.analysis.lists import SeedSets, SeedsRequest
from coretui.graph.simple import Graph
from coretui.runtime.checks import require_share, require_whole
from coretui.runtime.errors import InputError, OptionError, count
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.spread.methods import DEFAULT_METHODS, GREEDY, Method, Seeding, methods_named
from coretui.spread.sir import Epidemic, Outbreaks, Rates, simulate

DEFAULT_FRACTION = 0.2


class Setup(NamedTuple):
    """A request as it works out for one graph."""

    graph: Graph
    seed_count: int
    rates: Rates
    runs: int
    own: SeedSets


class Means(NamedTuple):
    """Percent of the nodes at each step, over the runs."""

    lines: dict[str, Array]
    errors: dict[str, Array]


@dataclass(frozen=True)
class Spread:
    setup: Setup
    seeds: dict[str, Array]
    outbreaks: dict[str, Outbreaks]
    _means: dict[tuple[str, str | None], Means] = field(default_factory=dict, repr=False)
    """Long outbreaks are slow to average."""

    def reached(self, baseline: str | None = None) -> Means:
        """S(t), or its difference from one method's, run by run."""

        def counts() -> dict[str, Array]:
            less = 0 if baseline is None else self.outbreaks[baseline].reached
            return {name: outbreaks.reached - less for name, outbreaks in self.outbreaks.items()}

        return self._averaged(("reached", baseline), counts)

    def states(self, name: str) -> Means:
        reached, recovered = self.outbreaks[name]
        return self._averaged(
            ("states", name),
            lambda: {
                "susceptible": self.setup.graph.node_count - reached,
                "infected": reached - recovered,
                "recovered": recovered,
            },
        )

    def _averaged(
        self, key: tuple[str, str | None], counts: Callable[[], dict[str, Array]]
    ) -> Means:
        if key not in self._means:
            scale, runs, means = 100 / self.setup.graph.node_count, self.setup.runs, Means({}, {})
            for name, values in counts().items():
                means.lines[name] = scale * values.mean(axis=0)
                spread = values.std(axis=0, ddof=1) if runs > 1 else np.nan * values[0]
                means.errors[name] = scale * spread / runs**0.5
            self._means[key] = means
        return self._means[key]


@dataclass(frozen=True)
class SpreadRequest(Request[Spread]):
    methods: tuple[str, ...] = ()
    """With none: only the user's own seeds, or without those, DEFAULT_METHODS."""
    fraction: float | None = None
    count: int | None = None
    """With neither: as many as the user's first set, or else DEFAULT_FRACTION."""
    seeds: SeedsRequest | None = None
    epidemic: Epidemic = field(default_factory=Epidemic)

    def __post_init__(self) -> None:
        if sum(size is not None for size in (self.fraction, self.count, self.seeds)) > 1:
            raise OptionError("give one of `fraction`, `count` and `seeds`")
        if self.count is not None:
            require_whole("the count of seeds", self.count, 1)
        if self.fraction is not None:
            require_share("the fraction of seeds", self.fraction)
            if not self.fraction:
                raise OptionError("the fraction of seeds must be above 0")
        methods_named(self.methods)

    @property
    def inputs(self) -> tuple[str, ...]:
        return self.seeds.inputs if self.seeds else ()

    @property
    def chosen_methods(self) -> tuple[Method, ...]:
        return methods_named(self.methods or (() if self.seeds else DEFAULT_METHODS))

    def setup(self, graph: Graph, own: SeedSets) -> Setup:
        """`own` is the answer to `seeds`."""
        if self.count is not None and self.count > graph.node_count:
            nodes = count(graph.node_count, "node")
            raise InputError(f"{self.count:,} seeds are more than the graph's {nodes}")
        by_share = max(1, int((self.fraction or DEFAULT_FRACTION) * graph.node_count + 0.5))
        seed_count = self.count or len(next(iter(own.values()), ())) or by_share
        return Setup(graph, seed_count, self.epidemic.rates(graph), self.epidemic.runs, own)

    def answer(self, analysis: Analysis, job: Job) -> Spread:
        setup = self.setup(analysis.graph, self.seeds.answer(analysis, job) if self.seeds else {})
        seeds = {}
        for method in self.chosen_methods:
            with job.labelled(method.name):
                choose = _slow_seeds if method is GREEDY else _seeds
                seeds[method.name] = choose(
                    analysis, job, method.name, setup.seed_count, setup.rates
                )
        for name, nodes in setup.own.items():
            while name in seeds:
                name = f"own_{name}"
            seeds[name] = np.array(nodes, np.int64)
        outbreaks = {}
        for name, chosen in seeds.items():
            with job.labelled(name):
                outbreaks[name] = simulate(
                    analysis.graph, chosen, self.epidemic, analysis.seed, job
                )
        return Spread(setup, seeds, outbreaks)


def _seeds(analysis: Analysis, job: Job, method: str, seed_count: int, rates: Rates) -> Array:
    def measure(name: str) -> Array:
        return column_named(name).values(analysis, job)

    seeding = Seeding(analysis.graph, seed_count, measure, rates, analysis.seed, job)
    return methods_named([method])[0].choose(seeding)


@kept
def _slow_seeds(analysis: Analysis, job: Job, method: str, seed_count: int, rates: Rates) -> Array:
    return _seeds(analysis, job, method, seed_count, rates)
