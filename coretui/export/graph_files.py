"""Writes a graph as GraphML or GEXF with its nodes' attributes, or as a table of edges.

The XML is streamed. networkx would build the whole document in memory first, which millions of
dependencies do not allow, and it dates its GEXF, so the same graph would not give the same bytes.
"""

import math
import re
from collections.abc import Iterator
from html import escape
from pathlib import Path

import numpy as np

from coretui.analysis.subgraph import Subgraph
from coretui.export.content import Content
from coretui.export.node_keys import Key, node_keys, viz_elements
from coretui.export.text_tables import as_csv
from coretui.graph.build_options import WEIGHT
from coretui.readers.tables.lookalikes import tidy
from coretui.report.ranking import edge_table
from coretui.report.table import ResultTable
from coretui.report.text import escaped
from coretui.runtime.errors import InputError, quote
from coretui.runtime.kernel import Array

# So many nodes or edges are turned into text at a time. More would take more memory.
_BLOCK_ROWS = 16_384
# The characters that XML 1.0 cannot hold, even as references.
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# In an attribute, a parser would read these as spaces unless they are written as references.
_WHITE_SPACE_REFERENCES = {ord(blank): f"&#{ord(blank)};" for blank in "\t\n\r"}
_GEXF_NAMESPACE = "http://www.gexf.net/1.2draft"
_GEXF_INFINITY = "INF"
_GRAPHML_INFINITY = "Infinity"  # GraphML's types are Java's.
_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'


def graph_form_for(path: str | None) -> str | None:
    """Return the one of `GRAPH_FORMS` that a file's name asks for, or None if it asks for none."""
    ending = Path(path or "").suffix.lower().removeprefix(".")
    return ending if ending in GRAPH_FORMS else None


def as_graph(part: Subgraph, form: str) -> Content:
    """Return a part of the graph in one of the `GRAPH_FORMS`."""
    return Content(form, _WRITERS[form](part), GRAPH_FORMS)


def as_graph_file(part: Subgraph, path: str, raw_names: bool = False) -> Content:
    """Return GraphML or GEXF if the path asks for it, and otherwise a table of edges in CSV.

    A table can hold a node without edges only as a self-loop, which reads back as just that node.
    """
    if form := graph_form_for(path):
        return as_graph(part, form)
    isolated = np.setdiff1d(part.nodes, part.edges)
    self_loops = np.column_stack((isolated, isolated))
    edges = np.concatenate((part.edges, self_loops))
    table = edge_table(part.graph, edges)
    if part.weights is not None:
        weights = np.append(part.weights.values, np.full(len(isolated), np.nan))
        table = ResultTable({**table.cells, WEIGHT: weights})
    return as_csv(table, raw_names)._replace(warning=_warning_of_lookalikes(part))


def _warning_of_lookalikes(part: Subgraph) -> str:
    """Return a warning if two names would be one node when a table is read again, or else ""."""
    if part.graph.names.numeric:
        return ""
    names = part.graph.names.take(part.nodes)
    # The reader merges 7.0 with 7 only if all names are whole numbers.
    forms = [name.removesuffix(".0") for name in names]
    if not all(form.removeprefix("-").isdecimal() for form in forms):
        forms = list(map(tidy, names))
    first_with_form: dict[str, str] = {}
    for form, name in zip(forms, names, strict=True):
        first = first_with_form.setdefault(form, name)
        if first != name:
            both = f"{quote(first)} and {quote(name)}"
            return f"{both} will be read back as one node, but not from GraphML"
    return ""


def _graphml(part: Subgraph) -> Iterator[str]:
    """Yield the lines of a GraphML file.

    Each node's id is repeated as its attribute `name`, since igraph misreads an id with & in it.
    """
    keys = node_keys(part, name_title="name")
    yield _DECLARATION + '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    yield '<key id="name" for="node" attr.name="name" attr.type="string"/>\n'
    for key in keys:
        title = _xml_text(key.title)
        yield f'<key id="{key.id}" for="node" attr.name="{title}" attr.type="{key.type}"/>\n'
    if part.weights is not None:
        yield '<key id="weight" for="edge" attr.name="weight" attr.type="double"/>\n'
    yield f'<graph edgedefault="{_direction(part)}">\n'
    for name, values in _node_rows(part, keys, _GRAPHML_INFINITY):
        data = "".join(f'<data key="{key_id}">{value}</data>' for key_id, value in values.items())
        yield f'<node id="{name}"><data key="name">{name}</data>{data}</node>\n'
    for source, target, weight in _edge_rows(part, _GRAPHML_INFINITY):
        start = f'<edge source="{source}" target="{target}"'
        if weight:
            yield f'{start}><data key="weight">{weight}</data></edge>\n'
        else:
            yield f"{start}/>\n"
    yield "</graph>\n</graphml>\n"


