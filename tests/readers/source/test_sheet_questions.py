"""A file with several likely sheets or members asks which, and each answer can be tried on it."""

import os
import zipfile

import pytest

from coretui.readers.options import ReadOptions
from coretui.readers.reading import read_graph, read_opened
from coretui.readers.source.opening import open_document
from coretui.readers.survey import survey
from coretui.readers.tables.rivals import Unclear
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job


@pytest.fixture
def archive(tmp_path):
    with zipfile.ZipFile(tmp_path / "g.zip", "w") as file:
        file.writestr("a.csv", "from,to\na,b\n")
        file.writestr("b/part-00000.csv", "from,to\na,b\n")
        file.writestr("b/part-00001.csv", "from,to\nb,c\n")
    return tmp_path / "g.zip"


def test_the_question_says_what_each_member_gives(archive):
    with pytest.raises(Unclear) as raised:
        read_graph(str(archive), ReadOptions(), Job())
    assert raised.value.rivals == [{"sheet": "b"}, {"sheet": "a.csv"}]
    assert "gives 3 nodes, 2 edges" in raised.value.__notes__[0]


def test_a_pipe_is_read_once_for_all_answers(archive):
    reader, writer = os.pipe()
    os.write(writer, archive.read_bytes())
    os.close(writer)
    opened = open_document("-", ReadOptions(), Job(), reader, may_ask=True)
    os.close(reader)
    assert [rival.edges for rival in survey(opened, ReadOptions()).rivals] == [2, 1]
    answer = ReadOptions(sheet="a.csv")
    assert survey(opened, answer).rows == [["a", "b"]]
    assert read_opened(opened.new_attempt(answer), "-").edge_count == 1


def test_a_node_table_is_not_advised_the_option(archive):
    with pytest.raises(InputError, match="a file of its own"):
        read_graph(str(archive), ReadOptions(sheet="b", nodes=str(archive)), Job())


def test_a_failure_names_the_other_members(tmp_path):
    with zipfile.ZipFile(tmp_path / "g.zip", "w") as file:
        file.writestr("g.gml", "graph [ node [")
        file.writestr("g.txt", "1 2\n")
    with pytest.raises(InputError, match=r"`sheet` can choose 'g\.txt'"):
        read_graph(str(tmp_path / "g.zip"), ReadOptions(), Job())
