"""Parsing JSON within limits, and spelling its values as names."""

import json
import re
from collections.abc import Callable
from typing import Any

from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError, quote
from coretui.runtime.memory import require_memory

JsonObject = dict[str, Any]

_SURROGATE = re.compile("[\ud800-\udfff]")
_STRUCTURE_KEYS = (
    *("nodes", "links", "edges", "adjacency", "graph", "elements"),
    *("id", "source", "target", "subject", "object", "@id", "s", "t"),
)
_MEMORY_PER_BYTE = 10


def load_json(document: Document) -> Any:
    require_memory(_MEMORY_PER_BYTE * len(document.data), "this JSON")
    document.job.begin("parsing")
    return json_parser(document)(document.data.decode())


def json_parser(document: Document) -> Callable[[str], Any]:
    """A function from text to its value. The lines in its errors count within that text."""

    def make_object(pairs: list[tuple[str, Any]]) -> JsonObject:
        document.job.check()
        made = dict(pairs)
        if len(made) < len(pairs):  # The json module would keep only the last.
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
            raise InputError(cause, document.name, error.lineno) from None
        except RecursionError:
            raise InputError("the JSON is nested too deeply") from None
        except InputError:
            raise
        except ValueError:
            raise InputError("a number in the JSON has too many digits") from None

    return parse


def json_text(value: Any) -> str:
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
