"""Loads the kernels that were compiled when the package was built.

They are in one shared library, which `kernel_build/` makes. The library links to neither Python
nor numpy, so that one wheel serves all their versions. Instead, each call hands it a table with
the addresses of the few functions and objects that it needs.
"""

import ctypes
import json
import os
import sys
import zlib
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any, TypedDict

import numpy as np

PACKAGE = Path(__file__).parent.parent
BUILT_FOLDER = PACKAGE / "runtime" / "built"
LIBRARY_NAME = "kernels.so"
MANIFEST_NAME = "kernels.json"

PYTHON_FUNCTIONS = (
    "PyArg_ParseTuple",
    "PyErr_BadArgument",
    "PyErr_BadInternalCall",
    "PyEval_RestoreThread",
    "PyEval_SaveThread",
    "PyLong_AsUnsignedLongLongMask",
    "PyBool_FromLong",
    "PyNumber_Index",
    "PyObject_RichCompareBool",
    "Py_BuildValue",
    "Py_DecRef",
)
"""The functions that open the table. All are in Python's stable ABI."""
ARRAY_TYPE_SLOT = len(PYTHON_FUNCTIONS)
"""Where the table has the class `numpy.ndarray`."""
HEADER_SIZE_SLOT = ARRAY_TYPE_SLOT + 1
"""Where it has the bytes before an object's own fields. A free-threaded Python has more."""
FIRST_DTYPE_SLOT = HEADER_SIZE_SLOT + 1
"""Where the dtypes of the manifest begin."""

# Unlike CFUNCTYPE, this keeps the GIL during the call, and raises the exception that the call sets.
_Entry = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.py_object)


class Manifest(TypedDict):
    """What a library was built from, and for."""

    machine: str
    """The kind of processor. The code uses only instructions that all of that kind have."""
    checksum: int
    """That of the library's own bytes. Loading a truncated library would crash the process."""
    sources: dict[str, int | None]
    """The checksum of each file that any kernel depends on, by its path inside the package."""
    modules: dict[str, list[str]]
    """For each module that has kernels, the files that they depend on."""
    dtypes: list[str]
    """The types of the arrays' items, as `parse_dtype` takes them."""


class NotBuilt(Exception):
    """The library cannot supply a kernel. The text says why."""


class _ArrayFields(ctypes.Structure):
    """The start of a numpy array's C struct, after Python's header. The library reads these."""

    _fields_ = (
        ("data", ctypes.c_void_p),
        ("ndim", ctypes.c_int),
        ("shape", ctypes.c_void_p),
        ("strides", ctypes.c_void_p),
        ("base", ctypes.c_void_p),
        ("dtype", ctypes.c_void_p),
        ("flags", ctypes.c_int),
    )


def built_kernel(name: str) -> Callable[[tuple[Any, ...]], Any]:
    """Return a function that runs a kernel on a tuple of arguments, or raise `NotBuilt`.

    The function raises TypeError, before it has run anything, if an argument has the wrong type.
    """
    return _load().kernel(name)


def require_whole_library() -> None:
    """Raise `NotBuilt` unless the library loads and fits all of today's source."""
    library = _load()
    library.require_unchanged(list(library.manifest["sources"]))


@cache
def source_checksum(file: str) -> int | None:
    """Return the checksum of a file inside the package, or None if it cannot be read."""
    try:
        return zlib.crc32((PACKAGE / file).read_bytes())
    except OSError:
        return None


def parse_dtype(text: str) -> np.dtype[Any]:
    """Return the dtype that is spelled like `int32`, or for records like `a=int32 b=float64`."""
    if "=" not in text:
        return np.dtype(text)
    fields = [tuple(field.split("=")) for field in text.split()]
    return np.dtype(fields, align=True)


class _Library:
    """The loaded library, with the table that its kernels are called with."""

    def __init__(self, folder: Path) -> None:
        self.manifest: Manifest = json.loads((folder / MANIFEST_NAME).read_bytes())
        built_for = self.manifest["machine"]
        if built_for != os.uname().machine:
            raise NotBuilt(f"the compiled kernels are for another processor ({built_for})")
        path = folder / LIBRARY_NAME
        if zlib.crc32(path.read_bytes()) != self.manifest["checksum"]:
            raise NotBuilt(f"the compiled kernels in {folder} are damaged")
        if not _arrays_have_known_layout():
            raise NotBuilt(f"the compiled kernels do not fit numpy {np.__version__}")
        self._code = ctypes.CDLL(str(path))
        # The table has only the addresses of the dtypes, so this list keeps them alive.
        self._dtypes = [parse_dtype(text) for text in self.manifest["dtypes"]]
        slots = [_address_of_python_function(name) for name in PYTHON_FUNCTIONS]
        slots += [id(np.ndarray), object.__basicsize__, *map(id, self._dtypes)]
        self._table = (ctypes.c_void_p * len(slots))(*slots)

    def kernel(self, name: str) -> Callable[[tuple[Any, ...]], Any]:
        module = name.rpartition(".")[0]
        self.require_unchanged(self.manifest["modules"].get(module, []))
        try:
            entry = _Entry((name, self._code))
        except AttributeError:
            raise NotBuilt(f"the kernel {name} was not built") from None
        return partial(entry, self._table)

    def require_unchanged(self, files: list[str]) -> None:
        for file in files:
            if source_checksum(file) != self.manifest["sources"][file]:
                raise NotBuilt(f"{PACKAGE / file} has changed since the kernels were compiled")


@cache
def _load() -> _Library:
    if sys.platform != "linux":
        raise NotBuilt("kernels are built ahead only on Linux")
    try:
        return _Library(BUILT_FOLDER)
    except FileNotFoundError:
        raise NotBuilt(f"the compiled kernels are missing from {BUILT_FOLDER}") from None
    except OSError as error:
        raise NotBuilt(f"the compiled kernels cannot be loaded ({error})") from None
    except (ValueError, KeyError, TypeError):
        raise NotBuilt(f"the compiled kernels in {BUILT_FOLDER} are damaged") from None


def _address_of_python_function(name: str) -> int:
    address = ctypes.cast(ctypes.pythonapi[name], ctypes.c_void_p).value
    assert address is not None
    return address


def _arrays_have_known_layout() -> bool:
    """Say whether this numpy keeps an array's fields where the library looks for them."""
    array = np.zeros((1, 1))
    fields = _ArrayFields.from_address(id(array) + object.__basicsize__)
    found = (fields.data, fields.ndim, fields.dtype, fields.flags)
    return found == (array.ctypes.data, array.ndim, id(array.dtype), array.flags.num)
