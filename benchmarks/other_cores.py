"""Times the optional columns of `rank`: onion layers, other cores, knockouts and anchors."""

from collections.abc import Iterator

import networkx as nx
import numpy as np

import coretui
from benchmarks.generated import write_edges
from benchmarks.harness import Bench, Comparison, call_timer, command_timer, print_header, print_row
from benchmarks.peers import IGRAPH_CORENESS, coreness_timer
from benchmarks.public_graphs import TWITTER, data_file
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

# Every generated graph here has about this many nodes, the lattices and the mesh included.
_NODES = 50_000


def run(bench: Bench) -> Iterator[Comparison]:
    """Print the times on the hardest generated graphs, then compare each column with a peer."""
    _print_single_shells()
    twitter = coretui.read(data_file(TWITTER))
    yield from _compare_other_cores(bench, twitter)
    yield from _compare_knockout_and_anchors(bench, twitter)


def _print_single_shells() -> None:
    """Print a table of `knockout` and `anchor_gain` on graphs that are mostly one shell.

    Each time is the better of two runs, and has no target.
    """
    print_header("Graph", IGRAPH_CORENESS, "`knockout`", "`anchor_gain`")
    for name, edges in _single_shell_graphs():
        graph = Graph.from_integers(edges, Origin())
        cores = decompose(graph.adjacency, Job())
        job = Job()
        timers = (
            coreness_timer(graph),
            call_timer(measure_knockout, graph.adjacency, cores, job),
            call_timer(measure_anchor_gain, graph.adjacency, cores, job),
        )
        timings = [min(timer(), timer()) for timer in timers]
        print_row(name, *timings)
    print()


def _single_shell_graphs() -> Iterator[tuple[str, Array]]:
    """Yield the names and edges of graphs in which most nodes have the same core number."""
    regular = _regular_edges()
    generator = np.random.default_rng(0)
    yield "Random 6-regular", regular
    for count in (20, 20_000):
        added = generator.integers(_NODES, size=(count, 2))
        yield f"6-regular with {count:,} edges added", np.vstack((regular, added))
    yield "6-regular with 20 edges removed", generator.permutation(regular)[20:]
    yield "Square lattice", _edges(nx.grid_2d_graph(224, 224))
    yield "Square lattice on a torus", _edges(nx.grid_2d_graph(224, 224, periodic=True))
    yield "Triangular mesh", _edges(nx.triangular_lattice_graph(223, 446, with_positions=False))
    yield "Cycle", _edges(nx.cycle_graph(_NODES))
    yield "Path", _edges(nx.path_graph(_NODES))
    yield "Watts–Strogatz (50,000, 10, 0.1)", _edges(nx.watts_strogatz_graph(_NODES, 10, 0.1, 0))
    yield "Barabási–Albert (50,000, 5)", _edges(nx.barabasi_albert_graph(_NODES, 5, 0))
    yield "Holme–Kim (50,000, 5, 0.3)", _edges(nx.powerlaw_cluster_graph(_NODES, 5, 0.3, 0))


def _regular_edges() -> Array:
    """Return the edges of a random graph in which every node has six neighbours."""
    return _edges(nx.random_regular_graph(6, _NODES, seed=0))


def _edges(network: nx.Graph) -> Array:
    """Return a networkx graph's edges as rows of two node numbers."""
    return np.array(nx.convert_node_labels_to_integers(network).edges)


def _compare_other_cores(bench: Bench, twitter: Graph) -> Iterator[Comparison]:
    """Time onion layers, directed cores and s-cores against igraph's plain core numbers.

    The file has neither directions nor weights, so both are drawn at random.
    """
    generator = np.random.default_rng(0)
    node_count = twitter.node_count
    edges = twitter.edges()
    arcs = _random_arcs(edges, generator)
    weights = generator.random(len(edges))
    coreness = coreness_timer(twitter)
    for column, ours, target in (
        ("onion", call_timer(onion_layers, twitter.adjacency, Job()), 3),
        ("in_core", call_timer(directed_cores, arcs, node_count, "in", Job()), 3),
        ("out_core", call_timer(directed_cores, arcs, node_count, "out", Job()), 3),
        ("s_core", call_timer(s_cores, edges, weights, node_count, Job()), 10),
    ):
        yield bench.compare(f"`{column}`, ego-Twitter", ours, IGRAPH_CORENESS, coreness, target)


def _random_arcs(edges: Array, generator: np.random.Generator) -> Array:
    """Return arcs along the edges: a third point backward, a third forward, a third both ways."""
    direction = generator.integers(3, size=len(edges))
    only_backward = direction == 0
    only_forward = direction == 1
    forward_arcs = edges[~only_backward]
    backward_arcs = edges[~only_forward, ::-1]
    sources, targets = np.concatenate((forward_arcs, backward_arcs)).T
    return distinct_pairs(sources, targets)


def _compare_knockout_and_anchors(bench: Bench, twitter: Graph) -> Iterator[Comparison]:
    """Time both columns on ego-Twitter, and `knockout` on a regular graph, its hard case."""

    def measure_both() -> None:
        analysis = Analysis(twitter)
        job = Job()
        analysis.knockout(job)
        analysis.anchor_gain(job)

    yield bench.compare(
        "Cores, `knockout` and `anchor_gain`, ego-Twitter",
        call_timer(measure_both),
        IGRAPH_CORENESS,
        coreness_timer(twitter),
        target=20,
    )
    regular = write_edges(bench.folder / "regular.txt", _regular_edges())
    yield bench.compare(
        "`coretui rank --with knockout`, random 6-regular (50,000)",
        command_timer("rank", regular, "--with", "knockout"),
        "`coretui rank`",
        command_timer("rank", regular),
        target=3,
    )
