"""Parses JSON with plain errors and within the memory, and spells its values as names."""

import json
import re
from collections.abc import Callable
from typing import Any

from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError, quote
from coretui.runtime.memory import require_memory

JsonObject = dict[str, Any]

_SURROGATE = re.compile("[\ud800-\udfff]")
# If an object repeats one of these keys with another value, nodes or edges would be lost.
_STRUCTURE_KEYS = (
    *("nodes", "links", "edges", "adjacency", "graph", "elements"),
    *("id", "source", "target", "subject", "object", "@id", "s", "t"),
)
# A rough allowance for the Python objects that each byte of JSON becomes.
_MEMORY_PER_BYTE = 10


def require_memory_for_json(size: int) -> None:
    """Refuse `size` bytes of JSON if parsing them would exhaust the memory."""
    require_memory(_MEMORY_PER_BYTE * size, "this JSON")


def load_json(document: Document) -> Any:
    """Parse the whole document as one JSON value."""
    require_memory_for_json(len(document.data))
    document.job.begin("parsing")
    parse = json_parser(document)
    return parse(document.data.decode())


def json_parser(document: Document) -> Callable[[str], Any]:
    """Return a function that parses a JSON text, can be cancelled, and raises only InputError.

    The line numbers in its errors count within the text that it was given.
    """

    def make_object(pairs: list[tuple[str, Any]]) -> JsonObject:
        document.job.check()
        made = dict(pairs)
        if len(made) < len(pairs):  # A key is repeated, and only its last value was kept.
            for key, value in pairs:
                if key in _STRUCTURE_KEYS and value != made[key]:
                    raise InputError(f"a JSON object has the key {quote(key)} twice")
        return made

    decoder = json.JSONDecoder(object_pairs_hook=make_object, strict=False)

    def parse(text: str) -> Any:
        try:
            return decoder.decode(text)
        except json.JSONDecodeError as error:
            cause = f"the JSON is cut off or broken: {error.msg.lower().removesuffix(' at')}"
            raise InputError(cause, document.source.name, error.lineno) from None
        except RecursionError:
            raise InputError("the JSON is nested too deeply") from None
        except InputError:  # It is a ValueError too, but must pass unchanged.
            raise
        except ValueError:
            raise InputError("a number in the JSON has too many digits") from None

    return parse


def json_text(value: Any) -> str:
    """Spell a JSON value as a name: a string as it is, 2.0 as '2', null as '', others as JSON."""
    # `isinstance` would let True and False pass as integers.
    if type(value) is int or (isinstance(value, float) and value.is_integer()):
        return str(int(value))
    if value is None:
        return ""
    try:
        text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    if not text.isascii() and _SURROGATE.search(text):
        raise InputError(f"{quote(text)} is not valid Unicode")
    return text
