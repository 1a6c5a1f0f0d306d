"""Simulates the SIR model, in which a node is susceptible, then infected, then recovered.

In one step, each infected node infects each susceptible neighbour with probability beta, then
recovers with probability mu. New cases act from the next step.

All those tries are independent. So each node draws in advance how many exposures it takes to infect
it, and for how many steps it is then infectious. The rest of a run needs no random numbers.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coretui.graph.adjacency import Adjacency
from coretui.graph.simple import Graph
from coretui.runtime.checks import parse_share, require_share, require_whole
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step
from coretui.runtime.memory import require_memory
from coretui.runtime.options import option
from coretui.runtime.streams import new_stream, open_stream, stream_key, tries_until_success
from coretui.spread.scenarios import PAPER

_SUSCEPTIBLE = 0
_RECOVERED = -1
_MOST_STEPS = 100_000
# The memory to allow for each step of each run. The counts take 8 bytes; the rest is a margin for
# what is made from them.
_BYTES_PER_STEP = 200

_Batch = tuple[Array, int, int]
"""Some seeds, and the start and stop of the range of runs that begin from them."""


@dataclass(frozen=True)
class Epidemic:
    """The user's options for a simulation."""

    beta: float | None = option(
        None,
        "The chance to infect a neighbour in one step.",
        metavar="P",
        shown_default="the paper's: near the epidemic threshold only if mu is 1",
        parse=parse_share,
    )
    mu: float | None = option(
        None,
        "The chance to recover in one step.",
        metavar="P",
        shown_default="the scenario's",
        parse=parse_share,
    )
    steps: int = option(15, "Steps per outbreak.", metavar="N")
    runs: int = option(50, "Outbreaks to average over.", metavar="N")

    def __post_init__(self) -> None:
        if self.beta is not None:
            require_share("beta", self.beta)
        if self.mu is not None:
            require_share("mu", self.mu)
        require_whole("steps", self.steps, 0, _MOST_STEPS)
        require_whole("runs", self.runs, 1)

    def rates(self, graph: Graph) -> "Rates":
        """Return the model's parameters for this graph, with the paper's for any not given."""
        beta = default_beta(graph) if self.beta is None else self.beta
        mu = PAPER.mu if self.mu is None else self.mu
        return Rates(float(beta), float(mu), int(self.steps))


class Rates(NamedTuple):
    """The parameters of an `Epidemic` in the form that kernels take."""

    beta: float
    mu: float
    steps: int


class Outbreaks(NamedTuple):
    """The course of all runs. Both arrays are indexed by (run, step), from step 0."""

    reached: Array
    """How many nodes have been infected so far, including those that have recovered."""
    recovered: Array


class _Population(NamedTuple):
    """One thread's scratch: the state of every node in the present run."""

    recovers_at: Array
    """The step in which an infected node recovers; otherwise _SUSCEPTIBLE or _RECOVERED."""
    period: Array
    """For how many steps each node is infectious, once it is infected."""
    exposures_left: Array
    """How many more exposures it takes to infect each node."""
    infected_neighbours: Array
    changing: Array
    """A list of the nodes that are infected or recover in the present step."""
    stream: Array


def default_beta(graph: Graph) -> float:
    """Return the paper's beta: the next multiple of 0.01 above <k> / <k²>, from 0.02 to 1.

    That ratio, the mean degree over the mean squared degree, is near the epidemic threshold only
    if cases recover in one step. At the paper's mu they have about 100 steps to infect others,
    which puts this beta far above the threshold; see `threshold.py`.
    """
    degree = graph.degree.astype(np.int64)
    hundredths = 100 * int(degree.sum()) // max(1, int(degree @ degree)) + 1
    return min(100, max(2, hundredths)) / 100


def simulate(graph: Graph, seeds: Array, epidemic: Epidemic, seed: int, job: Job) -> Outbreaks:
    """Run the epidemic from the nodes `seeds`, with random numbers from `seed`.

    A run gives each node the same draws whatever the seeds, which sharpens comparisons of seeds.
    """
    first_cases = np.array(seeds, np.int64)
    return _simulate(graph, lambda start, stop: [(first_cases, start, stop)], epidemic, seed, job)


