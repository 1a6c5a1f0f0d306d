"""Reads GML, which consists of keys and values. A value in square brackets is a further *list*.

    graph [
      directed 0
      node [ id 1 label "Ada" graphics [ x 10 y 20 ] ]
      node [ id 2 label "Bob" ]
      edge [ source 1 target 2 value 0.5 ]
    ]

The *path* of a list is the keys that lead to it: graph, node, graphics for the innermost one above.
"""

import re
from collections.abc import Iterator

from coretui.graph.records import Records
from coretui.readers.formats.declared import DEEPEST_NESTING, DeclaredGraph
from coretui.readers.formats.declared_types import DeclaredTypes
from coretui.readers.formats.drawing import Drawing, graphics
from coretui.readers.formats.unsupported import SECOND_GRAPH
from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError, quote

# White space and comments.
_GAP = r"\s*+(?:\#[^\n]*+\s*+)*+"
_KEY = r"[A-Za-z_][^\s\[\]\"=]*+"
# GML has no escapes, but some writers put \" in strings. One that ends its line closes it.
_STRING = r'"(?:[^"\\]++|\\"(?![ \t]*[\n\]])|\\)*+"'
_PLAIN_VALUE = rf'(?:{_STRING}|[^\s\[\]"]++)'
_ITEM = re.compile(
    rf"""
    {_GAP}
    (?: ({_KEY}) {_GAP} ( \[ | {_PLAIN_VALUE} )     # a key, and its value or opening bracket
      | (\S)                                        # a closing bracket, or else a mistake
      | \Z
    )
    """.encode(),
    re.VERBOSE,
)
_KEY_GROUP = 1
_OTHER_GROUP = 3
_START = re.compile(
    rf"""
    (?:                                             # items such as Creator and Version
        {_GAP} (?! graph {_GAP} \[ ) {_KEY} {_GAP} {_PLAIN_VALUE}
    ){{0,50}}+
    {_GAP} graph {_GAP} \[ {_GAP}
    (?: \] \s* \Z                                   # an empty graph,
      | {_KEY} {_GAP} (?: \[ | {_PLAIN_VALUE} )     # or the graph's first item
    )
    """,
    re.IGNORECASE | re.VERBOSE,
)
_INTEGER = re.compile(rb"(?P<sign>[+-]?)0*(?P<digits>[0-9]+?)(?:\.0*)?")
_ENTITY = re.compile(
    r"""
    & (?: \# ([0-9]{1,7})               # decimal, as in &#233;
        | \# [xX] ([0-9a-fA-F]{1,6})    # hexadecimal, as in &#xE9;
        | (\w+)                         # by name, as in &eacute;
      ) ;
    """,
    re.VERBOSE,
)
_SURROGATES = range(0xD800, 0xE000)
_LAST_CODE_POINT = 0x10FFFF

_ID_KEYS = (b"id", b"source", b"target")
_ID_KEYS_BY_LIST = {b"node": (b"id",), b"edge": (b"source", b"target")}
_LABEL_KEYS = ("label", "name")
_KEYWORDS = frozenset((*_ID_KEYS, b"label", b"name", b"gid", b"directed", b"value"))
"""The keys whose case does not matter. Others keep theirs: they name the user's attributes."""

# Longer ids are taken as they are, since matching `_INTEGER` can take quadratic time.
_LONGEST_NUMERIC_ID = 98
# How much text is parsed between two reports of progress, which also check for cancelling.
_PROGRESS_BYTES = 2**18
# How much of a mistake is decoded, to be quoted in its error.
_EXCERPT_BYTES = 80

_Values = dict[bytes, bytes]
"""The values of a list that are not lists themselves, by key and as the file spells them."""


def recognises(document: Document, name: str) -> bool:
    """Return whether the document is GML. `name`, the format's name, is not needed here."""
    return bool(_START.match(document.head))


def read(document: Document) -> Records:
    graph = DeclaredGraph(document, weight="value")
    has_graph = False
    drawing: Drawing = {}  # A node's `graphics` list closes before the node does.
    key_offsets: dict[bytes, int] = {}
    for path, values, offset in _closed_lists(document, key_offsets):
        try:
            if path == [b"graph"]:
                if has_graph:
                    raise InputError(SECOND_GRAPH)
                has_graph = True
                graph.directed = values.get(b"directed", b"0") != b"0"
                graph.one_way = graph.directed
            elif path == [b"graph", b"edge"]:
                _add_edge(graph, values, key_offsets)
            elif path == [b"graph", b"node"]:
                _add_node(graph, values, drawing)
                drawing = {}
            elif path == [b"graph", b"node", b"graphics"]:
                drawing = graphics({key.lower(): text for key, text in _texts(values).items()})
            elif path[-1] in (b"node", b"edge"):
                _refuse_if_misplaced(path, values)
        except InputError as error:
            raise document.error(error.cause, offset) from None
    return graph.finish(read)


def _refuse_if_misplaced(path: list[bytes], values: _Values) -> None:
    """Refuse a node or edge outside the main graph. A list that only has such a name may stay."""
    kind = path[-1].decode()
    if len(path) == 1 or path[-2] == b"graph":
        raise InputError(f"this {kind} is not directly in the main graph")
    if any(key in values for key in _ID_KEYS):
        raise InputError(f"this {kind} is inside another; a ] is missing")


