"""Finds the source files that a module's machine code depends on.

numba copies steps, constants and the layout of named tuples into a kernel, from whichever module
they come. So the code is stale once any of those modules changes. They are found by following
names through the source text, starting at the module's kernels and steps.
"""

import ast
import zlib
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from coretui.runtime.kernel_library import PACKAGE, source_checksum

_DECORATORS = ("kernel", "step", "large_step")
_MACHINERY = (
    "coretui.runtime.compiler",
    "coretui.runtime.kernel",
    "coretui.runtime.kernel_library",
)
"""These decide how every kernel is compiled and called. What they import does not matter."""


class _Name(NamedTuple):
    """A name at the top level of one of our modules."""

    module: str
    name: str


class _Outline(NamedTuple):
    """What a module defines."""

    uses: dict[str, set[_Name]]
    """For each top-level name, the names that its definition or import refers to."""
    compiled: list[str]
    """The names of its kernels and steps."""


def reached_files(module: str) -> list[str]:
    """Return the files that a module's kernels depend on, as sorted paths inside the package."""
    pending = [_Name(module, name) for name in _outline(module).compiled]
    seen = set(pending)
    while pending:
        for used in _names_used_by(pending.pop()) - seen:
            seen.add(used)
            pending.append(used)
    modules = {name.module for name in seen} | set(_MACHINERY)
    return sorted(map(_file_of, modules))


@cache
def fingerprint(module: str) -> int:
    """Return one checksum of all the files that a module's kernels depend on."""
    checksums = [source_checksum(file) for file in reached_files(module)]
    return zlib.crc32(repr(checksums).encode())


def _names_used_by(name: _Name) -> set[_Name]:
    """Return the names that a definition refers to. An imported module stands for all of its."""
    if name.module in _MACHINERY:
        return set()
    inner_module = f"{name.module}.{name.name}"
    if (PACKAGE / _file_of(inner_module)).exists():
        return {_Name(inner_module, inner) for inner in _outline(inner_module).uses}
    return _outline(name.module).uses.get(name.name, set())


def _file_of(module: str) -> str:
    path = module.partition(".")[2].replace(".", "/")
    if (PACKAGE / path).is_dir():
        return f"{path}/__init__.py".lstrip("/")
    return f"{path}.py"


@cache
def _outline(module: str) -> _Outline:
    tree = ast.parse((PACKAGE / _file_of(module)).read_bytes())
    uses: dict[str, set[_Name]] = defaultdict(set)
    compiled = []
    for statement in tree.body:
        for imported_as, origin in _imports(statement):
            uses[imported_as].add(origin)
        referred = {_Name(module, name) for name in _names_referred_to(statement)}
        for name in _names_defined(statement):
            uses[name] |= referred
        if isinstance(statement, ast.FunctionDef) and _is_compiled(statement):
            compiled.append(statement.name)
    return _Outline(dict(uses), compiled)


def _imports(statement: ast.stmt) -> Iterator[tuple[str, _Name]]:
    """Yield each name that a statement imports from our own modules, with where it comes from."""
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return
    for node in ast.walk(statement):
        if isinstance(node, ast.ImportFrom) and node.module and node.module.startswith("coretui"):
            for alias in node.names:
                yield alias.asname or alias.name, _Name(node.module, alias.name)


def _names_defined(statement: ast.stmt) -> set[str]:
    """Return the names whose values a top-level statement may set or change."""
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return {statement.name}
    if isinstance(statement, ast.Assign):
        return _names_in(*statement.targets)
    if isinstance(statement, ast.AnnAssign):
        return _names_in(statement.target)
    return _names_in(statement)


def _names_referred_to(statement: ast.stmt) -> set[str]:
    """Return the names in a statement. Compiled code sees a class's fields, but not its methods."""
    if isinstance(statement, ast.ClassDef):
        fields = [part for part in statement.body if not isinstance(part, ast.FunctionDef)]
        return _names_in(*statement.bases, *fields)
    return _names_in(statement)


def _names_in(*trees: ast.AST) -> set[str]:
    return {node.id for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Name)}


def _is_compiled(function: ast.FunctionDef) -> bool:
    return not _names_in(*function.decorator_list).isdisjoint(_DECORATORS)
