"""Spells the types of a kernel's arguments, and keeps them in `signatures.json`.

| Argument | Spelled as |
|---|---|
| A number | `"int64"`, `"uint64"`, `"float64"` or `"bool"` |
| An array | `"int32[:]"`, `"uint8[:,:]"`, or `"const int64[:]"` if it is read-only |
| An array of records | `"number=int32 support=int32[:]"` |
| A named tuple | `{"coretui.measures.cores.Cores": [its items]}` |
"""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from coretui.runtime.kernel_library import parse_dtype

Spelling: TypeAlias = "str | dict[str, list[Spelling]]"
Signatures = dict[str, list[Spelling]]
"""The arguments of each kernel, by the kernel's full name."""

SIGNATURES_FILE = Path(__file__).with_name("signatures.json")
_READ_ONLY = "const "


class ArrayType(NamedTuple):
    """The type of an array, whose items are always contiguous and in C order."""

    dtype: str
    ndim: int
    is_writable: bool


def load_signatures() -> Signatures:
    return json.loads(SIGNATURES_FILE.read_text())


def save_signatures(signatures: Signatures) -> None:
    """Write the file with a line for each kernel, so that a diff shows which ones changed."""
    lines = [f"{json.dumps(name)}: {json.dumps(signatures[name])}" for name in sorted(signatures)]
    SIGNATURES_FILE.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def spell(value: object) -> Spelling:
    """Return the spelling of an argument's type. Raise TypeError if no kernel can take it."""
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        name = f"{type(value).__module__}.{type(value).__name__}"
        return {name: [spell(item) for item in value]}
    if isinstance(value, np.ndarray):
        return _spell_array(value)
    if isinstance(value, bool | np.bool_):
        return "bool"
    if isinstance(value, np.uint64):
        return "uint64"
    if isinstance(value, int | np.integer):
        return "int64"
    if isinstance(value, float):
        return "float64"
    raise TypeError(f"a kernel cannot take a {type(value).__name__}")


def parse_array(text: str) -> ArrayType | None:
    """Return the type of array that a text spells, or None if it spells a number."""
    dtype, bracket, dimensions = text.removeprefix(_READ_ONLY).partition("[")
    if not bracket:
        return None
    return ArrayType(dtype, dimensions.count(":"), not text.startswith(_READ_ONLY))


def arrays_in(spellings: Sequence[Spelling]) -> Iterator[ArrayType]:
    """Yield the type of each array among some arguments, however deep it lies in tuples."""
    for spelling in spellings:
        if isinstance(spelling, dict):
            for items in spelling.values():
                yield from arrays_in(items)
        elif array := parse_array(spelling):
            yield array


def _spell_array(array: np.ndarray[Any, Any]) -> str:
    if not array.flags.c_contiguous:
        raise TypeError("a kernel takes only contiguous arrays")
    dtype = array.dtype.name
    if array.dtype.names:
        dtype = " ".join(f"{name}={array.dtype[name].name}" for name in array.dtype.names)
    if parse_dtype(dtype) != array.dtype:
        raise TypeError(f"a kernel takes only native numbers and aligned records, not {dtype}")
    prefix = "" if array.flags.writeable else _READ_ONLY
    dimensions = ",".join(":" * array.ndim)
    return f"{prefix}{dtype}[{dimensions}]"
