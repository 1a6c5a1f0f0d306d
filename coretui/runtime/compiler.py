"""Compiles kernels with numba at their first use, where the package has no built library.

Some options and hooks that it uses are private to numba. They make kernels faster, but where a
version lacks them, plain `njit` takes over.
"""

import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from coretui.runtime.job import compiling

_PUBLIC_OPTIONS = {"nogil": True, "error_model": "numpy"}
# No reference counting; and skipping work that kernels have no use for shortens the first run.
_KERNEL_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True, "no_rewrites": True}
_STEP_OPTIONS = {**_KERNEL_OPTIONS, "no_cpython_wrapper": True, "forceinline": True}
_TARGET_VARIABLES = ("NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES", "NUMBA_ENABLE_AVX")


class StandIn:
    """An object that compiled code may call as if it were its `dispatcher`."""

    def dispatcher(self) -> Any:
        raise NotImplementedError


def has_numba() -> bool:
    """Say whether numba is installed, without importing it."""
    return find_spec("numba") is not None


def jit_inner(function: Callable[..., Any], is_inlined: bool) -> Any:
    """Return a dispatcher that only compiled code can call."""
    options = _options({**_STEP_OPTIONS, "forceinline": is_inlined})
    return _load_numba().njit(**options)(function)


def jit_kernel(function: Callable[..., Any]) -> Any:
    """Return a dispatcher for Python to call, which keeps its code between runs if it can."""
    # This loads here, since a package with a built library never needs it.
    from coretui.runtime.kernel_sources import fingerprint

    numba = _load_numba()
    options = _options(_KERNEL_OPTIONS)
    folder = compiled_code_folder()
    if folder is not None:
        # numba names cache files after the function and notices changes in its own file only.
        function.__qualname__ += f"_{fingerprint(function.__module__):08x}"
        with suppress(RuntimeError, OSError, AttributeError):
            # The setting is global, and a program that uses coretui may have its own.
            callers_folder = numba.config.CACHE_DIR
            numba.config.CACHE_DIR = str(folder)
            try:
                dispatcher = numba.njit(cache=True, **options)(function)
            finally:
                numba.config.CACHE_DIR = callers_folder
            with suppress(AttributeError):
                _forgive_failures(dispatcher._cache)
            return dispatcher
    return numba.njit(**options)(function)


@cache
def compiled_code_folder() -> Path | None:
    """Return the folder in which numba's code is kept between runs, or None if there is none."""
    from coretui.runtime.kernel_cache import cache_folder

    return cache_folder(_compile_target())


def _compile_target() -> str:
    """Describe the processor that code is compiled for. On another, that code may crash."""
    import llvmlite.binding

    features = ""
    with suppress(RuntimeError):  # Some systems do not tell.
        features = llvmlite.binding.get_host_cpu_features().flatten()
    chosen = [os.environ.get(name) for name in _TARGET_VARIABLES]
    return f"{llvmlite.__version__} {llvmlite.binding.get_host_cpu_name()} {features} {chosen}"


@cache
def _load_numba() -> Any:
    """Import numba, and teach it to treat a `StandIn` as its dispatcher."""
    import numba
    from numba.extending import typeof_impl

    typeof_impl.register(StandIn)(lambda value, _: numba.typeof(value.dispatcher()))
    with suppress(ImportError, AttributeError, TypeError, ValueError):
        _announce_compiles()
    return numba


def _options(private: dict[str, bool]) -> dict[str, Any]:
    """Return the options of plain `njit`, with the private ones if this numba knows them all."""
    with suppress(ImportError):
        from numba.core.cpu import CPUTargetOptions

        if all(hasattr(CPUTargetOptions, name) for name in _STEP_OPTIONS):
            return {**_PUBLIC_OPTIONS, **private}
    return _PUBLIC_OPTIONS


def _announce_compiles() -> None:
    """Keep the flag `compiling` set for as long as numba compiles."""
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        depth = 0  # Compiling a kernel compiles its steps, so these events nest.

        def on_start(self, _: object) -> None:
            self.depth += 1
            compiling.set()

        def on_end(self, _: object) -> None:
            self.depth -= 1
            if not self.depth:
                compiling.clear()

    event.register("numba:compile", Announcer())


def _forgive_failures(store: Any) -> None:
    """Patch a dispatcher's cache, so that a full disk or a damaged file only costs a compile."""
    load = store.load_overload
    save = store.save_overload

    def load_or_forget(*arguments: Any) -> Any:
        try:
            return load(*arguments)
        except Exception:
            with suppress(OSError):
                store.flush()
            return None

    def save_if_possible(*arguments: Any) -> None:
        with suppress(Exception):
            save(*arguments)

    store.load_overload = load_or_forget
    store.save_overload = save_if_possible
