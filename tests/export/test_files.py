"""Files are written whole or not at all, and never over the input."""

import errno

import networkx as nx
import pytest
from helpers import BOWTIE, LESMIS, run_cli, write_edges

import coretui
from coretui.export.content import Content
from coretui.export.guard import Guard


def test_a_file_holds_what_a_pipe_would_get(tmp_path):
    path = tmp_path / "out.csv"
    assert run_cli("rank", LESMIS, "-o", path)[:2] == (0, "")
    assert path.read_bytes() == run_cli("rank", LESMIS).out.encode()
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(("suffix", "read"), [("graphml", nx.read_graphml), ("gexf", nx.read_gexf)])
def test_networkx_reads_an_exported_graph_back(tmp_path, suffix, read):
    edges = [*nx.read_edgelist(BOWTIE).edges, ("a", "<é&>")]
    source = write_edges(tmp_path / "g.txt", edges)
    path = tmp_path / f"out.{suffix}"
    assert run_cli("deps", source, "-o", path).status == 0
    exported = read(path)
    result = coretui.analyze(source)
    assert exported.is_directed()
    assert set(exported.edges) == {tuple(row.values()) for row in result.deps("removal")}
    for row in result.rank():
        node = row.pop("node")
        del row["rank"]
        assert exported.nodes[node].items() >= row.items()


@pytest.mark.parametrize("link", [None, "symlink_to", "hardlink_to"])
def test_the_input_is_never_written_over(tmp_path, link):
    target = source = write_edges(tmp_path / "g.txt", [(1, 2)])
    if link:
        target = tmp_path / "link.csv"
        getattr(target, link)(source)
    assert run_cli("rank", source, "-o", target).status == 1
    with pytest.raises(coretui.InputError):
        coretui.analyze(source).rank().to_csv(target)
    assert source.read_text() == "1 2\n"


@pytest.mark.parametrize("name", ["", "missing/out.csv"])
def test_a_hopeless_destination_is_refused(tmp_path, name):
    status, _, err = run_cli("rank", BOWTIE, "-o", tmp_path / name)
    assert (status, len(err.splitlines())) == (1, 1)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("before", [{}, {"out.csv": "old"}])
def test_a_failed_write_leaves_the_folder_as_it_was(tmp_path, before):
    def pieces():
        yield "half"
        raise OSError(errno.ENOSPC, "No space left on device")

    for name, text in before.items():
        (tmp_path / name).write_text(text)
    with pytest.raises(coretui.InputError, match="no space"):
        Guard().write(str(tmp_path / "out.csv"), Content("csv", pieces()))
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == before


LISTS = {
    "edits": "action,source,target\nremove,a,b\n",
    "seeds": "a\nb\n",
    "pairs": "a c\n",
}


@pytest.mark.parametrize(
    ("kind", "call"),
    [
        ("edits", lambda result, path: result.whatif(edits=path, save_graph=path)),
        ("edits", lambda result, path: result.whatif(edits=path).to_csv(path)),
        ("seeds", lambda result, path: result.spread(seeds=path, save_seeds=path)),
        ("seeds", lambda result, path: result.spread(seeds=path, figure=path)),
        ("seeds", lambda result, path: result.spread(seeds=path)[:2].to_csv(path)),
        ("pairs", lambda result, path: result.critical(insert=1, pairs=path, figure=path)),
        ("pairs", lambda result, path: result.critical(insert=1, pairs=path).to_csv(path)),
        ("pairs", lambda result, path: result.deps("insertion", pairs=path).to_csv(path)),
    ],
)
def test_the_api_writes_over_none_of_its_lists(tmp_path, kind, call):
    path = tmp_path / "list.svg"
    path.write_text(LISTS[kind])
    with pytest.raises(coretui.InputError, match="never written over"):
        call(coretui.analyze(BOWTIE), path)
    assert path.read_text() == LISTS[kind]


def test_two_outputs_may_not_share_a_file(tmp_path):
    with pytest.raises(coretui.InputError, match="same file"):
        coretui.analyze(BOWTIE).spread(save_seeds=tmp_path / "a.svg", figure=tmp_path / "a.svg")
    assert not list(tmp_path.iterdir())


def test_an_input_that_an_editor_has_saved_again_is_still_an_input(tmp_path):
    source = write_edges(tmp_path / "g.txt", [(1, 2)])
    table = coretui.analyze(source).rank()
    write_edges(tmp_path / "new.txt", [(1, 3)]).replace(source)
    with pytest.raises(coretui.InputError, match="never written over"):
        table.to_csv(source)


def test_graphml_repeats_each_id_as_a_name(tmp_path):
    source = write_edges(tmp_path / "g.txt", [("a", "b&c")])
    path = tmp_path / "out.graphml"
    run_cli("deps", source, "-o", path)
    assert dict(nx.read_graphml(path).nodes(data="name")) == {"a": "a", "b&c": "b&c"}
