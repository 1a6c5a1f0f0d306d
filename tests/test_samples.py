import networkx as nx
from helpers import BOWTIE, GENERATED, KARATE, LESMIS, SAMPLES, run_cli

import coretui
from coretui.readers.demo import demo_text


def test_two_edges_drop_the_middle_of_the_bowtie_despite_core_strength_3():
    middle = coretui.analyze(BOWTIE).rank()[0]
    assert (middle["node"], middle["core"], middle["core_strength"]) == ("m", 2, 3)
    network = nx.read_edgelist(BOWTIE)
    network.remove_edges_from([("a", "m"), ("c", "m")])
    assert nx.core_number(network)["m"] == 1


def test_the_demo_is_a_sample_with_groups_and_weights():
    assert (SAMPLES / "demo.gdf").read_text() == demo_text()
    rows = run_cli("rank", SAMPLES / "demo.gdf", "--with", "field,s_core").rows
    assert len({row["field"] for row in rows}) > 3
    assert any(float(row["s_core"]) > int(row["core"]) for row in rows)


def test_the_generated_sample_has_many_shells():
    info = coretui.analyze(GENERATED).info()
    assert info["nodes"] >= 3000
    assert len(info["shells"]) >= 15


def test_the_classic_samples_are_those_of_networkx():
    karate = nx.read_edgelist(KARATE, nodetype=int)
    lesmis = nx.read_edgelist(LESMIS)
    assert nx.utils.edges_equal(karate.edges, nx.karate_club_graph().edges)
    assert nx.utils.edges_equal(lesmis.edges, nx.les_miserables_graph().edges)
