"""Removal, against recomputing the core numbers without each edge in turn."""

import math

import networkx as nx
from helpers import analysis_of, as_pairs, changed_by_each, dependency_arcs, every_family

import coretui
from coretui.measures.removal import cascade_of
from coretui.runtime.job import Job


@every_family
def test_dependencies_and_columns(network):
    dropped = changed_by_each(network, network.edges)
    arcs = dependency_arcs(dropped)
    for threads in (1, 4):
        assert as_pairs(analysis_of(network).removal_dependencies(Job(threads))) == arcs
        for row in coretui.analyze(network, threads=threads).rank():
            node = row["node"]
            in_degree = sum(target == node for _, target in arcs)
            own = [len(nodes) for edge, nodes in dropped.items() if node in edge]
            assert row["rs_id"] == (1 / in_degree if in_degree else math.inf)
            assert row["rs_od"] == sum(source == node for source, _ in arcs)
            assert row["cascade"] == max(own, default=0)
            assert row["exposure"] == sum(node in nodes for nodes in dropped.values())


@every_family
def test_all_sensitive_edges_of_a_corona_drop_its_cascade_and_no_other_edge_matters(network):
    core = nx.core_number(network)
    supporters = {u: [v for v in network[u] if core[v] >= core[u]] for u in network}
    vulnerable = nx.Graph(network.subgraph(u for u in network if len(supporters[u]) == core[u] > 0))
    vulnerable.remove_edges_from([(u, v) for u, v in vulnerable.edges if core[u] != core[v]])
    groups = sorted(map(sorted, nx.connected_components(vulnerable)))
    dropped = changed_by_each(network, [tuple(sorted(edge)) for edge in network.edges])

    analysis = analysis_of(network)
    cores = analysis.cores(Job())
    removal = analysis.removal(Job())
    coronas = removal.coronas
    assert len(coronas.cascade_size) == len(groups)
    for corona, group in enumerate(groups):
        members = coronas.members[coronas.offsets[corona] : coronas.offsets[corona + 1]]
        sensitive = {tuple(sorted((u, v))) for u in group for v in supporters[u]}
        cascade = cascade_of(analysis.graph.adjacency, cores, removal, corona).tolist()
        assert sorted(members) == group
        assert coronas.sensitive_edges[corona] == len(sensitive)
        for edge in sensitive:
            assert sorted(dropped.pop(edge)) == sorted(cascade)
    assert not any(dropped.values())
