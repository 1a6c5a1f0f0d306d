"""Times the shuffle against igraph's, and shows how `chance` grows with the cores and the runs."""

import time
from collections.abc import Callable, Iterator

import igraph

import coretui
from benchmarks.harness import Bench, Comparison, Timer, Timing, call_timer, command_timer
from benchmarks.public_graphs import CONDMAT, SLASHDOT, TWITTER, data_file
from coretui.analysis.base import Analysis
from coretui.analysis.chance import USUAL_RUNS, ChanceRequest
from coretui.graph.simple import Graph
from coretui.measures.chance import CHAINS
from coretui.measures.shuffle import Shuffler
from coretui.runtime.job import Job
from coretui.runtime.threads import available_cores

_JAZZ = "graphs/paper/jazz.mtx"
_ATTEMPTS = 2_000_000
_LEAST_SPEEDUP = 5
# Cores share the memory's bandwidth, so each is asked for only this much of one core's speed.
_LEAST_EFFICIENCY = 0.7
_MANY_RUNS = 10_000
# Peak memory varies by a few percent between two runs of one command.
_MEMORY_SLACK = 1.05


def run(bench: Bench) -> Iterator[Comparison]:
    """Time swap attempts on one core, then all cores against one, then many runs against few."""
    for name, file in (("ca-CondMat", CONDMAT), ("Slashdot", SLASHDOT), ("ego-Twitter", TWITTER)):
        yield _compare_swaps(bench, name, coretui.read(data_file(file)))
    yield _compare_threads(bench)
    yield _compare_runs(bench)


def _compare_swaps(bench: Bench, name: str, graph: Graph) -> Comparison:
    """Time the same number of attempts in both libraries. igraph also counts refused ones."""
    shuffler = Shuffler(graph, seed=0)
    network = igraph.Graph(graph.node_count, graph.edges())

    def shuffle() -> None:
        shuffler.start_chain(0)
        shuffler.swap(_ATTEMPTS, Job(threads=1))
        shuffler.adjacency()

    return bench.compare(
        f"{_ATTEMPTS:,} swap attempts, {name}",
        _processor_timer(shuffle),
        "igraph `rewire`",
        _processor_timer(lambda: network.rewire(_ATTEMPTS)),
        target=1 / _LEAST_SPEEDUP,
    )


def _processor_timer(work: Callable[[], object]) -> Timer:
    """Return a timer of the processor time that some work takes on this thread."""

    def timer() -> Timing:
        began = time.thread_time()
        work()
        return Timing(time.thread_time() - began)

    return timer


def _compare_threads(bench: Bench) -> Comparison:
    """Time the usual runs on as many cores as there are chains for, against one core."""
    graph = coretui.read(data_file(CONDMAT))
    cores = min(available_cores(), CHAINS)

    def answer(threads: int) -> None:
        ChanceRequest().answer(Analysis(graph), Job(threads))

    return bench.compare(
        f"{USUAL_RUNS} copies on {cores} cores, ca-CondMat",
        call_timer(answer, cores),
        "one core",
        call_timer(answer, 1),
        target=1 / (cores * _LEAST_EFFICIENCY),
    )


def _compare_runs(bench: Bench) -> Comparison:
    """Time the most runs on a small graph, where any cost of keeping the runs would show."""
    jazz = data_file(_JAZZ)
    row = bench.compare(
        f"`coretui chance --runs {_MANY_RUNS}`, jazz",
        command_timer("chance", jazz, "--runs", _MANY_RUNS),
        f"{USUAL_RUNS} runs",
        command_timer("chance", jazz),
        target=_MANY_RUNS / USUAL_RUNS,
    )
    assert row.peer.peak_bytes is not None
    return row._replace(most_bytes=_MEMORY_SLACK * row.peer.peak_bytes)
