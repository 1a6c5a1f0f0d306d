"""The SIR simulator against NDlib's: the same curve, in a hundredth of the time per run."""

import sys
import time
from collections.abc import Iterator

import networkx as nx
import numpy as np

import coretui
from benchmarks.harness import Bench, Comparison, Skipped, Timing, call, data_file
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.spread.sir import Epidemic, Rates, simulate

_OUR_RUNS, _PEER_RUNS = 200, 20
# Thirty means are compared, so chance alone often gives two standard errors.
_MOST_ERRORS = 4.5


def run(bench: Bench) -> Iterator[Comparison]:
    graph = coretui.read(data_file("graphs/paper/ca-CondMat.mtx"))
    size, (offsets, neighbours) = graph.node_count, graph.adjacency
    network = nx.from_dict_of_lists(
        {node: neighbours[offsets[node] : offsets[node + 1]].tolist() for node in range(size)}
    )
    seeds = np.random.default_rng(0).permutation(size)[: round(size / 5)]
    epidemic = Epidemic(runs=_OUR_RUNS)
    theirs, peer = _ndlib_runs(network, seeds.tolist(), epidemic.rates(graph))
    ours = np.stack(simulate(graph, seeds, epidemic, 0, Job()), axis=-1)
    _require_agreement(100 * ours / size, 100 * theirs / size)
    for cores, threads in (("all cores", None), ("one core", 1)):
        timer = call(simulate, graph, seeds, epidemic, 0, Job(threads))
        seconds = min(timer().seconds for _ in range(bench.repeats)) / _OUR_RUNS
        work = f"One SIR run on ca-CondMat, {cores} ({peer.seconds / seconds:.0f} times faster)"
        yield Comparison(work, Timing(seconds), "NDlib", peer, 0.01)


def _ndlib_runs(network: nx.Graph, seeds: list[int], rates: Rates) -> tuple[Array, Timing]:
    """(reached, recovered) by run and t, and the fastest run's time without its set-up."""
    try:
        from ndlib.models.epidemics import SIRModel
        from ndlib.models.ModelConfig import Configuration
    except ImportError as error:
        raise Skipped(f'{error}; run: pip install ".[bench]"') from None
    counts, seconds = [], []
    for seed in range(_PEER_RUNS):
        model, settings = SIRModel(network, seed=seed), Configuration()
        settings.add_model_parameter("beta", rates.beta)
        settings.add_model_parameter("gamma", rates.mu)
        settings.add_model_initial_configuration("Infected", seeds)
        model.set_initial_status(settings)
        began = time.perf_counter()
        steps = model.iteration_bunch(rates.steps + 1, node_status=False)  # The first is t = 0.
        seconds.append(time.perf_counter() - began)
        states = [step["node_count"] for step in steps]
        counts.append([(state[1] + state[2], state[2]) for state in states])
    return np.array(counts), Timing(min(seconds))


def _require_agreement(ours: Array, theirs: Array) -> None:
    """Both are percentages by (run, t, reached or recovered)."""
    our_mean, their_mean = ours.mean(axis=0), theirs.mean(axis=0)
    our_error, their_error = (
        runs.std(axis=0, ddof=1) / len(runs) ** 0.5 for runs in (ours, theirs)
    )
    gaps = np.abs(our_mean - their_mean)[1:] / np.hypot(our_error, their_error)[1:]
    print(
        f"Reached at the last step: ours {our_mean[-1, 0]:.2f} ± {our_error[-1, 0]:.2f}% "
        f"({len(ours)} runs), NDlib {their_mean[-1, 0]:.2f} ± {their_error[-1, 0]:.2f}% "
        f"({len(theirs)} runs). The largest gap in reached or recovered, at any step, is "
        f"{gaps.max():.1f} standard errors.\n"
    )
    if not gaps.max() <= _MOST_ERRORS:
        sys.exit(f"FAILED: the simulators differ by more than {_MOST_ERRORS} standard errors.")
