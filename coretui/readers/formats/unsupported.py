"""Refuses graph formats that are not read, and words the refusals that several formats share.

Files in these formats would otherwise pass for an edge list, and give a wrong graph.
"""

import re

from coretui.readers.source.document import Document

SECOND_GRAPH = "a second graph starts here; save each in a file of its own"
SEVERAL_GRAPHS = "it holds several graphs; save each in a file of its own"
PART_IN_ANOTHER_FILE = "part of the graph is in another file, which is not followed"

_LEADING_COMMENTS = r"(?:\s*+(?://|#|%|/\*).*+\n)*+\s*+"
_SIGNATURES = {
    "LEDA": r"leda\.graph\b",
    "Tulip": r'\(tlp\s+"',
    "NetDraw VNA": r"\*(?:node|tie) data\b",
}
_SUFFIXES = {".tgf": "Trivial Graph Format", ".lgl": "LGL", ".nwb": "Network Workbench"}


def refuse_unsupported(document: Document) -> None:
    """Raise an error if the document's first words or its suffix show such a format."""
    name = _unsupported_format(document)
    if name:
        raise document.error(f"{name} is not read; save the graph as an edge list or GraphML")


def _unsupported_format(document: Document) -> str | None:
    for name, signature in _SIGNATURES.items():
        if re.match(_LEADING_COMMENTS + signature, document.head, re.IGNORECASE):
            return name
    return _SUFFIXES.get(document.source.suffix)
