"""Times the extremes: growth with the graph's size and the hardest graphs."""

from collections.abc import Iterator
from pathlib import Path

import networkx as nx
import numpy as np

import coretui
from benchmarks.generated import power_law_edges, write_edges
from benchmarks.harness import (
    Bench,
    Comparison,
    Timer,
    Timing,
    call_timer,
    command_timer,
    print_header,
    print_row,
)
from benchmarks.peers import IGRAPH_CORENESS, coreness_timer
from coretui.analysis.base import Analysis
from coretui.graph.simple import Graph
from coretui.runtime.job import Job

_EDGES_PER_NODE = 10
# Our time may grow this many times as steeply as igraph's. Linear growth is no fair target, because
# the smaller graph fits in the processor's cache and the larger does not.
_GROWTH_OVER_IGRAPH = 1.3
_MOST_RANK_BYTES = 1.2e9


def growth(bench: Bench) -> Iterator[Comparison]:
    """Time 10 million edges against 1 million, with a target set by how igraph's time grows."""
    small = _time_at_size(bench, 1_000_000)
    large = _time_at_size(bench, 10_000_000)
    igraph_growth = large["igraph"].seconds / small["igraph"].seconds
    for work, most_bytes in (("`coretui rank`", _MOST_RANK_BYTES), ("All measures", None)):
        yield Comparison(
            f"{work}, 10 million edges",
            large[work],
            f"1 million edges (igraph grows {igraph_growth:.1f} times)",
            small[work],
            target=_GROWTH_OVER_IGRAPH * igraph_growth,
            most_bytes=most_bytes,
        )


def _time_at_size(bench: Bench, edge_count: int) -> dict[str, Timing]:
    """Return the best times of igraph, `coretui rank` and all measures on a power-law graph."""
    path = _write_power_law_graph(bench, edge_count)
    graph = coretui.read(path)
    timers = {
        "igraph": coreness_timer(graph),
        "`coretui rank`": command_timer("rank", path),
        "All measures": call_timer(_measure_all, graph),
    }
    timings: dict[str, list[Timing]] = {name: [] for name in timers}
    for _ in range(bench.repeats):
        for name, timer in timers.items():
            timings[name].append(timer())
    return {name: min(runs) for name, runs in timings.items()}


def huge(bench: Bench) -> Iterator[Comparison]:
    """Print the time of one `coretui rank` on 100 million edges. It has no peer."""
    path = _write_power_law_graph(bench, 100_000_000)
    timer = command_timer("rank", path)
    print(f"`coretui rank`, 100 million edges: {timer()}")
    yield from ()


def worst_cases(bench: Bench) -> Iterator[Comparison]:
    """Time graphs that are one huge shell: first each measure once, then `coretui rank`."""
    print_header("Graph", "Edges", IGRAPH_CORENESS, "Cores and removal", "Insertion")
    for name, graph in _single_shell_graphs():
        analysis = Analysis(graph)
        timers = (
            coreness_timer(graph),
            call_timer(analysis.removal, Job()),
            call_timer(analysis.insertion, Job()),
        )
        timings = [timer() for timer in timers]
        print_row(name, f"{graph.edge_count:,}", *timings)
    for node_count in (50_000, 500_000):
        yield from _compare_with_random_graph(bench, node_count)


def _single_shell_graphs() -> Iterator[tuple[str, Graph]]:
    """Yield named graphs in which most nodes have one core number, making one at a time."""
    makers = {
        "Barabási–Albert (200,000, 5)": lambda: nx.barabasi_albert_graph(200_000, 5, seed=0),
        "300 × 300 lattice": lambda: nx.grid_2d_graph(300, 300),
        "Triangular mesh, 221 × 221": lambda: nx.triangular_lattice_graph(220, 440),
        "Watts–Strogatz (50,000, 10, 0.1)": lambda: nx.watts_strogatz_graph(
            50_000, 10, 0.1, seed=0
        ),
        "Holme–Kim (50,000, 5, 0.3)": lambda: nx.powerlaw_cluster_graph(50_000, 5, 0.3, seed=0),
    }
    for name, make_network in makers.items():
        yield name, coretui.analyze(make_network()).graph


def _compare_with_random_graph(bench: Bench, node_count: int) -> Iterator[Comparison]:
    """Time `coretui rank` on two clustered graphs, against a uniformly random one of their size.

    All three have five edges for each node.
    """

    def rank_timer(file: str, network: "nx.Graph[int]") -> Timer:
        path = write_edges(bench.folder / file, np.array(network.edges))
        return command_timer("rank", path)

    peer = rank_timer("random.txt", nx.gnm_random_graph(node_count, 5 * node_count, seed=0))
    for name, make_network, links, probability in (
        ("Watts–Strogatz", nx.watts_strogatz_graph, 10, 0.1),
        ("Holme–Kim", nx.powerlaw_cluster_graph, 5, 0.3),
    ):
        work = f"`coretui rank`, {name} ({node_count:,}, {links}, {probability})"
        ours = rank_timer("one-shell.txt", make_network(node_count, links, probability, seed=0))
        yield bench.compare(work, ours, "a random graph of that size", peer, target=4)


def _write_power_law_graph(bench: Bench, edge_count: int) -> Path:
    edges = power_law_edges(edge_count, edge_count // _EDGES_PER_NODE)
    return write_edges(bench.folder / "power-law.txt", edges)


def _measure_all(graph: Graph) -> None:
    """Compute every column of `rank`, without reading or writing a file."""
    coretui.analyze(graph).rank()
