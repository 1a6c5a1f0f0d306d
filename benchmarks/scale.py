"""Growth with the size of the graph, the first run, the worst cases, and the paper's graphs."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import igraph
import networkx as nx
import numpy as np

import coretui
from benchmarks.generated import power_law_edges, write_edges
from benchmarks.harness import (
    Bench,
    Comparison,
    Timer,
    Timing,
    call,
    coretui_process,
    python_process,
)
from coretui.analysis.base import Analysis
from coretui.graph.simple import Graph
from coretui.runtime.job import Job

_EDGES_PER_NODE = 10
_STEEPER = 1.3
_SLOWER_THAN_RANDOM = 4
_TRIVIAL_COMPILE = "import numba; numba.njit(lambda x: x + 1)(1)"
_SAMPLE = Path(__file__).parent.parent / "sample_graphs" / "lesmis.txt"


def growth(bench: Bench) -> Iterator[Comparison]:
    """Our time may grow 1.3 times as steeply as igraph's, from 1 to 10 million edges."""
    small, large = (_times(bench, edges) for edges in (1_000_000, 10_000_000))
    peer = large["igraph"].seconds / small["igraph"].seconds
    for work, most_bytes in (("`coretui rank`", 1.2e9), ("All measures", None)):
        label = f"1 million edges (igraph grows {peer:.1f} times)"
        yield Comparison(
            f"{work}, 10 million edges",
            large[work],
            label,
            small[work],
            _STEEPER * peer,
            most_bytes,
        )


def first_run(bench: Bench) -> Iterator[Comparison]:
    def cold() -> Timing:
        cache = tempfile.mkdtemp(dir=bench.folder)
        return python_process("-m", "coretui", "rank", _SAMPLE, NUMBA_CACHE_DIR=cache)()

    peer = python_process("-c", _TRIVIAL_COMPILE)
    yield bench.compare("First `coretui rank`", cold, "`import numba` and one compile", peer, 8)


def huge(bench: Bench) -> Iterator[Comparison]:
    """100 million edges, once. It needs about 12 GB, and runs only when named."""
    path = _power_law_file(bench, 100_000_000)
    coretui_process("rank", _SAMPLE)()
    print(f"`coretui rank`, 100 million edges: {coretui_process('rank', path)()}")
    yield from ()


def worst_cases(bench: Bench) -> Iterator[Comparison]:
    """Graphs that are one huge shell: their stages once each, then `rank` beside a random graph."""
    print("| Graph | Edges | igraph `coreness` | Cores and removal | Insertion |")
    print("|---|---|---|---|---|")
    _all_measures(coretui.read(_SAMPLE))
    for name, make in {
        "Barabási–Albert (200,000, 5)": lambda: nx.barabasi_albert_graph(200_000, 5, seed=0),
        "300 × 300 lattice": lambda: nx.grid_2d_graph(300, 300),
        "Triangular mesh, 221 × 221": lambda: nx.triangular_lattice_graph(220, 440),
        "Watts–Strogatz (50,000, 10, 0.1)": lambda: nx.watts_strogatz_graph(
            50_000, 10, 0.1, seed=0
        ),
        "Holme–Kim (50,000, 5, 0.3)": lambda: nx.powerlaw_cluster_graph(50_000, 5, 0.3, seed=0),
    }.items():
        graph = coretui.analyze(make()).graph
        Analysis(graph).insertion(Job())  # Compiles what only such a graph needs.
        analysis = Analysis(graph)
        times = [
            _coreness(graph)(),
            call(analysis.removal, Job())(),
            call(analysis.insertion, Job())(),
        ]
        print(f"| {name} | {graph.edge_count:,} | {' | '.join(map(str, times))} |", flush=True)
    for nodes in (50_000, 500_000):
        yield from _beside_random(bench, nodes)


def _beside_random(bench: Bench, nodes: int) -> Iterator[Comparison]:
    def rank(name: str, network: "nx.Graph[int]") -> Timer:
        return coretui_process("rank", write_edges(bench.folder / name, np.array(network.edges)))

    peer = rank("random.txt", nx.gnm_random_graph(nodes, 5 * nodes, seed=0))
    for name, make, parameters in (
        ("Watts–Strogatz", nx.watts_strogatz_graph, (10, 0.1)),
        ("Holme–Kim", nx.powerlaw_cluster_graph, (5, 0.3)),
    ):
        yield bench.compare(
            f"`coretui rank`, {name} ({nodes:,}, {parameters[0]}, {parameters[1]})",
            rank("one-shell.txt", make(nodes, *parameters, seed=0)),
            "a random graph of that size",
            peer,
            _SLOWER_THAN_RANDOM,
        )


def _power_law_file(bench: Bench, edges: int) -> Path:
    return write_edges(
        bench.folder / "power-law.txt", power_law_edges(edges, edges // _EDGES_PER_NODE)
    )


def _times(bench: Bench, edges: int) -> dict[str, Timing]:
    path = _power_law_file(bench, edges)
    graph = coretui.read(path)
    timers = {
        "igraph": _coreness(graph),
        "`coretui rank`": coretui_process("rank", path),
        "All measures": call(_all_measures, graph),
    }
    _all_measures(coretui.read(_SAMPLE))
    rounds = [{name: timer() for name, timer in timers.items()} for _ in range(bench.repeats)]
    return {name: min(times[name] for times in rounds) for name in timers}


def _coreness(graph: Graph) -> Timer:
    return call(igraph.Graph(graph.node_count, graph.edges()).coreness)


def _all_measures(graph: Graph) -> None:
    coretui.analyze(graph).rank()