def _gexf(part: Subgraph) -> Iterator[str]:
    """Yield the lines of a GEXF file. A node's colour, position and size become `viz` elements."""
    keys = node_keys(part, name_title="label")
    elements = viz_elements(keys)
    viz_key_ids: set[str] = set()
    for key_ids in elements.values():
        viz_key_ids.update(key_ids.values())
    viz_namespace = f' xmlns:viz="{_GEXF_NAMESPACE}/viz"' if elements else ""
    yield _DECLARATION + f'<gexf xmlns="{_GEXF_NAMESPACE}"{viz_namespace} version="1.2">\n'
    yield f'<graph defaultedgetype="{_direction(part)}" mode="static">\n'
    yield '<attributes class="node">\n'
    for key in keys:
        if key.id not in viz_key_ids:
            yield f'<attribute id="{key.id}" title="{_xml_text(key.title)}" type="{key.type}"/>\n'
    yield "</attributes>\n<nodes>\n"
    for name, values in _node_rows(part, keys, _GEXF_INFINITY):
        viz = "".join(_viz(element, key_ids, values) for element, key_ids in elements.items())
        data = "".join(
            f'<attvalue for="{key_id}" value="{value}"/>'
            for key_id, value in values.items()
            if key_id not in viz_key_ids
        )
        yield f'<node id="{name}" label="{name}"><attvalues>{data}</attvalues>{viz}</node>\n'
    yield "</nodes>\n<edges>\n"
    for index, (source, target, weight) in enumerate(_edge_rows(part, _GEXF_INFINITY)):
        weighted = f' weight="{weight}"' if weight else ""
        yield f'<edge id="{index}" source="{source}" target="{target}"{weighted}/>\n'
    yield "</edges>\n</graph>\n</gexf>\n"


_WRITERS = {"graphml": _graphml, "gexf": _gexf}
GRAPH_FORMS = tuple(_WRITERS)


def _direction(part: Subgraph) -> str:
    return "directed" if part.directed else "undirected"


def _viz(element: str, key_ids: dict[str, str], values: dict[str, str]) -> str:
    """Return one `viz` element of a node that has these values, or "" if it has none for it."""
    attributes = "".join(
        f' {name}="{values[key_id]}"' for name, key_id in key_ids.items() if key_id in values
    )
    if not attributes:
        return ""
    if element == "position" and "z" not in key_ids:
        attributes += ' z="0.0"'  # The schema of GEXF 1.2 requires all three coordinates.
    return f"<viz:{element}{attributes}/>"


def _node_rows(
    part: Subgraph, keys: list[Key], infinity: str
) -> Iterator[tuple[str, dict[str, str]]]:
    """Yield each node's id, and the values that it has by their keys' ids, all ready for XML."""
    for start in range(0, len(part.nodes), _BLOCK_ROWS):
        nodes = part.nodes[start : start + _BLOCK_ROWS]
        columns = [key.cells(nodes) for key in keys]
        for name, *cells in zip(_node_ids(part, nodes), *columns, strict=True):
            values = {
                key.id: _xml_value(cell, infinity)
                for key, cell in zip(keys, cells, strict=True)
                if cell is not None
            }
            yield name, values


def _edge_rows(part: Subgraph, infinity: str) -> Iterator[tuple[str, str, str]]:
    """Yield the ids of each edge's source and target, and its weight or "" if it has none."""
    for start in range(0, len(part.edges), _BLOCK_ROWS):
        block = slice(start, start + _BLOCK_ROWS)
        sources, targets = part.edges[block].T
        weights = [""] * len(sources)
        if part.weights is not None:
            numbers = part.weights.values[block].tolist()
            weights = ["" if math.isnan(each) else _xml_value(each, infinity) for each in numbers]
        yield from zip(_node_ids(part, sources), _node_ids(part, targets), weights, strict=True)


def _node_ids(part: Subgraph, nodes: Array) -> list[str]:
    """Return the nodes' names, escaped for XML.

    A name that XML cannot hold is refused. Spelled out like other text, it would be another node.
    """
    names = part.graph.names.take(nodes)
    if part.graph.names.numeric:
        return names
    for name in names:
        if _NOT_IN_XML.search(name):
            raise InputError(f"XML cannot hold the name {quote(name)}; write CSV instead")
    return list(map(_xml_text, names))


def _xml_value(value: object, infinity: str) -> str:
    """Return a text, a number or a flag as XML, with the format's own word for infinity."""
    if isinstance(value, str):
        return _xml_text(value)
    return repr(value).lower().replace("inf", infinity)


def _xml_text(text: str) -> str:
    """Return text escaped for XML. What XML cannot hold is spelled out as Python does."""
    allowed = _NOT_IN_XML.sub(lambda match: escaped(match[0]), text)
    return escape(allowed).translate(_WHITE_SPACE_REFERENCES)
