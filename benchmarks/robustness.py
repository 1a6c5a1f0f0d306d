"""Collapse and stability, against plain core decompositions."""

from collections.abc import Iterator

import igraph
import networkx as nx
import numpy as np

import coretui
from benchmarks.engine import CONDMAT, TWITTER
from benchmarks.generated import campus_edges, write_edges
from benchmarks.harness import Bench, Comparison, Timer, Timing, call, coretui_process, data_file
from coretui.analysis.base import Analysis
from coretui.graph.simple import Graph
from coretui.measures.cores import core_strength
from coretui.measures.noise_level import Noise
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array

THREADS = 2
_RUNS = 40
_HARD_NODES = 20


def run(bench: Bench) -> Iterator[Comparison]:
    graph = coretui.read(data_file(TWITTER))
    peer = (
        "igraph `coreness`",
        call(igraph.Graph(graph.node_count, graph.edges().tolist()).coreness),
    )
    yield bench.compare("One stability run, ego-Twitter", _one_run(graph), *peer, target=1)
    yield _memory()
    node = _slowest_node(graph)
    yield bench.compare(
        f"Cores, removal and collapse of the slowest hub ({graph.names[node]}), ego-Twitter",
        call(_collapse, graph, np.array([node])),
        *peer,
        target=10,
    )
    graph = coretui.read(data_file(CONDMAT))
    yield bench.compare(
        "Cores, removal and collapse of all nodes, ca-CondMat",
        call(_collapse, graph, None),
        "networkx `core_number`",
        call(nx.core_number, nx.Graph(graph.edges().tolist())),
        target=5,
    )
    campus = write_edges(bench.folder / "campus.txt", campus_edges(7_000, 330_000))
    for name, path in (("ego-Twitter", data_file(TWITTER)), ("a generated campus", campus)):
        yield bench.compare(
            f"`coretui collapse`, all nodes, {name}",
            coretui_process("collapse", path),
            "`coretui rank`",
            coretui_process("rank", path),
            target=10,
        )


def _one_run(graph: Graph) -> Timer:
    """With its share of the cores before and the summary after."""
    runs = call(lambda: Analysis(graph).stability(Job(THREADS), Noise(runs=_RUNS)))
    return lambda: Timing(runs().seconds / _RUNS)


def _memory() -> Comparison:
    few, many = (
        coretui_process("stability", data_file(TWITTER), "--runs", runs, "--threads", THREADS)
        for runs in (20, 200)
    )
    few()  # Compiling would raise the peak.
    base = few()
    most = 1.05 * (base.peak_bytes or 0)
    return Comparison(
        "`coretui stability`, 200 runs, ego-Twitter", many(), "20 runs", base, 10, most
    )


def _slowest_node(graph: Graph) -> int:
    """Among the highest degrees, Core Strengths, and core numbers with support to spare."""
    analysis, job = Analysis(graph), Job(THREADS)
    cores = analysis.cores(job)
    strength = core_strength(cores)
    searched = (strength > 2) & (analysis.removal(job).exposure == 0)
    rankings = graph.degree, strength, cores.core * searched
    nodes = np.unique([np.argsort(values, kind="stable")[-_HARD_NODES:] for values in rankings])
    analysis.collapse_of(job, nodes[:1])  # Compiles.
    return int(max(nodes, key=lambda node: call(analysis.collapse_of, job, np.array([node]))()))


def _collapse(graph: Graph, nodes: Array | None) -> None:
    asked = np.arange(graph.node_count) if nodes is None else nodes
    Analysis(graph).collapse_of(Job(THREADS), asked)
