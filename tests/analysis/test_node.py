"""One node's neighbourhood, the overview and search, against networkx."""

import re
from collections import Counter, defaultdict

import networkx as nx
import pytest
from helpers import BOWTIE, LESMIS, analysis_of, changed_by_each, every_family, run_cli

from coretui.analysis import overview
from coretui.analysis.node import NodeRequest, StandingRequest
from coretui.graph.search import find_nodes
from coretui.report.neighbourhood import explain
from coretui.report.overview import core_strength_verdict
from coretui.runtime.job import Job


def rows(ties):
    columns = (ties.moves_node, ties.moves_other, ties.cascade)
    return {other: tuple(row) for other, *row in zip(ties.others.tolist(), *columns, strict=True)}


def row_for(node, other, changed):
    return node in changed, other in changed, len(changed)


def removals(network):
    """Who drops without each edge, given either way round."""
    changed = changed_by_each(network, network.edges)
    return changed | {(v, u): nodes for (u, v), nodes in changed.items()}


def cores_and_support(network):
    core = nx.core_number(network)
    return core, {u: sum(core[v] >= core[u] for v in network[u]) for u in network}


def coronas(network):
    core, support = cores_and_support(network)
    for k in set(core.values()) - {0}:
        vulnerable = [node for node in network if core[node] == support[node] == k]
        yield from nx.connected_components(network.subgraph(vulnerable))


def fall_of(corona, network, changed):
    core = nx.core_number(network)
    member = min(corona)
    return changed[member, max(network[member], key=core.get)]


@every_family
def test_removal_ties_and_corona(network):
    analysis = analysis_of(network)
    changed = removals(network)
    corona_of = {node: corona for corona in coronas(network) for node in corona}
    for node in network:
        around = NodeRequest(str(node), has_insertion=False).answer(analysis, Job())
        falls = {other: changed[node, other] for other in network[node]}
        assert rows(around.standing.removal) == {
            v: row_for(node, v, fall) for v, fall in falls.items()
        }
        fallen = around.cascade.tolist()
        if node in corona_of:
            assert set(fallen[: around.corona_size]) == corona_of[node]
            assert sorted(fallen) == sorted(fall_of(corona_of[node], network, changed))
        else:
            assert len(fallen) == max(map(len, falls.values()), default=0)
            assert not fallen or set(fallen) in falls.values()


@every_family
def test_insertion_ties(network):
    analysis = analysis_of(network, trials=3, candidates=2)
    trials = defaultdict(set)
    for node, drawn in enumerate(analysis.insertion(Job()).partners.tolist()):
        for trial, partners in enumerate(drawn):
            for other in filter(network.has_node, partners):
                trials[min(node, other), max(node, other)].add(trial)
    expected = defaultdict(dict)
    for pair, risen in changed_by_each(network, trials).items():
        for node, other in (pair, pair[::-1]) if risen else ():
            expected[node][other] = row_for(node, other, risen), len(trials[pair])
    for node in network:
        ties = NodeRequest(str(node)).answer(analysis, Job()).insertion
        found = zip(rows(ties).items(), ties.trials, strict=True)
        assert {other: (row, times) for (other, row), times in found} == expected[node]


@every_family
def test_the_sentence(network):
    analysis = analysis_of(network)
    changed = removals(network)
    core, support = cores_and_support(network)
    for node in network:
        sentence, k = explain(StandingRequest(str(node)).answer(analysis, Job())), core[node]
        own = [changed[node, other] for other in network[node] if node in changed[node, other]]
        anywhere = sum(node in changed[edge] for edge in network.edges)
        assert sentence.startswith(f"Core {k}. ")
        if k == 0:
            assert "cannot drop" in sentence
        elif support[node] == k:
            others = len(own[0]) - 1
            assert f"Exactly {k} neighbour" in sentence
            assert (f"taking {others} other" if others else "alone") in sentence
        else:
            assert f"{support[node]} neighbours hold it up, {support[node] - k} more" in sentence
            stated = re.search(r"any one of (\d+)|(one of them|one edge)|No single edge", sentence)
            assert int(stated[1] or bool(stated[2])) == (len(own) or anywhere)
            assert ("elsewhere" in sentence) == bool(anywhere and not own)


@every_family
def test_the_overview(network):
    analysis = analysis_of(network)
    changed = removals(network)
    core, support = cores_and_support(network)
    vulnerable = Counter(core[node] for corona in coronas(network) for node in corona)
    shells = [(k, size, vulnerable[k]) for k, size in Counter(core.values()).items()]
    assert (
        list(zip(*overview.ShellsRequest().answer(analysis, Job()), strict=True))
        == sorted(shells)[::-1]
    )

    cascades = overview.CascadesRequest().answer(analysis, Job())
    sizes = [len(fall_of(corona, network, changed)) for corona in coronas(network)]
    assert cascades.size.tolist() == sorted(sizes, reverse=True)
    assert cascades.edges.sum() == sum(bool(changed[edge]) for edge in network.edges)

    top = max(core.values())
    tested = [node for node in network if core[node] == top < support[node]]
    dropped = sum(any(u in changed[u, v] for v in network[u]) for u in tested)
    verdict = core_strength_verdict(overview.StrengthTestRequest().answer(analysis, Job()))
    assert (f"that {len(tested)} max-core" if tested else "nothing to test") in verdict
    assert (f"drops {dropped} of them" in verdict) == bool(dropped)


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("ZOE", {"Zoë", "zoe b"}),
        ("strasse", {"Straße"}),
        ("字", {"漢字"}),
        (".*", {"a.*"}),
        ("ez", set()),
        ("longer than all the names put together, by far", set()),
    ],
)
def test_search_ignores_case_and_accents(text, found):
    analysis = analysis_of(nx.path_graph(["Zoë", "zoe b", "Straße", "漢字", "a.*"]))
    mask = find_nodes(text, analysis.graph, Job()).nodes
    assert {name for name, kept in zip(analysis.graph.names, mask, strict=True) if kept} == found


def test_search_among_many_numbers():
    analysis = analysis_of(nx.path_graph(20_000))
    for text in ("0", "163", "19999"):
        expected = [text in str(node) for node in range(20_000)]
        assert find_nodes(text, analysis.graph, Job()).nodes.tolist() == expected


def test_the_command_explains_a_node():
    status, out, _ = run_cli("node", BOWTIE, "a")
    assert status == 0
    assert "Exactly 2 neighbours hold it up; lose any one and it drops, taking 1" in " ".join(
        out.split()
    )
    assert all(text in out for text in ("<> mutual", "both drop", "Its corona of 2"))


def test_the_command_writes_every_neighbour(tmp_path):
    assert run_cli("node", LESMIS, "Valjean", "-o", tmp_path / "n.csv").status == 0
    lines = [line.split(",") for line in (tmp_path / "n.csv").read_text().splitlines()]
    neighbours = {other for kind, other, *_ in lines if kind == "removal"}
    assert neighbours == set(nx.les_miserables_graph()["Valjean"])


def test_an_unknown_name_gets_suggestions():
    status, out, err = run_cli("node", LESMIS, "valjan")
    assert (status, out) == (1, "") and "Valjean" in err
