"""Checks that our SIR simulator gives NDlib's curve, in a hundredth of its time per run.

In the SIR model each node is susceptible, infected or recovered. A node is *reached* once it is
infected or recovered. Both simulators' results are arrays indexed by run, then by step, and then
by 0 for the nodes reached or 1 for the nodes recovered.
"""

import sys
import time
from collections.abc import Iterator

import networkx as nx
import numpy as np

import coretui
from benchmarks.harness import Bench, Comparison, Skipped, Timing, call_timer
from benchmarks.public_graphs import CONDMAT, data_file
from coretui.graph.simple import Graph
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.spread.sir import Epidemic, Rates, simulate

# More runs make the comparison of the curves sharper. NDlib gets fewer, because it is slow.
_OUR_RUNS = 200
_NDLIB_RUNS = 20
# The curves may differ by this much. Thirty means are compared, so chance alone often gives two.
_MOST_STANDARD_ERRORS = 4.5
# These are NDlib's codes for the states of a node.
_INFECTED = 1
_RECOVERED = 2


def run(bench: Bench) -> Iterator[Comparison]:
    """Check that the simulators agree on ca-CondMat, then time ours on all cores and on one."""
    graph = coretui.read(data_file(CONDMAT))
    node_count = graph.node_count
    seed_count = round(node_count / 5)  # The paper infects a fifth of the nodes at the start.
    seeds = np.random.default_rng(0).permutation(node_count)[:seed_count]
    epidemic = Epidemic(runs=_OUR_RUNS)

    ndlib_counts, ndlib_timing = _run_ndlib(graph, seeds.tolist(), epidemic.rates(graph))
    our_counts = np.stack(simulate(graph, seeds, epidemic, 0, Job()), axis=-1)
    _require_agreement(100 * our_counts / node_count, 100 * ndlib_counts / node_count)

    for cores, threads in (("all cores", None), ("one core", 1)):
        timer = call_timer(simulate, graph, seeds, epidemic, 0, Job(threads))
        fastest = min(timer() for _ in range(bench.repeats))
        seconds_per_run = fastest.seconds / _OUR_RUNS
        speedup = ndlib_timing.seconds / seconds_per_run
        work = f"One SIR run on ca-CondMat, {cores} ({speedup:.0f} times faster)"
        yield Comparison(work, Timing(seconds_per_run), "NDlib", ndlib_timing, target=0.01)


def _run_ndlib(graph: Graph, seeds: list[int], rates: Rates) -> tuple[Array, Timing]:
    """Return NDlib's counts of nodes, and the time of its fastest run without the set-up."""
    try:
        from ndlib.models.epidemics import SIRModel
        from ndlib.models.ModelConfig import Configuration
    except ImportError as error:
        raise Skipped(f'{error}; run: pip install ".[bench]"') from None
    network = _to_networkx(graph)
    counts = []
    seconds = []
    for run_number in range(_NDLIB_RUNS):
        model = SIRModel(network, seed=run_number)
        settings = Configuration()
        settings.add_model_parameter("beta", rates.beta)
        settings.add_model_parameter("gamma", rates.mu)
        settings.add_model_initial_configuration("Infected", seeds)
        model.set_initial_status(settings)
        began = time.perf_counter()
        steps = model.iteration_bunch(rates.steps + 1, node_status=False)  # The first is step 0.
        seconds.append(time.perf_counter() - began)
        counts.append([_reached_and_recovered(step["node_count"]) for step in steps])
    return np.array(counts), Timing(min(seconds))


def _to_networkx(graph: Graph) -> nx.Graph:
    """Return a networkx copy of the graph, with the same node numbers in the same order."""
    offsets, neighbours = graph.adjacency
    neighbour_lists = {
        node: neighbours[offsets[node] : offsets[node + 1]].tolist()
        for node in range(graph.node_count)
    }
    return nx.from_dict_of_lists(neighbour_lists)


def _reached_and_recovered(count_by_state: dict[int, int]) -> tuple[int, int]:
    recovered = count_by_state[_RECOVERED]
    return count_by_state[_INFECTED] + recovered, recovered


def _require_agreement(ours: Array, theirs: Array) -> None:
    """Print how far apart two simulators' mean percentages are, and exit if that is too far."""
    our_mean = ours.mean(axis=0)
    their_mean = theirs.mean(axis=0)
    our_error = _standard_error(ours)
    their_error = _standard_error(theirs)
    # Step 0 is left out: it is the same in every run, so its error is zero.
    difference = np.abs(our_mean - their_mean)[1:]
    error_of_difference = np.hypot(our_error, their_error)[1:]
    largest_gap = (difference / error_of_difference).max()
    print(
        f"Reached at the last step: ours {our_mean[-1, 0]:.2f} ± {our_error[-1, 0]:.2f}% "
        f"({len(ours)} runs), NDlib {their_mean[-1, 0]:.2f} ± {their_error[-1, 0]:.2f}% "
        f"({len(theirs)} runs). The largest gap in reached or recovered, at any step, is "
        f"{largest_gap:.1f} standard errors.\n"
    )
    if np.isnan(largest_gap) or largest_gap > _MOST_STANDARD_ERRORS:
        sys.exit(
            f"FAILED: the simulators differ by more than {_MOST_STANDARD_ERRORS} standard errors."
        )


def _standard_error(runs: Array) -> Array:
    """Return the standard error of the mean over the runs."""
    return runs.std(axis=0, ddof=1) / len(runs) ** 0.5
