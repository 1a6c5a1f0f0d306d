"""Reads RDF as N-Triples or N-Quads, which have one statement on each line.

    <http://example.org/ada> <http://example.org/knows> _:someone .
    <http://example.org/ada> <http://example.org/name> "Ada Lovelace"@en .

A statement is an edge from its subject to its object. A resource is named by its IRI, a blank node
by its label, and a literal by its text in quotes, with any language or type.
"""

import re
import sys
from array import array

import numpy as np

from coretui.graph.fields import Field, TextField, Texts
from coretui.graph.notes import DIRECTIONS_NOTE, Note, NoteKind
from coretui.graph.records import Records
from coretui.readers.formats.edge_fields import LocatedField
from coretui.readers.formats.unsupported import CONVERT_RDF
from coretui.readers.source.document import Document
from coretui.readers.tables.lookalikes import merge_equal_names
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array

_IRI = r"<[^<>\n]*+>"
_RESOURCE = rf"""{_IRI}|_:(?:[^\s<>".]++|\.++(?=[^\s<>".#]))++"""
_LITERAL = rf'"(?:[^"\\\n]++|\\.)*+"(?:\^\^{_IRI}|@[A-Za-z0-9-]++)?'
_STATEMENT = re.compile(
    rf"[ \t]*+(?P<subject>{_RESOURCE})[ \t]*+(?P<predicate>{_IRI})"
    rf"[ \t]*+(?P<object>{_RESOURCE}|{_LITERAL})[ \t]*+(?P<graph>{_RESOURCE})?"
    r"[ \t]*+\.[ \t]*+(?:#.*)?"
)
_NO_STATEMENT = re.compile(r"\s*+(?:#.*)?")
_ESCAPE = re.compile(r"\\(?:u([0-9A-Fa-f]{4})|U([0-9A-Fa-f]{8})|.)")
_DEFAULT_TYPE = "^^<http://www.w3.org/2001/XMLSchema#string>"
"""A literal is the same with and without this type."""
_STATEMENTS_PER_CHECK = 4096
"""Cancelling is noticed after at most this many statements."""


class _Terms:
    """A column of terms, in which each distinct spelling is stored once."""

    def __init__(self) -> None:
        self._codes = array("i")
        self._code_of: dict[str, int] = {}

    def add(self, term: str) -> None:
        self._codes.append(self._code_of.setdefault(term, len(self._code_of)))

    def texts(self) -> Texts:
        """Return the terms by their names. Two spellings of one term get the same code."""
        names = list(map(_name_of, self._code_of))
        return Texts(*merge_equal_names(np.asarray(self._codes), names))


def recognises(document: Document, name: str) -> bool:
    """Return whether the first line that is no comment is a statement."""
    for _, line in document.lines():
        if not _NO_STATEMENT.fullmatch(line):
            return bool(_STATEMENT.fullmatch(line))
    return False


def read(document: Document) -> Records:
    """Return a record for each statement, with the fields `predicate`, `object` and `graph`."""
    nodes = _Terms()
    predicates = _Terms()
    graphs = _Terms()
    offsets = array("q")
    for offset, line in document.lines():
        statement = _STATEMENT.fullmatch(line)
        if not statement:
            if _NO_STATEMENT.fullmatch(line):
                continue
            cause = "expected a subject, a predicate, an object and a full stop; if this is Turtle"
            raise document.error(f"{cause}, {CONVERT_RDF}", offset)
        if len(offsets) % _STATEMENTS_PER_CHECK == 0:
            document.job.check()
        nodes.add(statement["subject"])
        nodes.add(statement["object"])
        predicates.add(statement["predicate"])
        graphs.add(statement["graph"] or "")
        offsets.append(offset)

    positions, names = nodes.texts()
    ends = positions.reshape(-1, 2)
    is_literal = np.array([name.startswith('"') for name in names], bool)
    columns = {
        "predicate": predicates.texts(),
        "object": Texts(is_literal[ends[:, 1]].astype(np.int32), ["resource", "literal"]),
    }
    graph_names = graphs.texts()
    if any(graph_names.distinct):
        columns["graph"] = graph_names
    _record_reading(document, is_literal)
    fields: dict[str, Field] = {
        name: LocatedField(TextField(texts, is_text=True), document, np.asarray(offsets))
        for name, texts in columns.items()
    }
    return Records(ends, names, fields=fields)


def _record_reading(document: Document, is_literal: Array) -> None:
    document.note(DIRECTIONS_NOTE)
    if "predicate" not in document.wanted_fields:
        document.note(Note("predicates ignored", NoteKind.IGNORED_DATA))
    if is_literal.any():
        document.note(f"{count(int(is_literal.sum()), 'literal')} among the nodes")


def _name_of(term: str) -> str:
    """Return the name of a term: without the brackets of an IRI, and with its letters unescaped."""
    if term.startswith("<"):
        term = term[1:-1] or term
    elif term.startswith('"'):
        term = term.removesuffix(_DEFAULT_TYPE)
    return _ESCAPE.sub(_unescaped, term)


def _unescaped(escape: re.Match[str]) -> str:
    """Return the character that an escape gives by number, or the escape if that is unprintable."""
    digits = escape[1] or escape[2]
    if not digits or int(digits, 16) > sys.maxunicode:
        return escape[0]
    character = chr(int(digits, 16))
    return character if character.isprintable() else escape[0]
