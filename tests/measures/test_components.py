"""Connected components and their numbering, against networkx."""

import networkx as nx
import pytest
from helpers import every_family, to_graph

from coretui.graph.components import find_components


def assert_numbered_as_networkx_finds_them(network):
    ranked = sorted(nx.connected_components(network), key=lambda nodes: (-len(nodes), min(nodes)))
    expected = {node: number for number, nodes in enumerate(ranked, 1) for node in nodes}
    assert dict(enumerate(find_components(to_graph(network).adjacency).tolist())) == expected


@every_family
def test_the_largest_component_is_first(network):
    assert_numbered_as_networkx_finds_them(network)


@pytest.mark.parametrize("seed", range(5))
def test_equal_components_go_by_their_first_node(seed):
    assert_numbered_as_networkx_finds_them(nx.gnm_random_graph(300, 110, seed))
