import json
import os
import pickle
import shutil
import sys
import threading

import networkx as nx
import numpy as np
import pytest
from helpers import BOWTIE, KARATE, run_cli, run_process

import coretui


def test_the_public_names_load_and_no_others():
    assert all(getattr(coretui, name).__name__ == name for name in coretui.__all__)
    assert not hasattr(coretui, "Analysis")


@pytest.mark.parametrize(
    "make_source",
    [
        lambda network: KARATE,
        lambda network: coretui.read(str(KARATE)),
        lambda network: network,
        nx.MultiDiGraph,
        lambda network: iter(network.edges),
        lambda network: np.array(network.edges),
        lambda network: np.array(network.edges, float),
    ],
    ids=["path", "Graph", "networkx", "multidigraph", "pairs", "array", "floats"],
)
def test_every_source_gives_the_bytes_of_the_command(tmp_path, make_source):
    result = coretui.analyze(make_source(nx.karate_club_graph()), trials=3, candidates=2, seed=9)
    result.rank("is_od").to_csv(tmp_path / "out.csv")
    flags = ["--by", "is_od", "--trials", 3, "--candidates", 2, "--seed", 9]
    assert (tmp_path / "out.csv").read_text() == run_cli("rank", KARATE, *flags).out


def test_info_and_deps_match_the_commands():
    result = coretui.analyze(KARATE)
    assert json.dumps(result.info()) == json.dumps(
        json.loads(run_cli("info", KARATE, "--json").out)
    )
    for kind in ("removal", "insertion"):
        assert list(result.deps(kind)) == run_cli("deps", KARATE, "--kind", kind).rows


def test_nodes_are_the_callers_own_objects():
    network = nx.grid_2d_graph(1, 3)
    result = coretui.analyze(network)
    assert set(result.rank().column("node")) == set(network)
    assert result.deps("insertion", pairs=[((0, 2), (0, 0))]).column("source") == [(0, 0), (0, 2)]
    assert len(result.deps("insertion", pairs=[])) == 0


def test_a_table_is_a_sequence_of_rows():
    table = coretui.analyze(BOWTIE).rank()
    rows = list(table)
    assert (len(table), table[-1], list(table[1:3])) == (5, rows[-1], rows[1:3])
    assert table.columns == list(rows[0])
    with pytest.raises(IndexError):
        table[5]


@pytest.mark.parametrize(
    "call",
    [
        lambda: coretui.read("no-such-file.txt"),
        lambda: coretui.analyze(nx.Graph()),
        lambda: coretui.analyze([(1, 2, 3)]),
        lambda: coretui.analyze([(1, "1")]),
        lambda: coretui.analyze(np.zeros((4, 3))),
        lambda: coretui.analyze(BOWTIE, trials=0),
        lambda: coretui.analyze(BOWTIE, seed=1.5),
        lambda: coretui.analyze(BOWTIE, threads=0),
        lambda: coretui.analyze(BOWTIE).rank("nothing"),
        lambda: coretui.analyze(BOWTIE).rank(top=-1),
        lambda: coretui.analyze(BOWTIE).deps("other"),
        lambda: coretui.analyze(BOWTIE).deps("removal", pairs=[("a", "c")]),
        lambda: coretui.analyze(BOWTIE).deps("insertion", pairs=[("a", "b")]),
        lambda: coretui.analyze(BOWTIE).deps("insertion", pairs=[("a", "nobody")]),
        lambda: coretui.analyze(BOWTIE).deps("insertion", pairs=[("a", "c", "d")]),
        lambda: coretui.analyze(BOWTIE).deps("insertion", pairs=("a", "c")),
    ],
)
def test_bad_arguments_raise_input_error(call):
    with pytest.raises(coretui.InputError):
        call()


def test_a_used_result_survives_pickling_with_what_it_has_computed(monkeypatch):
    def everything(result):
        tables = result.rank(), result.collapse(), result.stability(runs=3), result.spread(runs=2)
        return [*map(list, tables), result.predictors(runs=3)]

    result = coretui.analyze(KARATE, seed=3)
    expected = everything(result)
    table = result.rank()
    copy, table_copy = pickle.loads(pickle.dumps((result, table)))
    monkeypatch.setattr("coretui.analysis.base.decompose", None)
    assert everything(copy) == expected and list(table_copy) == list(table)
    assert not any(array.flags.writeable for array in copy.graph.adjacency)


def test_a_misspelt_name_fails_type_checking(tmp_path):
    (tmp_path / "user.py").write_text("import coretui\ncoretui.analyze\ncoretui.anlyze\n")
    # Only the package's first file is followed, which keeps this quick.
    (tmp_path / "coretui").mkdir()
    shutil.copy(coretui.__file__, tmp_path / "coretui")
    options = "user.py", "--follow-imports=silent", "--no-site-packages", "--cache-dir", os.devnull
    outcome = run_process(*options, command=[sys.executable, "-m", "mypy"], cwd=tmp_path)
    errors = [line for line in outcome.out.splitlines() if ": error:" in line]
    assert len(errors) == 1 and "anlyze" in errors[0]


