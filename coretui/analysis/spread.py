"""Answers the question: which seeds reach the most nodes in an SIR epidemic?"""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.analysis.cache import kept
from coretui.analysis.columns import column_named
from coretui.analysis.command import Command
from coretui.analysis.lists import SeedSets, SeedsRequest
from coretui.graph.simple import Graph
from coretui.runtime.checks import parse_share, require_share, require_whole
from coretui.runtime.errors import InputError, OptionError, count
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.runtime.options import check_types, option, option_group, spell_options
from coretui.spread.methods import DEFAULT_METHODS, GREEDY, METHODS, Method, Seeding, methods_named
from coretui.spread.random_seeds import Lead, lead_over_random, reach_at_random
from coretui.spread.scenarios import (
    FEW_SEEDS,
    PAPER,
    SCENARIOS,
    Scenario,
    ScenarioName,
    seeds_for_fraction,
)
from coretui.spread.sir import Epidemic, Outbreaks, Rates, simulate
from coretui.spread.threshold import reproduction_number

_SCENARIOS_HELP = " ".join(f"{each.name}: {each.meaning}." for each in SCENARIOS.values())
# Outbreaks from many seeds vary little, and each is slow because it reaches most of the graph.
_RUNS_FROM_MANY_SEEDS = 10
AVERAGE_RANDOM = "average random"
"""What people see as the name of the curve of random seeds that are drawn afresh for each run."""


class Setup(NamedTuple):
    """A request as it works out for one graph."""

    graph: Graph
    seed_count: int
    rates: Rates
    runs: int
    own: SeedSets
    """The user's own sets of seeds."""
    scenario: Scenario | None
    """The scenario that was asked for, unless options have changed its seeds or rates."""
    reproduction: float
    """How many others an early case infects, by the degrees. The epidemic threshold is at 1."""


class Means(NamedTuple):
    """Named curves of the percentage of nodes at each step, averaged over the runs."""

    lines: dict[str, Array]
    errors: dict[str, Array]
    """The standard errors of those means."""


@dataclass(frozen=True)
class Spread:
    """Each method's seeds, and the outbreaks that they start."""

    setup: Setup
    seeds: dict[str, Array]
    outbreaks: dict[str, Outbreaks]
    leads: dict[str, Lead]
    """How each set compares with as many random seeds, at the last step."""
    at_random: Array
    """The nodes reached by (run, step), from `setup.seed_count` seeds drawn for each run."""
    # Long outbreaks are slow to average, and the app asks again whenever it draws.
    _reached: dict[str | None, Means] = field(default_factory=dict, repr=False)
    _states: dict[str, Means] = field(default_factory=dict, repr=False)

    @property
    def average_name(self) -> str:
        """The name of the curve of `at_random`, which no set of seeds has."""
        name = AVERAGE_RANDOM
        while name in self.seeds:
            name = f"the {name}"
        return name

    def reached(self, baseline: str | None = None) -> Means:
        """Return how many each set and random seeds reach, or the lead over one, run by run."""
        if baseline not in self._reached:
            reached = {name: each.reached for name, each in self.outbreaks.items()}
            reached[self.average_name] = self.at_random
            less = 0 if baseline is None else reached[baseline]
            counts = {name: each - less for name, each in reached.items()}
            self._reached[baseline] = self._averaged(counts)
        return self._reached[baseline]

    def states(self, name: str) -> Means:
        """Return how many are susceptible, infected and recovered, from one method's seeds."""
        if name not in self._states:
            reached, recovered = self.outbreaks[name]
            counts = {
                "susceptible": self.setup.graph.node_count - reached,
                "infected": reached - recovered,
                "recovered": recovered,
            }
            self._states[name] = self._averaged(counts)
        return self._states[name]

    def _averaged(self, counts: dict[str, Array]) -> Means:
        """Turn counts of nodes by (run, step) into mean percentages by step."""
        percent_per_node = 100 / self.setup.graph.node_count
        runs = self.setup.runs
        means = Means({}, {})
        for name, values in counts.items():
            deviation = np.full(values.shape[1], np.nan)  # One run does not show it.
            if runs > 1:
                deviation = values.std(axis=0, ddof=1)
            means.lines[name] = percent_per_node * values.mean(axis=0)
            means.errors[name] = percent_per_node * deviation / runs**0.5
        return means


