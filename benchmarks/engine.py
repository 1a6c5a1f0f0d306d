"""Times the removal and insertion measures, and `coretui rank`, against igraph and networkx."""

from collections.abc import Iterator

import networkx as nx

import coretui
from benchmarks.harness import Bench, Comparison, call_timer, command_timer, python_timer
from benchmarks.peers import IGRAPH_CORENESS, coreness_timer
from benchmarks.public_graphs import CONDMAT, SLASHDOT, TWITTER, data_file
from coretui.analysis.base import Analysis
from coretui.graph.simple import Graph
from coretui.runtime.job import Job

_NETWORKX_CORES = """
import sys, networkx as nx
graph = nx.read_edgelist(sys.argv[1], nodetype=int)
graph.remove_edges_from(list(nx.selfloop_edges(graph)))
nx.core_number(graph)
"""


def run(bench: Bench) -> Iterator[Comparison]:
    """Time the measures inside this process, and then `coretui rank` as a whole process."""
    yield from _compare_measures(bench, "ego-Twitter", TWITTER)
    yield from _compare_measures(bench, "Slashdot", SLASHDOT)
    twitter = data_file(TWITTER)
    yield bench.compare(
        "`coretui rank`, ego-Twitter",
        command_timer("rank", twitter),
        "networkx, read and `core_number`",
        python_timer("-c", _NETWORKX_CORES, twitter),
        target=0.25,
    )
    yield bench.compare(
        "`coretui rank --trials exact`, ego-Twitter",
        command_timer("rank", twitter, "--trials", "exact"),
        "`coretui rank`",
        command_timer("rank", twitter),
        target=4,
    )
    yield from _compare_single_shells(bench)


def _compare_measures(bench: Bench, name: str, file: str) -> Iterator[Comparison]:
    """Time removal and insertion on one public graph, against its core numbers in igraph."""
    graph = coretui.read(data_file(file))
    coreness = coreness_timer(graph)
    for work, measure, target in (
        ("Cores and removal", _measure_removal, 1.5),
        ("Cores and ten insertion trials with sampling", _measure_insertion, 25),
    ):
        ours = call_timer(measure, graph)
        yield bench.compare(f"{work}, {name}", ours, IGRAPH_CORENESS, coreness, target)


def _measure_removal(graph: Graph) -> None:
    """Compute the removal measures in a new `Analysis`, so that nothing is cached."""
    Analysis(graph).removal(Job())


def _measure_insertion(graph: Graph) -> None:
    """Compute the insertion measures in a new `Analysis`, so that nothing is cached."""
    Analysis(graph).insertion(Job())


def _compare_single_shells(bench: Bench) -> Iterator[Comparison]:
    """Time `coretui rank` on graphs whose nodes all have one core number.

    They are the hard case for insertion. The peer is a real graph of about the same size.
    """
    real_graph = command_timer("rank", data_file(CONDMAT))
    path = bench.folder / "one-shell.txt"
    for name, network in (
        ("Barabási–Albert (20,000, 5)", nx.barabasi_albert_graph(20_000, 5, seed=0)),
        ("100 × 100 lattice", nx.grid_2d_graph(100, 100)),
    ):
        nx.write_edgelist(nx.convert_node_labels_to_integers(network), path, data=False)
        ours = command_timer("rank", path)
        yield bench.compare(f"`coretui rank`, {name}", ours, "ca-CondMat", real_graph, target=3)
