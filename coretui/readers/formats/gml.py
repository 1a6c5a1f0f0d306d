"""GML: nested lists of keys and values."""

import re
from collections.abc import Iterator

from coretui.graph.records import Records
from coretui.readers.formats.declared import DEEPEST_NESTING, DeclaredGraph
from coretui.readers.formats.drawing import Drawing, graphics
from coretui.readers.source.document import Document, Format
from coretui.runtime.errors import InputError, quote

_GAP = r"\s*+(?:#[^\n]*+\s*+)*+"
_KEY = r"[A-Za-z_][^\s\[\]\"=]*+"
# GML has no escapes, but some writers put \" in strings. One that ends its line closes it.
_STRING = r'"(?:[^"\\]++|\\"(?![ \t]*[\n\]])|\\)*+"'
_VALUE = rf'{_STRING}|[^\s\[\]"]++'
_ITEM = re.compile(rf"{_GAP}(?:({_KEY}){_GAP}(\[|{_VALUE})|(\S{{1,40}}?)|\Z)".encode())
_START = re.compile(
    rf"(?:{_GAP}(?!graph{_GAP}\[){_KEY}{_GAP}(?:{_VALUE})){{0,50}}+"
    rf"{_GAP}graph{_GAP}\[{_GAP}(?:\]\s*\Z|{_KEY}{_GAP}(?:\[|{_VALUE}))",
    re.IGNORECASE,
)
_INTEGER = re.compile(rb"([+-]?)0*([0-9]+?)(?:\.0*)?")
_ENTITY = re.compile(r"&(?:#([0-9]{1,7})|#[xX]([0-9a-fA-F]{1,6})|(\w+));")
_ENDS = (b"id", b"source", b"target")
_LABELS = ("label", "name")
_KEYWORDS = frozenset((*_ENDS, b"label", b"name", b"gid", b"directed", b"value"))
"""Their case does not matter. Other keys keep theirs, since they name the user's attributes."""
_PROGRESS_BYTES = 2**18

_Fields = dict[bytes, bytes]


def _read(document: Document) -> Records:
    graph, graphs = DeclaredGraph(document, weight="value"), 0
    drawing: Drawing = {}
    offsets: dict[bytes, int] = {}
    for path, fields, offset in _lists(document, offsets):
        try:
            if path == [b"graph"]:
                graphs += 1
                if graphs > 1:
                    raise InputError("a second graph starts here; save each in a file of its own")
                graph.directed = graph.one_way = fields.get(b"directed", b"0") != b"0"
            elif path == [b"graph", b"edge"]:
                _add_edge(graph, fields, offsets)
            elif path == [b"graph", b"node"]:
                _add_node(graph, fields, drawing)
                drawing = {}
            elif path == [b"graph", b"node", b"graphics"]:
                drawing = graphics({key.lower(): text for key, text in _texts(fields).items()})
            elif path[-1] in (b"node", b"edge") and (len(path) == 1 or path[-2] == b"graph"):
                raise InputError(f"this {path[-1].decode()} is not directly in the main graph")
            elif path[-1] in (b"node", b"edge") and any(key in fields for key in _ENDS):
                raise InputError(f"this {path[-1].decode()} is inside another; a ] is missing")
        except InputError as error:
            raise document.error(error.cause, offset) from None
    return graph.finish(_read)


def _add_node(graph: DeclaredGraph, fields: _Fields, drawing: Drawing) -> None:
    id, attributes = _id(fields.pop(b"id", None)), _texts(fields)
    labels = {key: text for key, text in attributes.items() if key in _LABELS}
    if id is None:
        graph.add_node_without_id(labels, attributes, drawing)
    else:
        graph.add_node(id, labels, attributes, drawing)
    graph.nested |= b"gid" in fields


def _add_edge(graph: DeclaredGraph, fields: _Fields, offsets: dict[bytes, int]) -> None:
    edge = graph.add_edge(_id(fields.pop(b"source", None)), _id(fields.pop(b"target", None)))
    for key, value in fields.items():
        if value and graph.fields.offer(name := key.decode()):
            graph.fields.add(edge, {name: _text(value)}, offsets[key])


def _texts(fields: _Fields) -> dict[str, str]:
    return {key.decode(): _text(value) for key, value in fields.items()}


def _lists(
    document: Document, offsets: dict[bytes, int]
) -> Iterator[tuple[list[bytes], _Fields, int]]:
    """Each list as it closes: the keys that lead to it, its plain values and its offset.

    If any field is wanted, `offsets` follows where each key of a node or edge last stood.
    """
    is_any_wanted = bool(document.wanted_fields)
    path: list[bytes] = []
    stack: list[tuple[_Fields, int]] = [({}, 0)]
    done = 0
    document.job.begin("parsing", len(document.data))
    for item in _ITEM.finditer(document.data):
        key, value, other = item.groups()
        if item.end() - done > _PROGRESS_BYTES:
            document.job.advance(item.end() - done)
            done = item.end()
        if value == b"[":
            if len(path) == DEEPEST_NESTING:
                cause = f"lists are nested more than {DEEPEST_NESTING} deep"
                raise document.error(cause, item.start(1))
            path.append(key.lower())
            stack.append(({}, item.start(1)))
        elif key:
            name = key if key.islower() or key.lower() not in _KEYWORDS else key.lower()
            if stack[-1][0].setdefault(name, value) != value:
                if _is_identity(path, key):
                    raise document.error(f"a second {key.decode()} in one list", item.start(1))
                if name not in (b"label", b"name", b"directed"):  # So networkx writes a list.
                    stack[-1][0][name] = b""
            if is_any_wanted and len(path) == 2:
                offsets[name] = item.start(1)
        elif other == b"]" and path:
            yield path, *stack.pop()
            path.pop()
        elif other:
            text = document.data[item.start(3) : item.start(3) + 80].decode(errors="ignore")
            found = quote(text.partition("\n")[0])
            raise document.error(f"expected a GML key and value, found {found}", item.start(3))
    if path:
        raise document.error("this list is never closed; the file may be cut off", stack[-1][1])


def _is_identity(path: list[bytes], key: bytes) -> bool:
    wanted = {b"node": _ENDS[:1], b"edge": _ENDS[1:]}
    return len(path) == 2 and key.lower() in wanted.get(path[1], ())


def _id(value: bytes | None) -> str | None:
    """Unquoted ids are numbers, so 7, 07 and 7.0 are the same node."""
    if value is None:
        return None
    if not (value.isdigit() and value[:1] != b"0") and (number := _INTEGER.fullmatch(value[:99])):
        value = number[1].lstrip(b"+") + number[2] if len(value) < 99 else value
    return _text(value)


def _text(value: bytes) -> str:
    text = (value[1:-1].replace(b'\\"', b'"') if value[:1] == b'"' else value).decode()
    return _ENTITY.sub(_character, text) if "&" in text else text


def _character(entity: re.Match[str]) -> str:
    from html.entities import html5

    decimal, hexadecimal, name = entity.groups()
    if name:
        return html5.get(f"{name};", entity[0])
    code = int(decimal) if decimal else int(hexadecimal, 16)
    return chr(code) if 0 < code < 0xD800 or 0xDFFF < code <= 0x10FFFF else entity[0]


GML = Format("gml", "GML", lambda document: bool(_START.match(document.head)), _read)
