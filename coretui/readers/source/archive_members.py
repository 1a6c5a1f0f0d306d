"""Decides from their names which file in an archive is the graph, and which lists its nodes."""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath

from coretui.readers.source.signatures import PICKLE
from coretui.runtime.errors import InputError, quote

# Files that are never a graph: those of the operating system, documentation and pictures.
_NEVER_A_GRAPH = re.compile(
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
# What SuiteSparse appends to the name of a matrix for the files that go with it.
_SUITESPARSE_EXTRA = r"_(?:\w+\.txt|(?:coord|nodevalue|b|x)\.mtx)"
_NODE_WORD = re.compile(r"(?:nodes?|vertex|vertices)(?:_?list)?(?![a-z])")
_EDGE_WORD = re.compile(r"(?:edge|link|arc|relationship|connection)s?(?:_?list)?(?![a-z])")
# Archives that are another program's own format, by the members that they always have.
_FOREIGN_ARCHIVES = {
    ("stop_times.txt", "trips.txt"): "a GTFS timetable, which lists no edges; pair each stop in "
    "stop_times.txt with the next of its trip, and save the pairs as CSV",
    ("project_xml",): "a Gephi project; in Gephi, export the graph as GEXF",
    ("cytables.xml",): "a Cytoscape session; in Cytoscape, export the network as CX or GraphML",
    ("data.pkl", "version"): f"a PyTorch file, and so {PICKLE}",
}
# An error lists only this many members, to stay about one line long.
_MEMBERS_LISTED = 4


def choose_members(names: Sequence[str]) -> tuple[int, int | None]:
    """Return the position in `names` of the graph, and that of its node table or None.

    Raise an InputError if no member may be a graph, or if several may.
    """
    paths = [name.lower().replace("\\", "/") for name in names]
    file_names = [path.rpartition("/")[2] for path in paths]
    for members, description in _FOREIGN_ARCHIVES.items():
        if set(members).issubset(file_names):
            raise InputError(f"this is {description}")

    candidates = _possible_graphs(paths)
    # The files that describe a graph have names at least as long as its own.
    main = min(candidates, key=lambda at: (len(_stem(paths[at])), paths[at].endswith(".txt")))
    if all(at == main or _describes(paths[at], paths[main]) for at in candidates):
        return main, None
    if len(candidates) == 2:
        for edges, nodes in (candidates, candidates[::-1]):
            if _are_edges_and_nodes(file_names[edges], file_names[nodes]):
                return edges, nodes

    listed = ", ".join(quote(names[at]) for at in candidates[:_MEMBERS_LISTED])
    if len(candidates) > _MEMBERS_LISTED:
        listed += f" and {len(candidates) - _MEMBERS_LISTED:,} more"
    raise InputError(f"several files in it may be graphs ({listed}); unpack the one you want")


def _possible_graphs(paths: list[str]) -> list[int]:
    """Return the positions of the paths that may be graphs. Node data is only a last resort."""
    candidates = [at for at, path in enumerate(paths) if not _NEVER_A_GRAPH.search(path)]
    if not candidates:
        raise InputError("there is no graph file in this archive")
    without_node_data = [at for at in candidates if not _NODE_DATA.search(paths[at])]
    return without_node_data or candidates


def _are_edges_and_nodes(edges: str, nodes: str) -> bool:
    """Tell whether two files are named like edges.csv and nodes.csv, in that order."""
    is_node_table = _NODE_WORD.search(nodes) and not _EDGE_WORD.search(nodes)
    return bool(is_node_table and _EDGE_WORD.search(edges))


def _stem(path: str) -> str:
    """Return a path without its suffix, but with its folders."""
    return path.removesuffix(PurePosixPath(path).suffix)


def _describes(path: str, graph: str) -> bool:
    """Tell whether `path` only accompanies `graph`, as karate.txt does karate.gml."""
    stem = _stem(graph)
    if graph.endswith(".mtx") and re.fullmatch(re.escape(stem) + _SUITESPARSE_EXTRA, path):
        return True
    return PurePosixPath(graph).suffix in _GRAPH_SUFFIXES and path == f"{stem}.txt"
