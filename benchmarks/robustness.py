"""Times collapse and stability against plain core decompositions.

A node's *collapse* is the fewest edges whose removal lowers its core number. A *stability run*
edits the graph at random and computes the core numbers again.
"""

from collections.abc import Iterator

import networkx as nx
import numpy as np

import coretui
from benchmarks.generated import campus_edges, write_edges
from benchmarks.harness import Bench, Comparison, Timer, Timing, call_timer, command_timer
from benchmarks.peers import IGRAPH_CORENESS, coreness_timer
from benchmarks.public_graphs import CONDMAT, TWITTER, data_file
from coretui.analysis.base import Analysis
from coretui.graph.simple import Graph
from coretui.measures.cores import core_strength
from coretui.measures.noise_level import Noise
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array

# The number of threads is fixed, so that the ratios compare between machines.
_THREADS = 2
# One stability run is timed as the mean of this many, which share the work before and after them.
_STABILITY_RUNS = 40
# Memory should not grow with the number of runs. This factor allows for noise in measuring it.
_SAME_MEMORY = 1.05
# The slowest node is sought among this many from each ranking. More would take longer to try.
_SUSPECTS_PER_RANKING = 20


def run(bench: Bench) -> Iterator[Comparison]:
    """Time stability, then the collapse of one hard node, then the collapse of all nodes."""
    twitter = coretui.read(data_file(TWITTER))
    coreness = coreness_timer(twitter)
    yield bench.compare(
        "One stability run, ego-Twitter",
        _stability_run_timer(twitter),
        IGRAPH_CORENESS,
        coreness,
        target=1,
    )
    yield _compare_stability_memory()

    node = _slowest_to_collapse(twitter)
    yield bench.compare(
        f"Cores, removal and collapse of the slowest hub ({twitter.names[node]}), ego-Twitter",
        call_timer(_collapse, twitter, np.array([node])),
        IGRAPH_CORENESS,
        coreness,
        target=10,
    )
    condmat = coretui.read(data_file(CONDMAT))
    yield bench.compare(
        "Cores, removal and collapse of all nodes, ca-CondMat",
        call_timer(_collapse, condmat, np.arange(condmat.node_count)),
        "networkx `core_number`",
        call_timer(nx.core_number, nx.Graph(condmat.edges().tolist())),
        target=5,
    )
    campus_file = write_edges(bench.folder / "campus.txt", campus_edges(7_000, 330_000))
    for name, path in (("ego-Twitter", data_file(TWITTER)), ("a generated campus", campus_file)):
        yield bench.compare(
            f"`coretui collapse`, all nodes, {name}",
            command_timer("collapse", path),
            "`coretui rank`",
            command_timer("rank", path),
            target=10,
        )


def _stability_run_timer(graph: Graph) -> Timer:
    """Return a timer of one stability run, with its share of the first cores and the summary."""

    def measure_stability() -> None:
        Analysis(graph).stability(Job(_THREADS), Noise(runs=_STABILITY_RUNS))

    time_all_runs = call_timer(measure_stability)
    return lambda: Timing(time_all_runs().seconds / _STABILITY_RUNS)


def _compare_stability_memory() -> Comparison:
    """Check that ten times the runs take at most ten times as long, and no more memory."""

    def time_command(runs: int) -> Timing:
        path = data_file(TWITTER)
        timer = command_timer("stability", path, "--runs", runs, "--threads", _THREADS)
        return timer()

    few_runs = time_command(20)
    many_runs = time_command(200)
    return Comparison(
        "`coretui stability`, 200 runs, ego-Twitter",
        many_runs,
        "20 runs",
        few_runs,
        target=10,
        most_bytes=_SAME_MEMORY * (few_runs.peak_bytes or 0),
    )


def _slowest_to_collapse(graph: Graph) -> int:
    """Return the node whose collapse takes longest, among those likely to be hard.

    The suspects have the highest degrees, the highest Core Strengths, or the highest core numbers
    among the nodes that have support to spare and that no single removal drops.
    """
    analysis = Analysis(graph)
    job = Job(_THREADS)
    cores = analysis.cores(job)
    strength = core_strength(cores)
    needs_search = (strength > 2) & (analysis.removal(job).exposure == 0)
    rankings = (graph.degree, strength, np.where(needs_search, cores.core, 0))
    leaders = [np.argsort(values, kind="stable")[-_SUSPECTS_PER_RANKING:] for values in rankings]
    suspects = np.unique(leaders)

    def time_collapse(node: int) -> Timing:
        timer = call_timer(analysis.collapse_of, job, np.array([node]))
        return timer()

    return int(max(suspects, key=time_collapse))


def _collapse(graph: Graph, nodes: Array) -> None:
    """Compute the nodes' collapse in a new `Analysis`, so that nothing is cached."""
    Analysis(graph).collapse_of(Job(_THREADS), nodes)
