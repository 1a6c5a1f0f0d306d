"""The measures: against igraph's core numbers, against networkx, and on one huge shell."""

from collections.abc import Iterator

import igraph
import networkx as nx

import coretui
from benchmarks.harness import Bench, Comparison, call, coretui_process, data_file, python_process
from coretui.analysis.base import Analysis
from coretui.graph.simple import Graph
from coretui.runtime.job import Job

TWITTER = "graphs/large/ego-Twitter.txt.gz"
SLASHDOT = "graphs/large/soc-Slashdot0902.txt.gz"
CONDMAT = "graphs/paper/ca-CondMat.mtx"

_NETWORKX_CORES = """
import sys, networkx as nx
graph = nx.read_edgelist(sys.argv[1], nodetype=int)
graph.remove_edges_from(list(nx.selfloop_edges(graph)))
nx.core_number(graph)
"""


def run(bench: Bench) -> Iterator[Comparison]:
    yield from _kernels(bench, "ego-Twitter", TWITTER)
    yield from _kernels(bench, "Slashdot", SLASHDOT)
    yield bench.compare(
        "`coretui rank`, ego-Twitter",
        coretui_process("rank", data_file(TWITTER)),
        "networkx, read and `core_number`",
        python_process("-c", _NETWORKX_CORES, data_file(TWITTER)),
        target=0.25,
    )
    yield bench.compare(
        "`coretui rank --trials exact`, ego-Twitter",
        coretui_process("rank", data_file(TWITTER), "--trials", "exact"),
        "`coretui rank`",
        coretui_process("rank", data_file(TWITTER)),
        target=4,
    )
    yield from _one_huge_shell(bench)


def _kernels(bench: Bench, name: str, file: str) -> Iterator[Comparison]:
    graph = coretui.read(data_file(file))
    coreness = call(igraph.Graph(graph.node_count, graph.edges().tolist()).coreness)
    for work, measure, target in (
        ("Cores and removal", _removal, 1.5),
        ("Cores and ten insertion trials with sampling", _insertion, 25),
    ):
        ours = call(measure, graph)
        yield bench.compare(f"{work}, {name}", ours, "igraph `coreness`", coreness, target)


def _removal(graph: Graph) -> None:
    Analysis(graph).removal(Job())


def _insertion(graph: Graph) -> None:
    Analysis(graph).insertion(Job())


def _one_huge_shell(bench: Bench) -> Iterator[Comparison]:
    """The hard case for insertion, against a real graph of about the same size."""
    ordinary = coretui_process("rank", data_file(CONDMAT))
    path = bench.folder / "one-shell.txt"
    for name, network in (
        ("Barabási–Albert (20,000, 5)", nx.barabasi_albert_graph(20_000, 5, seed=0)),
        ("100 × 100 lattice", nx.grid_2d_graph(100, 100)),
    ):
        nx.write_edgelist(nx.convert_node_labels_to_integers(network), path, data=False)
        ours = coretui_process("rank", path)
        yield bench.compare(f"`coretui rank`, {name}", ours, "ca-CondMat", ordinary, target=3)
