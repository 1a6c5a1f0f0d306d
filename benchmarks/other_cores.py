"""The columns beyond `rank`'s own: onion layers, other cores, knockouts and anchors."""

from collections.abc import Iterator

import igraph
import networkx as nx
import numpy as np

import coretui
from benchmarks.engine import TWITTER
from benchmarks.generated import write_edges
from benchmarks.harness import Bench, Comparison, call, coretui_process, data_file
from coretui.analysis.base import Analysis
from coretui.graph.simple import Graph, Origin, distinct_pairs
from coretui.measures.anchoring import measure_anchor_gain
from coretui.measures.cores import decompose
from coretui.measures.directed_cores import directed_cores
from coretui.measures.knockout import measure_knockout
from coretui.measures.onion import onion_layers
from coretui.measures.strength_cores import s_cores
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array

_NODES = 50_000


def run(bench: Bench) -> Iterator[Comparison]:
    _print_single_shells()
    graph = coretui.read(data_file(TWITTER))
    yield from _other_cores(bench, graph)
    yield from _node_edits(bench, graph)


def _node_edits(bench: Bench, twitter: Graph) -> Iterator[Comparison]:
    def both_columns() -> None:
        analysis, job = Analysis(twitter), Job()
        analysis.knockout(job)
        analysis.anchor_gain(job)

    yield bench.compare(
        "Cores, `knockout` and `anchor_gain`, ego-Twitter",
        call(both_columns),
        "igraph `coreness`",
        call(igraph.Graph(twitter.node_count, twitter.edges()).coreness),
        20,
    )
    file = write_edges(bench.folder / "regular.txt", _edges(nx.random_regular_graph(6, _NODES, 0)))
    yield bench.compare(
        "`coretui rank --with knockout`, random 6-regular (50,000)",
        coretui_process("rank", file, "--with", "knockout"),
        "`coretui rank`",
        coretui_process("rank", file),
        3,
    )


def _print_single_shells() -> None:
    """A table of its own, without targets: the best of two runs each."""
    print("| Graph | igraph `coreness` | `knockout` | `anchor_gain` |\n|---|---|---|---|")
    for name, edges in _single_shells():
        graph = Graph.from_integers(edges, Origin())
        arguments = graph.adjacency, decompose(graph.adjacency, Job()), Job()
        timers = (
            call(igraph.Graph(graph.node_count, graph.edges()).coreness),
            call(measure_knockout, *arguments),
            call(measure_anchor_gain, *arguments),
        )
        cells = " | ".join(str(min(timer(), timer())) for timer in timers)
        print(f"| {name} | {cells} |", flush=True)
    print()


def _single_shells() -> Iterator[tuple[str, Array]]:
    regular, chance = _edges(nx.random_regular_graph(6, _NODES, 0)), np.random.default_rng(0)
    yield "Random 6-regular", regular
    for added in (20, 20_000):
        more = chance.integers(_NODES, size=(added, 2))
        yield f"6-regular with {added:,} edges added", np.vstack((regular, more))
    yield "6-regular with 20 edges removed", chance.permutation(regular)[20:]
    yield "Square lattice", _edges(nx.grid_2d_graph(224, 224))
    yield "Square lattice on a torus", _edges(nx.grid_2d_graph(224, 224, periodic=True))
    yield "Triangular mesh", _edges(nx.triangular_lattice_graph(223, 446, with_positions=False))
    yield "Cycle", _edges(nx.cycle_graph(_NODES))
    yield "Path", _edges(nx.path_graph(_NODES))
    yield "Watts–Strogatz (50,000, 10, 0.1)", _edges(nx.watts_strogatz_graph(_NODES, 10, 0.1, 0))
    yield "Barabási–Albert (50,000, 5)", _edges(nx.barabasi_albert_graph(_NODES, 5, 0))
    yield "Holme–Kim (50,000, 5, 0.3)", _edges(nx.powerlaw_cluster_graph(_NODES, 5, 0.3, 0))


def _edges(network: nx.Graph) -> Array:
    return np.array(nx.convert_node_labels_to_integers(network).edges)


def _other_cores(bench: Bench, graph: Graph) -> Iterator[Comparison]:
    """The file has neither directions nor weights, so they are drawn."""
    chance = np.random.default_rng(0)
    nodes, edges = graph.node_count, graph.edges()
    arcs, weights = _directed(edges, chance), chance.random(len(edges))
    coreness = call(igraph.Graph(nodes, edges).coreness)
    for column, ours, target in (
        ("onion", call(onion_layers, graph.adjacency, Job()), 3),
        ("in_core", call(directed_cores, arcs, nodes, "in", Job()), 3),
        ("out_core", call(directed_cores, arcs, nodes, "out", Job()), 3),
        ("s_core", call(s_cores, edges, weights, nodes, Job()), 10),
    ):
        yield bench.compare(f"`{column}`, ego-Twitter", ours, "igraph `coreness`", coreness, target)


def _directed(edges: Array, chance: np.random.Generator) -> Array:
    """A third of the edges go one way, a third the other, and a third both ways."""
    way = chance.integers(3, size=len(edges))
    return distinct_pairs(*np.concatenate((edges[way != 0], edges[way != 1, ::-1])).T)
