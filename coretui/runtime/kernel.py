"""The decorators for compiled code. numba loads at the first call, not at import.

A `@kernel` is called from Python; a `@step` is called from kernels and other steps. Neither
may allocate: without numba's reference counting, passing named tuples of arrays to small
steps is free, and compiling is quicker. Call a kernel with one set of argument types, since
each further set is compiled anew.
"""

import subprocess
import sys
import threading
import zlib
from collections.abc import Callable, Iterable
from functools import cache, update_wrapper
from numbers import Number
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from coretui.runtime import compiler
from coretui.runtime.job import compiling, side_processes
from coretui.runtime.kernel_cache import cache_folder
from coretui.runtime.threads import start_thread

Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

# After so long, a side process is taken to be stuck, and this one compiles for itself.
_PATIENCE_SECONDS = 60
_lock = threading.RLock()
_compiled_elsewhere: dict[str, threading.Event] = {}
"""For each module that a side process compiles, an event that is set once it has finished."""


def kernel(function: Function) -> Function:
    """Mark a function to be compiled and called from Python."""
    return cast(Function, Compiled(function, is_step=False))


def step(function: Function) -> Function:
    """Mark a function to be compiled into the kernels and steps that call it."""
    return cast(Function, Compiled(function, is_step=True))


class Compiled(compiler.StandIn):
    """A kernel or step. It makes numba's callable for itself, the dispatcher, on first use."""

    def __init__(self, function: Callable[..., Any], is_step: bool) -> None:
        update_wrapper(self, function)
        self._function = function
        self._is_step = is_step
        self._dispatcher: Any = None

    def __call__(self, *arguments: Any) -> Any:
        dispatcher = self._dispatcher or self.dispatcher()
        return dispatcher(*arguments)

    def dispatcher(self) -> Any:
        if self._dispatcher is None:
            _wait_for_other_process(self._function.__module__)
        with _lock:
            if self._dispatcher is None:
                self._dispatcher = self._jit()
            return self._dispatcher

    def _jit(self) -> Any:
        function = self._function
        if self._is_step:
            return compiler.jit_step(function)
        # numba names cache files after the function and notices changes in its own file only.
        function.__qualname__ += f"_{_fingerprint(function.__module__):08x}"
        return compiler.jit_kernel(function, cache_folder())


def awaits_first_compile(module: str) -> bool:
    """Say whether the cache lacks all of a module's kernels, and nobody is at work on them."""
    folder = cache_folder()
    stem = module.rpartition(".")[2]
    if folder is None or module in _compiled_elsewhere:
        return False
    return not any(folder.glob(f"*/{stem}.*_{_fingerprint(module):08x}-*.nbc"))


def all_compiled_mark() -> Path | None:
    """Return the file that marks the cache as complete for this source; None without a cache."""
    files = sorted(Path(__file__).parent.parent.rglob("*.py"))
    stamps = repr([(file.name, file.stat().st_mtime_ns) for file in files]) + compiler.version()
    folder = cache_folder()
    if folder is None:
        return None
    return folder / f"complete-{zlib.crc32(stamps.encode()):08x}"


def leave_to(process: "subprocess.Popen[str]", modules: Iterable[str]) -> None:
    """Have calls of these modules' kernels wait until a side process has put them in the cache.

    The process prints each module's name when it is done with it.
    """
    events = {module: threading.Event() for module in modules}
    side_processes.append(process)

    def listen() -> None:
        with process:
            for line in process.stdout or ():
                module = line.strip()
                if module in events:
                    events[module].set()
        # The process has ended, so there is nothing more to wait for.
        for event in events.values():
            event.set()

    if start_thread(listen):
        _compiled_elsewhere.update(events)


def _wait_for_other_process(module: str) -> None:
    """Wait for any side process that is compiling this module's kernels."""
    done = _compiled_elsewhere.get(module)
    if done is not None and not done.is_set():
        compiling.set()
        done.wait(_PATIENCE_SECONDS)
        done.set()  # Having given up once, wait no more.
        compiling.clear()


@cache
def _fingerprint(module: str) -> int:
    """Return a checksum of all that a module's kernels can reach: steps, tuples and constants."""
    reached = [module, __name__, compiler.__name__]
    constants = []
    # The list grows during the loop, until no module leads to a new one.
    for name in reached:
        for key, value in vars(sys.modules[name]).items():
            home = _home_of(value)
            if home and home not in reached:
                reached.append(home)
            elif not key.startswith("__"):
                # A number does not say where it was imported from, so its value has to count.
                text = _constant_text(value)
                if text:
                    constants.append(f"{name}.{key}={text}")
    files = [Path(str(sys.modules[name].__file__)) for name in sorted(reached)]
    source = b"".join(file.read_bytes() for file in files)
    return zlib.crc32(source + repr(constants).encode())


def _home_of(value: object) -> str | None:
    """Return the module behind a value, if that is a module of ours, a named tuple or a step."""
    if isinstance(value, ModuleType):
        return value.__name__ if value.__name__.startswith("coretui.") else None
    is_tuple = isinstance(value, type) and issubclass(value, tuple)
    return value.__module__ if is_tuple or isinstance(value, Compiled) else None


def _constant_text(value: object) -> str | None:
    """Spell a value that numba would freeze into the machine code. Return None for any other."""
    if isinstance(value, np.ndarray):
        return repr(value.tolist())
    if isinstance(value, tuple):
        return repr([_constant_text(part) for part in value])
    return repr(value) if isinstance(value, Number | np.generic | str | bytes) else None
