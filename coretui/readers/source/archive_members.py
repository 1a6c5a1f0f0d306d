"""Decides from their names which file in an archive is the graph, and which lists its nodes."""

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import PurePosixPath
from typing import IO, NamedTuple

from coretui.readers.source.byte_stream import chunks_of
from coretui.readers.source.signatures import PICKLE
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job

# Files that are never a graph: those of the operating system, documentation and pictures,
# and the marks and checksums that Spark leaves beside a table.
_NEVER_A_GRAPH = re.compile(
    r"""
    (?:^|/)(?:__macosx/|\.[^./]|thumbs\.db$|desktop\.ini$)
    | (?:^|[/_.-])read_?me[^/]*$
    | (?:^|/)(?:licen[sc]e|copying|copyright|citation|changelog|notice|authors|manifest)
      (?:\.txt|\.cff)?$
    | \.(?:md|rst|html?|pdf|png|jpe?g|gif|svg|bib|docx?|rtf|py|ipynb|md5|sha256|crc)$
    | (?:^|/)_(?:success|(?:common_)?metadata|(?:started|committed)_\w+)$
    | /$
    """,
    re.VERBOSE,
)
# Data about the nodes or the graph, as KONECT, Network Repository, Pajek and Netzschleuder name it.
_NODE_DATA = re.compile(
    r"(?:^|/)(?:meta|ent|gprops)\.[^/]*$|\.(?:node_labels|node_attrs|clu|vec|nam)$"
)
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
_PACKED_SUFFIXES = re.compile(r"(?:\.(?:gz|gzip|bz2|xz|zstd?|zip|tar|tgz|tbz2?|txz|tzst)){1,20}$")


class Member(NamedTuple):
    """A file in a zip or tar archive, or in a folder."""

    name: str
    size: int
    open: Callable[[], IO[bytes] | None]

    def chunks(self, job: Job) -> Iterator[bytes]:
        """Yield the member's content."""
        job.begin("unpacking", self.size)
        if file := self.open():
            with file:
                yield from chunks_of(file.read, job)


def suffix_of(path: str) -> str:
    """Return a path's suffix in lower case, without packings: '.csv' for G.CSV.tar.gz."""
    return PurePosixPath(_PACKED_SUFFIXES.sub("", path.lower())).suffix


def possible_graphs(names: Sequence[str]) -> list[str]:
    """Return the names of the members that may be graphs. Node data is only a last resort."""
    candidates = [name for name in names if not _NEVER_A_GRAPH.search(_plain(name))]
    without_node_data = [name for name in candidates if not _NODE_DATA.search(_plain(name))]
    return without_node_data or candidates


def likeliest_graphs(names: Sequence[str]) -> list[str]:
    """Return the member that is the graph, or if the names leave a doubt, all that may be.

    Those come with the likeliest first. Raise an InputError if no member may be a graph.
    """
    file_names = set(map(_file_name, names))
    for members, description in _FOREIGN_ARCHIVES.items():
        if file_names.issuperset(members):
            raise InputError(f"this is {description}")
    candidates = possible_graphs(names)
    if not candidates:
        raise InputError("there is no graph file in this archive")

    # The files that describe a graph have names at least as long as its own.
    main = min(candidates, key=lambda name: (len(_stem(name)), _plain(name).endswith(".txt")))
    if all(name == main or _describes(_plain(name), _plain(main)) for name in candidates):
        return [main]
    if len(candidates) == 2:
        for edges, nodes in (candidates, candidates[::-1]):
            if _are_edges_and_nodes(_file_name(edges), _file_name(nodes)):
                return [edges]
    return sorted(candidates, key=_unlikeliness)


def node_table_for(graph: str, names: Sequence[str]) -> str | None:
    """Return the member that lists the nodes of the member `graph`, or None.

    Among the files of several graphs, it has to have the same name but for `nodes` and `edges`.
    """
    others = [name for name in possible_graphs(names) if name != graph]
    tables = [name for name in others if _are_edges_and_nodes(_file_name(graph), _file_name(name))]
    if len(others) > 1:
        stem = _EDGE_WORD.sub("", _plain(graph))
        tables = [name for name in tables if _NODE_WORD.sub("", _plain(name)) == stem]
    return tables[0] if len(tables) == 1 else None


def _unlikeliness(name: str) -> tuple[bool, bool]:
    """Return a key that sorts names of edges and graphs first, and names of nodes last."""
    file_name = _file_name(name)
    is_named_graph = _EDGE_WORD.search(file_name) or suffix_of(file_name) in _GRAPH_SUFFIXES
    return not is_named_graph, bool(_NODE_WORD.search(file_name))


def _plain(name: str) -> str:
    """Return a member's name in lower case and with forward slashes."""
    return name.lower().replace("\\", "/")


def _file_name(name: str) -> str:
    return _plain(name).rpartition("/")[2]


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