@pytest.mark.parametrize(
    ("command", "options"),
    [
        ("critical", {"remove": 2, "among": "any"}),
        ("critical", {"remove": 2, "pairs": "pairs.txt"}),
        ("critical", {"insert": 2, "among": "any", "pairs": "pairs.txt"}),
        ("critical", {"remove": 2, "insert": 2}),
        ("critical", {}),
        ("critical", {"remove": 2, "method": "is_id"}),
        ("critical", {"remove": 2, "figure": "figure.txt"}),
        ("deps", {"kind": "removal", "pairs": "pairs.txt"}),
        ("spread", {"count": 2, "fraction": 0.5}),
        ("spread", {"count": 2, "seeds": "seeds.txt"}),
        ("spread", {"fraction": 0}),
        ("rank", {"where": "core>"}),
    ],
    ids=str,
)
def test_the_api_refuses_what_the_command_refuses(command, options):
    outcome = run_cli(command, BOWTIE, *(f"--{name}={value}" for name, value in options.items()))
    assert (outcome.status, outcome.out) == (2, "") and "`" not in outcome.err
    with pytest.raises(coretui.InputError):
        getattr(coretui.analyze(BOWTIE), command)(**options)


@pytest.mark.parametrize("options", [{"mutual": True}, {"nodes": "people.csv"}, {"header": False}])
def test_a_finished_graph_takes_no_reading_options(options):
    with pytest.raises(coretui.InputError, match="already built"):
        coretui.analyze(coretui.read(BOWTIE), **options)


def test_a_table_shows_its_first_rows_safely():
    network = nx.star_graph(["<b>\x1b[2J", *range(20)])
    nx.set_node_attributes(network, "a&b", "<i>")
    table = coretui.analyze(network).rank("degree", with_=["<i>"])
    text = repr(table)
    page = table._repr_html_()
    assert len(text.splitlines()) == 12 and text.endswith("[first 10 of 21 rows]")
    assert "<b>\\x1b[2J" in text and "\x1b" not in text + page
    assert "&lt;b&gt;" in page and "a&amp;b" in page and "<i>" not in page
    assert repr(table[:0]).endswith("[0 rows]")


def test_a_table_gives_columns_and_a_frame_of_its_own():
    table = coretui.analyze(nx.grid_2d_graph(2, 3)).rank(with_="cost, optimal")
    frame = table.to_pandas()
    assert frame.to_dict("records") == list(table) and frame["optimal"].dtype == bool
    frame.loc[:, "core"] = 9
    assert table["core"] == [2] * 6
    with pytest.raises(KeyError, match="choose from rank, node"):
        table["kore"]


def test_a_table_is_saved_in_the_form_asked_for_or_named(tmp_path):
    table = coretui.analyze(BOWTIE).collapse()
    table.save(tmp_path / "a.json"), table.save(tmp_path / "b.json", to="tsv")
    assert json.loads((tmp_path / "a.json").read_text()) == list(table)
    assert (tmp_path / "b.json").read_text().startswith("node\tcore\t")


def test_measures_are_written_onto_a_network():
    network = nx.karate_club_graph()
    network.add_node("alone")
    result = coretui.analyze(network, component="largest")
    result.annotate(network)
    assert network.nodes["alone"] == {}
    for row in result.rank():
        node = row.pop("node")
        row.pop("rank")
        assert network.nodes[node].items() >= row.items()
    with pytest.raises(coretui.InputError, match="no node"):
        result.annotate(nx.path_graph("ab"))


def test_labels_do_not_mislead_the_annotation():
    network = nx.star_graph(3)
    nx.set_node_attributes(network, {node: 3 - node for node in network}, "seat")
    coretui.analyze(network, label="seat").annotate(network, "degree")
    assert dict(network.nodes(data="degree")) == dict(network.degree)


def test_progress_comes_on_the_calling_thread_and_is_not_pickled(monkeypatch):
    monkeypatch.setattr("coretui.runtime.job.REPORT_SECONDS", 0)
    calls = []
    result = coretui.analyze(
        KARATE, threads=2, progress=lambda *told: calls.append((*told, threading.get_ident()))
    )
    result.rank()
    stages, shares, threads = map(set, zip(*calls, strict=True))
    assert len(stages) > 2 and threads == {threading.get_ident()}
    assert all(0 <= share <= 1 for share in shares - {None})
    assert list(pickle.loads(pickle.dumps(result)).rank()) == list(result.rank())


def test_progress_is_not_reported_too_often(monkeypatch):
    monkeypatch.setattr("coretui.runtime.job.REPORT_SECONDS", 1000)
    calls = []
    coretui.analyze(KARATE, progress=lambda *told: calls.append(told)).rank()
    assert len(calls) == 2  # One for reading, and one for ranking.


def test_to_networkx_gives_the_k_core_with_the_callers_data():
    club = nx.karate_club_graph()
    result = coretui.analyze(club)
    found = result.to_networkx(where="core>=3", with_="cost")
    assert nx.utils.edges_equal(found.edges(data=True), nx.k_core(club, 3).edges(data=True))
    assert (found.nodes[0]["club"], found.nodes[0]["degree"]) == ("Mr. Hi", 16)
    assert isinstance(found.nodes[0]["cost"], int)
    assert list(result.to_networkx(by="degree", top=2)) == [33, 0]
