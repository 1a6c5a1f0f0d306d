"""Refuses graph formats that are not read, and words the refusals that several formats share.

Files in these formats would otherwise pass for an edge list, and give a wrong graph.
"""

import re
from typing import NamedTuple

from coretui.readers.source.document import Document

SECOND_GRAPH = "a second graph starts here; save each in a file of its own"
SEVERAL_GRAPHS = "it holds several graphs; save each in a file of its own"
PART_IN_ANOTHER_FILE = "part of the graph is in another file, which is not followed"
CONVERT_RDF = "convert it to N-Triples, as with rdflib's `rdfpipe -o nt FILE`"

_LEADING_COMMENTS = r"(?:\s*+(?://|#|%|/\*|--[ \n]|;;).*+\n)*+\s*+"
_SAVE_AS_EDGES = "save the graph as an edge list or GraphML"
_SIGNATURE_CHARACTERS = 8192
_SUFFIXES = {".tgf": "Trivial Graph Format", ".lgl": "LGL", ".nwb": "Network Workbench"}
_XML_PROLOGUE = r"(?s:<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*+(?:\[.*?\]\s*+)?>|\s)*+"
_IRI = r"<[^<>\s]*+>"
_RESOURCE = rf"(?:{_IRI}|_:\w++)"


class _Unsupported(NamedTuple):
    """A format that is not read, with the sign that shows it."""

    name: str
    signature: str
    """The pattern that its files start with, below any comments and in any case."""
    advice: str = _SAVE_AS_EDGES


_FORMATS = (
    _Unsupported("LEDA", r"leda\.graph\b"),
    _Unsupported("Tulip", r'\(tlp\s+"'),
    _Unsupported("NetDraw VNA", r"\*(?:node|tie) data\b"),
    _Unsupported(
        "a MATPOWER case",
        r"function\s+(?:mpc\s*=|\[\s*baseMVA\b)|mpc\.\w+\s*=",
        advice="load it as mpc in MATLAB or Octave, and save the ends of its branches: "
        "dlmwrite('edges.csv', mpc.branch(:, 1:2), 'precision', 15)",
    ),
    _Unsupported(
        "MATLAB code",
        r"function[ \t]+(?:\w+|\[[\w, ]*\])[ \t]*=[ \t]*\w",
        advice="run it, and save the matrix in a .mat file with the option -v7",
    ),
    _Unsupported(
        "RDF in Turtle",
        rf"@?(?:prefix[ \t]+[\w.-]*:[ \t]*|base[ \t]+){_IRI}"
        rf"|{_RESOURCE}\s+(?:a|{_IRI})\s+(?:{_RESOURCE}|\"[^\"\n]*+\"[^\s;,]*+|[\d.]+)[ \t]*[;,]\s"
        rf"|{_RESOURCE}\s+(?:a\s+{_RESOURCE}|{_IRI}\s+(?:[\d.]+|true|false))[ \t]+\.\s",
        advice=CONVERT_RDF,
    ),
    _Unsupported(
        "RDF/XML",
        _XML_PROLOGUE + r"<(?:rdf:RDF|RDF\s+xmlns|Ontology\s+xml)\b",
        advice=CONVERT_RDF,
    ),
    _Unsupported(
        "an SQL script",
        r"(?:create table|drop table|insert into) .*[(;]|pragma \w+=|begin transaction;",
        advice="load it into a database, and export the table of edges as CSV",
    ),
    _Unsupported("a Cypher script", r"(?:create|merge) ?\(\w*:\w"),
    _Unsupported("an OBO ontology", r"format-version: \d", advice="use its release in JSON"),
    _Unsupported(
        "an EPANET or SWMM model",
        r"\[(?:title|junctions)\][ \t]*\n",
        advice="save the two node columns of its pipes and other links as an edge list",
    ),
)


def refuse_by_signature(document: Document) -> None:
    """Raise an error if the document's first words show such a format."""
    comments = re.match(_LEADING_COMMENTS, document.head)
    start = document.head[comments.end() :] if comments else document.head
    for format in _FORMATS:
        if re.match(format.signature, start[:_SIGNATURE_CHARACTERS], re.IGNORECASE):
            raise document.error(f"{format.name} is not read; {format.advice}")


def refuse_by_suffix(document: Document) -> None:
    """Raise an error if the document has the suffix of such a format that has no signature."""
    name = _SUFFIXES.get(document.source.suffix)
    if name:
        raise document.error(f"{name} is not read; {_SAVE_AS_EDGES}")
