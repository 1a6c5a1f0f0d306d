"""A document's source never changes, and each attempt at reading it has a log of its own."""

from dataclasses import replace

from coretui.readers.document_graph import graph_of
from coretui.readers.options import ReadOptions
from coretui.readers.source.log import FindingKey, ReadingLog
from coretui.readers.source.opening import open_bytes
from coretui.runtime.job import Job


def opened(text=b"a b\nb c\n", **options):
    return open_bytes("g.txt", text, ReadOptions(**options), Job())


def test_an_attempt_leaves_the_opened_document_as_it_was():
    document = opened(b"source,target,weight\na,b,2\nb,c,3\n")
    attempt = document.new_attempt(document.options)
    graph_of(attempt)
    assert attempt.log.choices["separator"] == "comma" and attempt.log.notes
    assert document.log == ReadingLog()
    assert attempt.source is document.source


def test_a_rewritten_text_belongs_to_the_same_attempt():
    document = opened()
    key = FindingKey[int]()
    rewritten = document.with_data(b"\n\na b\n")
    rewritten.warn("odd", offset=2)
    rewritten.findings.put(key, 7)
    assert document.origin("edgelist").warnings == ("line 3: odd",)
    assert document.findings.get(key) == 7
    assert document.new_attempt(document.options).findings.get(key) is None


def test_a_note_is_logged_once():
    document = opened()
    document.note("said twice")
    document.note("said twice")
    assert document.origin("edgelist").notes == ("said twice",)


def test_fields_are_wanted_only_if_something_uses_them():
    assert opened().wanted_fields == set()
    document = replace(opened(edges_where="Year>1"), keeps_details=True, extra_field="Kind")
    assert document.wanted_fields == {"year", "weight", "kind"}
