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
from coretui.export.node_keys import Key, node_keys, viz_elements
from coretui.export.text_tables import as_csv
from coretui.report.ranking import edge_table
from coretui.runtime.errors import InputError, quote
from coretui.runtime.kernel import Array

_BLOCK = 16_384
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_WHITE_SPACE = {ord(blank): f"&#{ord(blank)};" for blank in "\t\n\r"}
_GEXF = "http://www.gexf.net/1.2draft"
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
    keys = node_keys(part, repeats_name="name")
    yield _DECLARATION + '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    yield '<key id="name" for="node" attr.name="name" attr.type="string"/>\n'
    for id, title, type, _ in keys:
        yield f'<key id="{id}" for="node" attr.name="{_text(title)}" attr.type="{type}"/>\n'
    yield f'<graph edgedefault="{_direction(part)}">\n'
    for name, values in _node_rows(part, keys, "Infinity"):  # GraphML's types are Java's.
        data = "".join(f'<data key="{id}">{value}</data>' for id, value in values.items())
        yield f'<node id="{name}"><data key="name">{name}</data>{data}</node>\n'
    for source, target in _edge_rows(part):
        yield f'<edge source="{source}" target="{target}"/>\n'
    yield "</graph>\n</graphml>\n"


def _gexf(part: Subgraph) -> Iterator[str]:
    keys = node_keys(part, repeats_name="label")
    drawing = viz_elements(keys)
    drawn = {id for ids in drawing.values() for id in ids.values()}
    viz = f' xmlns:viz="{_GEXF}/viz"' * bool(drawing)
    yield _DECLARATION + f'<gexf xmlns="{_GEXF}"{viz} version="1.2">\n'
    yield f'<graph defaultedgetype="{_direction(part)}" mode="static">\n'
    yield '<attributes class="node">\n'
    for id, title, type, _ in keys:
        if id not in drawn:
            yield f'<attribute id="{id}" title="{_text(title)}" type="{type}"/>\n'
    yield "</attributes>\n<nodes>\n"
    for name, values in _node_rows(part, keys, "INF"):
        looks = "".join(_viz(element, ids, values) for element, ids in drawing.items())
        data = "".join(
            f'<attvalue for="{id}" value="{value}"/>'
            for id, value in values.items()
            if id not in drawn
        )
        yield f'<node id="{name}" label="{name}"><attvalues>{data}</attvalues>{looks}</node>\n'
    yield "</nodes>\n<edges>\n"
    for index, (source, target) in enumerate(_edge_rows(part)):
        yield f'<edge id="{index}" source="{source}" target="{target}"/>\n'
    yield "</edges>\n</graph>\n</gexf>\n"


_WRITERS = {".graphml": _graphml, ".gexf": _gexf}


def _direction(part: Subgraph) -> str:
    return "directed" if part.directed else "undirected"


def _viz(element: str, ids: dict[str, str], values: dict[str, str]) -> str:
    given = "".join(f' {name}="{values[id]}"' for name, id in ids.items() if id in values)
    return given and f"<viz:{element}{given}/>"


def _node_rows(
    part: Subgraph, keys: list[Key], infinity: str
) -> Iterator[tuple[str, dict[str, str]]]:
    """Each node's id, and the values that it has by their keys' ids."""

    def spelled(value: object) -> str:
        if isinstance(value, str):
            return _text(value)
        return repr(value).lower().replace("inf", infinity)

    for start in range(0, len(part.nodes), _BLOCK):
        nodes = part.nodes[start : start + _BLOCK]
        columns = [key.cells(nodes) for key in keys]
        for name, *values in zip(_ids(part, nodes), *columns, strict=True):
            pairs = zip(keys, values, strict=True)
            yield name, {key.id: spelled(value) for key, value in pairs if value is not None}


def _text(text: str) -> str:
    """What XML cannot hold is spelled out. A name cannot be, as it would be another node."""
    held = _NOT_IN_XML.sub(lambda found: ascii(found[0])[1:-1], text)
    return escape(held).translate(_WHITE_SPACE)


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
    return list(map(_text, names))