def _add_node(graph: DeclaredGraph, values: _Values, drawing: Drawing) -> None:
    id = _id(values.pop(b"id", None))
    attributes = _texts(values)
    for key, value in values.items():
        _declare_type(graph.types["node"], key.decode(), value)
    labels = {key: text for key, text in attributes.items() if key in _LABEL_KEYS}
    if id is None:
        graph.add_node_without_id(labels, attributes, drawing)
    else:
        graph.add_node(id, labels, attributes, drawing)
    graph.nested |= b"gid" in values  # yEd's key for the group that a node is in.


def _add_edge(graph: DeclaredGraph, values: _Values, key_offsets: dict[bytes, int]) -> None:
    source = _id(values.pop(b"source", None))
    target = _id(values.pop(b"target", None))
    edge = graph.add_edge(source, target)
    for key, value in values.items():
        name = key.decode()
        if value and graph.fields.declare(name):
            graph.fields.add(edge, {name: _text(value)}, key_offsets[key])
            _declare_type(graph.types["edge"], name, value)


def _declare_type(types: DeclaredTypes, name: str, value: bytes) -> None:
    """Record whether a value is a string, which in GML stands in quotes."""
    types.declare(name, is_string=value.startswith(b'"'))


def _closed_lists(
    document: Document, key_offsets: dict[bytes, int]
) -> Iterator[tuple[list[bytes], _Values, int]]:
    """Yield the path, the values and the byte offset of each list as it closes.

    If any edge field is wanted, `key_offsets` is kept up to date with the offset at which each key
    of a node or an edge last stood.
    """
    needs_offsets = bool(document.wanted_fields)
    path: list[bytes] = []
    # The values and the offset of each open list, after those of the file's top level.
    open_lists: list[tuple[_Values, int]] = [({}, 0)]
    values = open_lists[-1][0]
    reported = 0
    document.job.begin("parsing", len(document.data))
    for item in _ITEM.finditer(document.data):
        key, value, other = item.groups()
        if item.end() - reported > _PROGRESS_BYTES:
            document.job.advance(item.end() - reported)
            reported = item.end()
        if value == b"[":
            if len(path) == DEEPEST_NESTING:
                cause = f"lists are nested more than {DEEPEST_NESTING} deep"
                raise document.error(cause, item.start(_KEY_GROUP))
            path.append(key.lower())
            values = {}
            open_lists.append((values, item.start(_KEY_GROUP)))
        elif key:
            name = key
            if not key.islower() and key.lower() in _KEYWORDS:
                name = key.lower()
            if values.setdefault(name, value) != value:
                if _is_id_key(path, key):
                    cause = f"a second {key.decode()} in one list"
                    raise document.error(cause, item.start(_KEY_GROUP))
                # networkx writes a Python list by repeating its key. A list fits in no cell.
                if name not in (b"label", b"name", b"directed"):
                    values[name] = b""
            if needs_offsets and len(path) == 2:
                key_offsets[name] = item.start(_KEY_GROUP)
        elif other == b"]" and path:
            _, offset = open_lists.pop()
            yield path, values, offset
            path.pop()
            values = open_lists[-1][0]
        elif other:
            raise _syntax_error(document, item.start(_OTHER_GROUP))
    if path:
        _, offset = open_lists[-1]
        raise document.error("this list is never closed; the file may be cut off", offset)


def _syntax_error(document: Document, offset: int) -> InputError:
    excerpt = document.data[offset : offset + _EXCERPT_BYTES].decode(errors="ignore")
    found = quote(excerpt.partition("\n")[0])
    return document.error(f"expected a GML key and value, found {found}", offset)


def _is_id_key(path: list[bytes], key: bytes) -> bool:
    """Return whether a key in the list at this path gives a node's id or an edge's end."""
    return len(path) == 2 and key.lower() in _ID_KEYS_BY_LIST.get(path[1], ())


def _id(value: bytes | None) -> str | None:
    """Return the id that a value spells. Unquoted ids are numbers: 7, 07 and 7.0 are one node."""
    if value is None:
        return None
    is_canonical = value.isdigit() and value[:1] != b"0"
    if not is_canonical and len(value) <= _LONGEST_NUMERIC_ID:
        number = _INTEGER.fullmatch(value)
        if number:
            value = number["sign"].lstrip(b"+") + number["digits"]
    return _text(value)


def _texts(values: _Values) -> dict[str, str]:
    return {key.decode(): _text(value) for key, value in values.items()}


def _text(value: bytes) -> str:
    """Return the text of a value, without its quotes and with its HTML entities resolved."""
    if value[:1] == b'"':
        value = value[1:-1].replace(b'\\"', b'"')
    text = value.decode()
    return _ENTITY.sub(_character, text) if "&" in text else text


def _character(entity: re.Match[str]) -> str:
    """Return the character that an entity stands for, or the entity itself if there is none."""
    from html.entities import html5

    decimal, hexadecimal, name = entity.groups()
    if name:
        return html5.get(f"{name};", entity[0])
    code = int(decimal) if decimal else int(hexadecimal, 16)
    if 0 < code <= _LAST_CODE_POINT and code not in _SURROGATES:
        return chr(code)
    return entity[0]
