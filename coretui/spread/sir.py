"""The SIR model.

In one step, each infected node infects each susceptible neighbour with probability beta, then
recovers with probability mu. New cases act from the next step.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from coretui.graph.simple import Adjacency, Graph
from coretui.runtime.checks import require_share, require_whole
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array, kernel, step
from coretui.runtime.memory import require_memory
from coretui.runtime.streams import new_stream, open_stream, stream_key, tries_until_success

_SUSCEPTIBLE, _RECOVERED = 0, -1


@dataclass(frozen=True)
class Epidemic:
    beta: float | None = None
    """None for `default_beta`."""
    mu: float = 0.01
    steps: int = 15
    runs: int = 50

    def __post_init__(self) -> None:
        if self.beta is not None:
            require_share("beta", self.beta)
        require_share("mu", self.mu)
        require_whole("steps", self.steps, 0, 100_000)
        require_whole("runs", self.runs, 1)

    def rates(self, graph: Graph) -> "Rates":
        beta = default_beta(graph) if self.beta is None else self.beta
        return Rates(float(beta), float(self.mu), int(self.steps))


class Rates(NamedTuple):
    beta: float
    mu: float
    steps: int


class Outbreaks(NamedTuple):
    """Counts of nodes, by (run, t)."""

    reached: Array
    recovered: Array


class _Population(NamedTuple):
    """One thread's scratch."""

    last_active: Array
    """The step after which an infected node recovers; otherwise _SUSCEPTIBLE or _RECOVERED."""
    period: Array
    """For how many steps each node would be infectious."""
    resistance: Array
    """How many more exposures it takes to infect each node."""
    infected_neighbours: Array
    changing: Array
    stream: Array


def default_beta(graph: Graph) -> float:
    """The next multiple of 0.01 above the epidemic threshold <k> / <k²>, and at least 0.02."""
    degree = graph.degree.astype(np.int64)
    hundredths = 100 * int(degree.sum()) // max(1, int(degree @ degree)) + 1
    return min(100, max(2, hundredths)) / 100


def simulate(graph: Graph, seeds: Array, epidemic: Epidemic, seed: int, job: Job) -> Outbreaks:
    """Run r gives each node the same luck whatever the seeds, which sharpens comparisons."""
    rates, runs, size = epidemic.rates(graph), epidemic.runs, graph.node_count
    require_memory(200 * runs * (rates.steps + 1), f"{runs:,} runs of {rates.steps:,} steps")
    outbreaks = Outbreaks(*np.empty((2, runs, rates.steps + 1), np.int32))
    key, first_cases = stream_key(seed, "outbreaks"), np.array(seeds, np.int64)
    job.with_scratch(
        "simulating",
        runs,
        lambda: _Population._make([*np.empty((5, size), np.int64), new_stream()]),
        lambda people, start, stop: _run(
            graph.adjacency, first_cases, rates, key, people, outbreaks, start, stop
        ),
    )
    return outbreaks


@step
def _change_state(adjacency: Adjacency, people: _Population, node: int, t: int) -> int:
    """Infect a susceptible node, or let an infected one recover. Returns 1 for an infection."""
    offsets, neighbours = adjacency
    is_new = people.last_active[node] == _SUSCEPTIBLE
    people.last_active[node] = t + people.period[node] if is_new else _RECOVERED
    for neighbour in neighbours[offsets[node] : offsets[node + 1]]:
        people.infected_neighbours[neighbour] += 1 if is_new else -1
    return int(is_new)


@kernel
def _run(
    adjacency: Adjacency,
    seeds: Array,
    rates: Rates,
    key: np.uint64,
    people: _Population,
    outbreaks: Outbreaks,
    start: int,
    stop: int,
) -> None:
    """Exposures are independent tries, so a node can draw in advance which one will infect it."""
    for run in range(start, stop):
        open_stream(people.stream, key, run, run)
        for node in range(len(people.period)):
            people.last_active[node], people.infected_neighbours[node] = _SUSCEPTIBLE, 0
            people.resistance[node] = tries_until_success(people.stream, rates.beta)
            people.period[node] = tries_until_success(people.stream, rates.mu)
        reached = recovered = changes = 0
        for t in range(rates.steps + 1):
            changes = 0
            if t == 0:
                for node in seeds:
                    people.changing[changes] = node
                    changes += 1
            elif recovered < reached:
                for node in range(len(people.period)):
                    people.resistance[node] -= people.infected_neighbours[node]
                    state = people.last_active[node]
                    people.changing[changes] = node
                    changes += (state == t) | (
                        (state == _SUSCEPTIBLE) & (people.resistance[node] <= 0)
                    )
            for node in people.changing[:changes]:
                infections = _change_state(adjacency, people, node, t)
                reached += infections
                recovered += 1 - infections
            outbreaks.reached[run, t], outbreaks.recovered[run, t] = reached, recovered
