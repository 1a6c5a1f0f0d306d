"""Onion layers, against networkx."""

import networkx as nx
import numpy as np
import pytest
from helpers import every_family, to_graph

from coretui.graph.simple import Graph, Origin
from coretui.measures.onion import onion_layers
from coretui.runtime.errors import Cancelled
from coretui.runtime.job import Job


@every_family
def test_layers_are_those_of_networkx(network):
    layers = onion_layers(to_graph(network).adjacency, Job())
    assert layers.dtype == np.int32
    assert dict(enumerate(layers.tolist())) == nx.onion_layers(network)


def test_a_path_of_several_chunks_is_peeled_from_both_ends():
    nodes = np.arange(1_000_001)
    path = Graph.from_integers(np.column_stack((nodes[:-1], nodes[1:])), Origin())
    assert np.array_equal(onion_layers(path.adjacency, Job()), np.minimum(nodes, nodes[::-1]) + 1)


def test_a_cancel_takes_effect_inside_a_shell():
    nodes = np.arange(1_000_001)
    path = Graph.from_integers(np.column_stack((nodes[:-1], nodes[1:])), Origin())

    class Impatient(Job):
        def advance(self, amount=1):
            self.cancel()
            super().advance(amount)

    job = Impatient()
    with pytest.raises(Cancelled):
        onion_layers(path.adjacency, job)
    assert 0 < int(job.status.removeprefix("onion layers ").rstrip("%")) < 50
