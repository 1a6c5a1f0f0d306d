"""Onion layers, and cores by direction and by weight, against igraph's core numbers."""

from collections.abc import Iterator

import igraph
import numpy as np

import coretui
from benchmarks.engine import TWITTER
from benchmarks.harness import Bench, Comparison, call, data_file
from coretui.graph.simple import distinct_pairs
from coretui.measures.directed_cores import directed_cores
from coretui.measures.onion import onion_layers
from coretui.measures.strength_cores import s_cores
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array


def run(bench: Bench) -> Iterator[Comparison]:
    """The file has neither directions nor weights, so they are drawn."""
    graph, chance = coretui.read(data_file(TWITTER)), np.random.default_rng(0)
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