@dataclass(frozen=True)
class SpreadRequest(Request[Spread]):
    """Asks some methods for seeds, and simulates the outbreaks from each set.

    If the user gives seeds, the methods choose as many as the first of those sets has, and none is
    asked unless it is named. The scenario fills in the number of seeds and mu, where not given.
    """

    command_name = "spread"

    methods: tuple[str, ...] = option(
        (),
        "A seed method, or all. Repeatable. "
        f"Choose from: all, {', '.join(method.name for method in METHODS)}.",
        metavar="NAME",
        flags=("--method",),
        shown_default=", ".join(DEFAULT_METHODS),
    )
    fraction: float | None = option(
        None,
        "The share of nodes to seed.",
        metavar="SHARE",
        shown_default="the scenario's",
        parse=parse_share,
    )
    count: int | None = option(None, "Or their number.", metavar="N")
    seeds: SeedsRequest | None = option(
        None,
        "Or your own: one name a line, or saved seeds.",
        metavar="FILE",
        parse=SeedsRequest,
        spell=SeedsRequest.file_name,
    )
    epidemic: Epidemic = option_group(Epidemic)
    scenario: ScenarioName = option(
        PAPER.name,
        f"Defaults for the seeds and mu. {_SCENARIOS_HELP} Other options win over it.",
        metavar="NAME",
    )

    def __post_init__(self) -> None:
        check_types(self)
        sizes = [size for size in (self.fraction, self.count, self.seeds) if size is not None]
        if len(sizes) > 1:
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
        if self.methods or self.seeds:
            return methods_named(self.methods)
        return methods_named(DEFAULT_METHODS)

    def command(self, graph: Graph) -> Command:
        if self.methods == DEFAULT_METHODS and not self.seeds:
            return replace(self, methods=()).command(graph)
        if self.seeds is None or self.seeds.inputs:
            return super().command(graph)
        flags = spell_options(replace(self, seeds=None))
        return Command(self.command_name, flags, seed_list=self.seeds.names_by_set(graph))

    def setup(self, graph: Graph, own: SeedSets) -> Setup:
        """Work out the number of seeds and the rates for a graph. `own` answers `self.seeds`."""
        scenario = SCENARIOS[self.scenario]
        seed_count = self._seed_count(graph, own)
        rates = self._filled_epidemic().rates(graph)
        usual_rates = Epidemic(mu=scenario.mu, steps=rates.steps).rates(graph)
        is_unchanged = seed_count == scenario.seed_count(graph) and rates == usual_rates
        return Setup(
            graph,
            seed_count,
            rates,
            self.epidemic.runs,
            own,
            scenario=scenario if is_unchanged else None,
            reproduction=reproduction_number(graph, rates),
        )

    def _filled_epidemic(self) -> Epidemic:
        """Return the epidemic with the scenario's mu, unless the user gave one."""
        if self.epidemic.mu is not None:
            return self.epidemic
        return replace(self.epidemic, mu=SCENARIOS[self.scenario].mu)

    def _seed_count(self, graph: Graph, own: SeedSets) -> int:
        if self.count is not None:
            if self.count > graph.node_count:
                nodes = count(graph.node_count, "node")
                raise InputError(f"{self.count:,} seeds are more than the graph's {nodes}")
            return self.count
        first_set = next(iter(own.values()), ())
        if first_set:
            return len(first_set)
        if self.fraction is not None:
            return seeds_for_fraction(graph, self.fraction)
        return SCENARIOS[self.scenario].seed_count(graph)

    def answer(self, analysis: Analysis, job: Job) -> Spread:
        graph = analysis.graph
        own = self.seeds.answer(analysis, job) if self.seeds else {}
        setup = self.setup(graph, own)
        seeds = {}
        for method in self.chosen_methods:
            choose = _kept_seeds if method is GREEDY else _choose_seeds
            with job.labelled(method.name):
                chosen = choose(analysis, job, method.name, setup.seed_count, setup.rates)
            seeds[method.name] = chosen
        for name, nodes in own.items():
            while name in seeds:
                name = f"own_{name}"
            seeds[name] = np.array(nodes, np.int64)
        epidemic = self._filled_epidemic()
        outbreaks = {}
        for name, chosen in seeds.items():
            with job.labelled(name):
                outbreaks[name] = simulate(graph, chosen, epidemic, analysis.seed, job)
        leads = {}
        for name, chosen in seeds.items():
            with job.labelled("random seeds"):
                at_random = _kept_reach_at_random(analysis, job, len(chosen), epidemic)
            reached = outbreaks[name].reached[:, -1]
            leads[name] = lead_over_random(graph, chosen, reached, at_random[:, -1])
        with job.labelled("random seeds"):
            at_random = _kept_reach_at_random(analysis, job, setup.seed_count, epidemic)
        return Spread(setup, seeds, outbreaks, leads, at_random)


class BothScenarios(NamedTuple):
    """The same graph's outbreaks from few seeds, and from the paper's many."""

    few_seeds: Spread
    paper: Spread


def both_scenarios(
    methods: tuple[str, ...], count: int | None
) -> tuple[SpreadRequest, SpreadRequest]:
    """Return the requests for a quick comparison of some methods from few seeds, and from many.

    `count` is the number of the few seeds, if not the scenario's.
    """
    few_seeds = SpreadRequest(methods, count=count, scenario=FEW_SEEDS.name)
    # Choosing a fifth of a large graph greedily would take longer than all the rest.
    quick_methods = tuple(name for name in methods if name != GREEDY.name)
    paper = SpreadRequest(quick_methods, epidemic=Epidemic(runs=_RUNS_FROM_MANY_SEEDS))
    return few_seeds, paper


@kept
def _kept_reach_at_random(analysis: Analysis, job: Job, count: int, epidemic: Epidemic) -> Array:
    """Simulate random seeds once for all the sets of one size."""
    return reach_at_random(analysis.graph, count, epidemic, analysis.seed, job)


def _choose_seeds(
    analysis: Analysis, job: Job, method: str, seed_count: int, rates: Rates
) -> Array:
    """Return the seeds that the named method chooses."""

    def measure(name: str) -> Array:
        return column_named(name).values(analysis, job)

    seeding = Seeding(analysis.graph, seed_count, measure, rates, analysis.seed, job)
    return methods_named([method])[0].choose(seeding)


@kept
def _kept_seeds(analysis: Analysis, job: Job, method: str, seed_count: int, rates: Rates) -> Array:
    """Choose seeds and keep them, for a method that takes long."""
    return _choose_seeds(analysis, job, method, seed_count, rates)
