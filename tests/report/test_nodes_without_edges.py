"""Nodes without edges dilute no share that a person reads, or else the text says so."""

import networkx as nx
import pytest
from helpers import analysis_of, every_family, run_cli, write_edges

from coretui.analysis.collapse import CollapseRequest
from coretui.analysis.core_map import MapRequest
from coretui.analysis.node import StandingRequest
from coretui.analysis.plots import PlotRequest
from coretui.measures.core_tree import WHOLE_GRAPH
from coretui.report.collapse import explain_telling_order
from coretui.report.core_map import describe_piece, name_members
from coretui.report.neighbourhood import explain
from coretui.report.plots import describe_plot
from coretui.runtime.job import Job

KARATE = nx.karate_club_graph()


def padded(network):
    return nx.disjoint_union(network, nx.empty_graph(100))


def ask(network, request):
    return request.answer(analysis_of(network), Job())


@every_family
def test_the_map_counts_the_nodes_with_edges(network):
    network = padded(network)
    found = ask(network, MapRequest())
    joined = network.subgraph(node for node in network if network.degree[node])
    if not joined:
        assert describe_piece(found, WHOLE_GRAPH) == f"{len(network)} nodes without edges"
        return
    core = nx.core_number(joined)
    vulnerable = sum(sum(core[v] >= core[u] for v in joined[u]) == core[u] for u in joined)
    text = describe_piece(found, WHOLE_GRAPH)
    assert text.startswith(f"{len(joined)} nodes in {nx.number_connected_components(joined)} comp")
    assert f" {vulnerable / len(joined):.0%} vulnerable" in text
    assert f"{len(network) - len(joined)} nodes without edges" in name_members(found, WHOLE_GRAPH)


@pytest.mark.parametrize(
    ("request_", "describe"),
    [
        (MapRequest(), lambda found: describe_piece(found, 3)),
        (StandingRequest("11"), explain),
        (CollapseRequest(), explain_telling_order),
    ],
)
def test_they_change_no_sentence(request_, describe):
    text = describe(ask(KARATE, request_))
    assert "%" in text
    assert describe(ask(padded(KARATE), request_)) == text


def test_a_scatter_gives_the_correlation_without_them_too():
    request = PlotRequest(("degree", "exposure"))
    undiluted = ask(KARATE, request).spearman
    text = describe_plot(ask(padded(KARATE), request))
    assert text.startswith("134 nodes, 100 without edges")
    assert text.endswith(f"({undiluted:.2f} without those)")


def test_info_and_groups_count_them(tmp_path):
    path = write_edges(tmp_path / "g.txt", [(1, 2), (2, 3), (4, 4)])
    assert "3 with edges, 1 without" in run_cli("info", path).out
    assert "1 node without edges" in run_cli("groups", path, "--by", "core").err