def simulate_each(
    graph: Graph, seeds_of: Callable[[int], Array], epidemic: Epidemic, seed: int, job: Job
) -> Outbreaks:
    """Run the epidemic as `simulate` does, but start each run from the nodes `seeds_of(run)`."""

    def one_by_one(start: int, stop: int) -> Iterable[_Batch]:
        for run in range(start, stop):
            yield np.array(seeds_of(run), np.int64), run, run + 1

    return _simulate(graph, one_by_one, epidemic, seed, job)


def _simulate(
    graph: Graph,
    batches_of: Callable[[int, int], Iterable[_Batch]],
    epidemic: Epidemic,
    seed: int,
    job: Job,
) -> Outbreaks:
    """Make all runs. `batches_of(start, stop)` splits a range of them by their seeds."""
    rates = epidemic.rates(graph)
    runs = epidemic.runs
    needed_bytes = _BYTES_PER_STEP * runs * (rates.steps + 1)
    require_memory(needed_bytes, f"{runs:,} runs of {rates.steps:,} steps")
    outbreaks = Outbreaks(*np.empty((2, runs, rates.steps + 1), np.int32))
    key = stream_key(seed, "outbreaks")

    def simulate_runs(people: _Population, start: int, stop: int) -> None:
        for seeds, first, end in batches_of(start, stop):
            _simulate_runs(graph.adjacency, seeds, rates, key, people, outbreaks, first, end)

    job.with_scratch("simulating", runs, lambda: _new_population(graph.node_count), simulate_runs)
    return outbreaks


def _new_population(node_count: int) -> _Population:
    return _Population(
        recovers_at=np.empty(node_count, np.int64),
        period=np.empty(node_count, np.int64),
        exposures_left=np.empty(node_count, np.int64),
        infected_neighbours=np.empty(node_count, np.int64),
        changing=np.empty(node_count, np.int64),
        stream=new_stream(),
    )


@step
def _begin_run(people: _Population, rates: Rates) -> None:
    """Make every node susceptible, and make its two random draws."""
    for node in range(len(people.period)):
        people.recovers_at[node] = _SUSCEPTIBLE
        people.infected_neighbours[node] = 0
        people.exposures_left[node] = tries_until_success(people.stream, rates.beta)
        people.period[node] = tries_until_success(people.stream, rates.mu)


@step
def _expose(people: _Population, now: int) -> int:
    """Expose all nodes for one step, list those that change state in `changing`, and count them."""
    count = 0
    for node in range(len(people.period)):
        people.exposures_left[node] -= people.infected_neighbours[node]
        recovers_at = people.recovers_at[node]
        is_infected = (recovers_at == _SUSCEPTIBLE) & (people.exposures_left[node] <= 0)
        people.changing[count] = node  # Kept only if the count grows: faster than a branch.
        count += (recovers_at == now) | is_infected
    return count


@step
def _change_state(adjacency: Adjacency, people: _Population, node: int, now: int) -> bool:
    """Infect a susceptible node, or let an infected one recover. Return True for an infection."""
    offsets, neighbours = adjacency
    is_infection = people.recovers_at[node] == _SUSCEPTIBLE
    if is_infection:
        people.recovers_at[node] = now + people.period[node]
        change = 1
    else:
        people.recovers_at[node] = _RECOVERED
        change = -1
    for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
        people.infected_neighbours[neighbour] += change
    return is_infection


@kernel
def _simulate_runs(
    adjacency: Adjacency,
    seeds: Array,
    rates: Rates,
    key: np.uint64,
    people: _Population,
    outbreaks: Outbreaks,
    start: int,
    stop: int,
) -> None:
    """Fill in `outbreaks` for the runs from `start` up to `stop`."""
    for run in range(start, stop):
        open_stream(people.stream, key, run, run)
        _begin_run(people, rates)
        reached = recovered = 0
        for now in range(rates.steps + 1):
            change_count = 0
            if now == 0:
                for node in seeds:
                    people.changing[change_count] = node
                    change_count += 1
            elif recovered < reached:
                change_count = _expose(people, now)
            for node in people.changing[:change_count]:
                if _change_state(adjacency, people, node, now):
                    reached += 1
                else:
                    recovered += 1
            outbreaks.reached[run, now] = reached
            outbreaks.recovered[run, now] = recovered
