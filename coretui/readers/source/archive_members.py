"""Which file in an archive is the graph, and which a table of its nodes."""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath

from coretui.readers.source.signatures import PICKLE
from coretui.runtime.errors import InputError, quote

_COMPANION = re.compile(
    r"""
    (?:^|/)(?:__macosx/|\.[^./]|thumbs\.db$|desktop\.ini$)
    | (?:^|[/_.-])read_?me[^/]*$
    | (?:^|/)(?:licen[sc]e|copying|copyright|citation|changelog|notice|authors|manifest)
      (?:\.txt|\.cff)?$
    | \.(?:md|rst|html?|pdf|png|jpe?g|gif|svg|bib|docx?|rtf|py|ipynb|md5|sha256)$
    """,
    re.VERBOSE,
)
# Data about the nodes, as KONECT, Network Repository and Pajek name it.
_NODE_DATA = re.compile(r"(?:^|/)(?:meta|ent)\.[^/]*$|\.(?:node_labels|node_attrs|clu|vec|nam)$")
_GRAPH_SUFFIXES = {".gml", ".graphml", ".gexf", ".mtx", ".net", ".paj"}
_NODE_WORD = r"(?:nodes?|vertex|vertices)(?:_?list)?(?![a-z])"
_EDGE_WORD = r"(?:edge|link|arc|relationship|connection)s?(?:_?list)?(?![a-z])"
# Archives that are one document, by members that they always have.
_DOCUMENTS = {
    ("stop_times.txt", "trips.txt"): "a GTFS timetable, which lists no edges; pair each stop in "
    "stop_times.txt with the next of its trip, and save the pairs as CSV",
    ("project_xml",): "a Gephi project; in Gephi, export the graph as GEXF",
    ("cytables.xml",): "a Cytoscape session; in Cytoscape, export the network as CX or GraphML",
    ("data.pkl", "version"): f"a PyTorch file, and so {PICKLE}",
}


def choose_members(names: Sequence[str]) -> tuple[int, int | None]:
    """The positions of the one name that may be a graph, and of its table of nodes if any."""
    paths = [name.lower().replace("\\", "/") for name in names]
    files = [path.rpartition("/")[2] for path in paths]
    for members, what in _DOCUMENTS.items():
        if set(members).issubset(files):
            raise InputError(f"this is {what}")
    found = [index for index, path in enumerate(paths) if not _COMPANION.search(path)]
    found = [index for index in found if not _NODE_DATA.search(paths[index])] or found
    if not found:
        raise InputError("there is no graph file in this archive")
    # A file can only be described by one with a name at least as long.
    main = min(found, key=lambda index: (len(_stem(paths[index])), paths[index].endswith(".txt")))
    if all(index == main or _describes(paths[index], paths[main]) for index in found):
        return main, None
    if len(found) == 2:
        for edges, nodes in (found, found[::-1]):
            if _is_pair(files[edges], files[nodes]):
                return edges, nodes
    listed = ", ".join(quote(names[index]) for index in found[:4])
    more = f" and {len(found) - 4:,} more" if len(found) > 4 else ""
    raise InputError(f"several files in it may be graphs ({listed}{more}); unpack the one you want")


def _is_pair(edges: str, nodes: str) -> bool:
    is_edges = re.search(_EDGE_WORD, edges)
    return bool(is_edges and re.search(_NODE_WORD, nodes) and not re.search(_EDGE_WORD, nodes))


def _stem(path: str) -> str:
    return path.removesuffix(PurePosixPath(path).suffix)


def _describes(path: str, graph: str) -> bool:
    """As karate.txt does karate.gml, and SuiteSparse's x_coord.mtx does x.mtx."""
    stem = _stem(graph)
    if graph.endswith(".mtx") and re.fullmatch(
        re.escape(stem) + r"_(?:\w+\.txt|(?:coord|nodevalue|b|x)\.mtx)", path
    ):
        return True
    return PurePosixPath(graph).suffix in _GRAPH_SUFFIXES and path == f"{stem}.txt"
