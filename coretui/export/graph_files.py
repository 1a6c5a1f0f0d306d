"""GraphML and GEXF with node attributes.

They are streamed: networkx builds the whole document in memory first, which millions of
dependencies do not allow, and dates its GEXF, which would break 'same graph, same bytes'.
"""

import re
from collections.abc import Iterator
from html import escape
from pathlib import Path

import numpy as np

from coretui.analysis.subgraph import Subgraph
from coretui.export.content import Content
from coretui.export.text_tables import as_csv
from coretui.report.ranking import edge_table
from coretui.runtime.errors import InputError, quote
from coretui.runtime.kernel import Array

_BLOCK = 16_384
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_WHITE_SPACE = {ord(blank): f"&#{ord(blank)};" for blank in "\t\n\r"}
_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'


def is_graph_file(path: str | None) -> bool:
    return Path(path or "").suffix.lower() in _WRITERS


def as_graph_file(part: Subgraph, path: str, raw_names: bool = False) -> Content:
    """GraphML or GEXF if the path asks for it, and otherwise an edge table.

    A table can hold a node without edges only as a self-loop, which reads back as just that node.
    """
    if (suffix := Path(path).suffix.lower()) in _WRITERS:
        return Content(suffix[1:], _WRITERS[suffix](part))
    alone = np.setdiff1d(part.nodes, part.edges)
    edges = np.concatenate((part.edges, np.column_stack((alone, alone))))
    return as_csv(edge_table(part.graph, edges), raw_names)


def _graphml(part: Subgraph) -> Iterator[str]:
    """`name` repeats the id, since igraph misreads an id with & in it, but not an attribute."""
    yield _DECLARATION + '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for key, kind in (("name", "string"), *_types(part)):
        yield f'<key id="{key}" for="node" attr.name="{key}" attr.type="{kind}"/>\n'
    yield f'<graph edgedefault="{_direction(part)}">\n'
    for name, values in _node_rows(part, "Infinity"):  # GraphML's types are Java's.
        data = "".join(f'<data key="{key}">{value}</data>' for key, value in values)
        yield f'<node id="{name}"><data key="name">{name}</data>{data}</node>\n'
    for source, target in _edge_rows(part):
        yield f'<edge source="{source}" target="{target}"/>\n'
    yield "</graph>\n</graphml>\n"


def _gexf(part: Subgraph) -> Iterator[str]:
    yield _DECLARATION + '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">\n'
    yield f'<graph defaultedgetype="{_direction(part)}" mode="static">\n'
    yield '<attributes class="node">\n'
    for key, kind in _types(part):
        yield f'<attribute id="{key}" title="{key}" type="{kind}"/>\n'
    yield "</attributes>\n<nodes>\n"
    for name, values in _node_rows(part, "INF"):
        data = "".join(f'<attvalue for="{key}" value="{value}"/>' for key, value in values)
        yield f'<node id="{name}" label="{name}"><attvalues>{data}</attvalues></node>\n'
    yield "</nodes>\n<edges>\n"
    for index, (source, target) in enumerate(_edge_rows(part)):
        yield f'<edge id="{index}" source="{source}" target="{target}"/>\n'
    yield "</edges>\n</graph>\n</gexf>\n"


_WRITERS = {".graphml": _graphml, ".gexf": _gexf}


def _direction(part: Subgraph) -> str:
    return "directed" if part.directed else "undirected"


def _types(part: Subgraph) -> Iterator[tuple[str, str]]:
    for name, values in part.values.items():
        yield name, "double" if values.dtype.kind == "f" else "long"


def _node_rows(part: Subgraph, infinity: str) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    for start in range(0, len(part.nodes), _BLOCK):
        nodes = part.nodes[start : start + _BLOCK]
        columns = [values[nodes].tolist() for values in part.values.values()]
        for name, *values in zip(_ids(part, nodes), *columns, strict=True):
            texts = (repr(value).replace("inf", infinity) for value in values)
            yield name, list(zip(part.values, texts, strict=True))


def _edge_rows(part: Subgraph) -> Iterator[tuple[str, str]]:
    for start in range(0, len(part.edges), _BLOCK):
        sources, targets = part.edges[start : start + _BLOCK].T
        yield from zip(_ids(part, sources), _ids(part, targets), strict=True)


def _ids(part: Subgraph, nodes: Array) -> list[str]:
    names = part.graph.names.take(nodes)
    if part.graph.names.numeric:
        return names
    for name in filter(_NOT_IN_XML.search, names):
        raise InputError(f"XML cannot hold the name {quote(name)}; write CSV instead")
    return [escape(name).translate(_WHITE_SPACE) for name in names]
