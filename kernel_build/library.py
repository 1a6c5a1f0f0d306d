"""Builds the library of kernels and its manifest, in the place where the package loads them.

The kernels of each package make one object file. Those are compiled side by side, and kept in
`build/`, so that after an edit only the packages that it reaches are compiled again.
"""

import ctypes
import json
import os
import sys
import zlib
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path

from coretui.runtime.kernel_library import (
    BUILT_FOLDER,
    LIBRARY_NAME,
    MANIFEST_NAME,
    PACKAGE,
    Manifest,
    source_checksum,
)
from coretui.runtime.kernel_sources import fingerprint, reached_files
from coretui.runtime.threads import available_cores
from kernel_build.linking import link
from kernel_build.signatures import Signatures, arrays_in, load_signatures

_OBJECTS_FOLDER = PACKAGE.parent / "build" / "kernels"
# More processes would only take memory, and wait for the one with the planner.
_MOST_PROCESSES = 4


def build() -> None:
    """Compile whatever is stale, link the library, and write its manifest."""
    signatures = load_signatures()
    dtypes = _dtypes_in(signatures)
    groups = {_object_path(group, dtypes): group for group in _by_package(signatures)}
    _compile_missing(groups, dtypes)
    for path in set(_OBJECTS_FOLDER.iterdir()) - set(groups):
        path.unlink()

    # A running program may have the old library mapped, so that is replaced and never rewritten.
    BUILT_FOLDER.mkdir(exist_ok=True)
    draft = BUILT_FOLDER / "draft.so"
    link(list(groups), draft)
    ctypes.CDLL(str(draft))  # This fails if a kernel calls into numba's own run-time library.
    manifest = _manifest(signatures, dtypes, draft)
    draft.replace(BUILT_FOLDER / LIBRARY_NAME)
    (BUILT_FOLDER / MANIFEST_NAME).write_text(json.dumps(manifest))


def _dtypes_in(signatures: Signatures) -> list[str]:
    return sorted({array.dtype for each in signatures.values() for array in arrays_in(each)})


def _module_of(kernel: str) -> str:
    return kernel.rpartition(".")[0]


def _by_package(signatures: Signatures) -> list[Signatures]:
    """Group the kernels by package, with the groups that will take longest first."""
    groups: dict[str, Signatures] = defaultdict(dict)
    for kernel, signature in signatures.items():
        package = _module_of(kernel).rpartition(".")[0]
        groups[package][kernel] = signature
    return sorted(groups.values(), key=_source_size, reverse=True)


def _source_size(group: Signatures) -> int:
    files = {file for kernel in group for file in reached_files(_module_of(kernel))}
    return sum((PACKAGE / file).stat().st_size for file in files)


def _object_path(group: Signatures, dtypes: list[str]) -> Path:
    """Return the path for a group's object file, named after everything that its code rests on."""
    sources = [fingerprint(_module_of(kernel)) for kernel in group]
    tools = [file.read_bytes() for file in sorted(Path(__file__).parent.glob("*.py"))]
    inputs = (group, dtypes, sources, tools, version("numba"), os.uname().machine)
    return _OBJECTS_FOLDER / f"{sha256(repr(inputs).encode()).hexdigest()[:16]}.o"


def _compile_missing(groups: dict[Path, Signatures], dtypes: list[str]) -> None:
    _OBJECTS_FOLDER.mkdir(parents=True, exist_ok=True)
    missing = [path for path in groups if not path.exists()]
    processes = min(available_cores(), _MOST_PROCESSES)
    with ProcessPoolExecutor(processes, max_tasks_per_child=1) as pool:
        running = [pool.submit(_compile_to, path, groups[path], dtypes) for path in missing]
        for work in running:
            work.result()


def _compile_to(path: Path, group: Signatures, dtypes: list[str]) -> None:
    """Compile a group in this process, and write its object file whole or not at all."""
    from kernel_build.objects import compile_object

    package = _module_of(next(iter(group))).rpartition(".")[0]
    print(f"compiling the kernels of {package}", file=sys.stderr, flush=True)
    draft = path.with_suffix(".draft")
    draft.write_bytes(compile_object(group, dtypes))
    draft.replace(path)


def _manifest(signatures: Signatures, dtypes: list[str], library: Path) -> Manifest:
    modules = {module: reached_files(module) for module in map(_module_of, signatures)}
    files = sorted({file for reached in modules.values() for file in reached})
    return Manifest(
        machine=os.uname().machine,
        checksum=zlib.crc32(library.read_bytes()),
        sources={file: source_checksum(file) for file in files},
        modules=modules,
        dtypes=dtypes,
    )
