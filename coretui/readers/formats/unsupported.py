"""Graph formats that are not read, but would pass for an edge list and give a wrong graph."""

import re

from coretui.readers.source.document import Document

_COMMENTS = r"(?:\s*+(?://|#|%|/\*).*+\n)*+\s*+"
_SIGNATURES = {
    "LEDA": r"leda\.graph\b",
    "Tulip": r'\(tlp\s+"',
    "NetDraw VNA": r"\*(?:node|tie) data\b",
}
_SUFFIXES = {".tgf": "Trivial Graph Format", ".lgl": "LGL", ".nwb": "Network Workbench"}


def refuse_unsupported(document: Document) -> None:
    found = (
        name
        for name, signature in _SIGNATURES.items()
        if re.match(_COMMENTS + signature, document.head, re.IGNORECASE)
    )
    if name := next(found, _SUFFIXES.get(document.suffix)):
        raise document.error(f"{name} is not read; save the graph as an edge list or GraphML")
