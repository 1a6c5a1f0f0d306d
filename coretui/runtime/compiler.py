"""All use of numba. What it offers only privately makes kernels faster, but is never needed."""

import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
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


def jit_step(function: Callable[..., Any]) -> Any:
    return _load_numba().njit(**_options(_STEP_OPTIONS))(function)


def jit_kernel(function: Callable[..., Any], cache_folder: Path | None) -> Any:
    numba, options = _load_numba(), _options(_KERNEL_OPTIONS)
    if cache_folder is not None:
        with suppress(RuntimeError, OSError, AttributeError):
            callers_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder)
            try:
                dispatcher = numba.njit(cache=True, **options)(function)
            finally:
                numba.config.CACHE_DIR = callers_folder
            with suppress(AttributeError):
                _forgive_failures(dispatcher._cache)
            return dispatcher
    return numba.njit(**options)(function)


def version() -> str:
    return _load_numba().__version__


def compile_target() -> str:
    """What the machine code is made for: code for one processor may crash on another."""
    import llvmlite.binding

    features = ""
    with suppress(RuntimeError):  # Some systems do not tell.
        features = llvmlite.binding.get_host_cpu_features().flatten()
    chosen = [os.environ.get(name) for name in _TARGET_VARIABLES]
    return f"{llvmlite.__version__} {llvmlite.binding.get_host_cpu_name()} {features} {chosen}"


@cache
def _load_numba() -> Any:
    import numba
    from numba.extending import typeof_impl

    typeof_impl.register(StandIn)(lambda value, _: numba.typeof(value.dispatcher()))
    with suppress(ImportError, AttributeError, TypeError, ValueError):
        _announce_compiles()
    return numba


def _options(private: dict[str, bool]) -> dict[str, Any]:
    """Plain `njit`'s, and the private ones if this numba still knows them all."""
    with suppress(ImportError):
        from numba.core.cpu import CPUTargetOptions

        if all(hasattr(CPUTargetOptions, name) for name in _STEP_OPTIONS):
            return {**_PUBLIC_OPTIONS, **private}
    return _PUBLIC_OPTIONS


def _announce_compiles() -> None:
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        depth = 0

        def on_start(self, _: object) -> None:
            self.depth += 1
            compiling.set()

        def on_end(self, _: object) -> None:
            self.depth -= 1
            if not self.depth:
                compiling.clear()

    event.register("numba:compile", Announcer())


def _forgive_failures(store: Any) -> None:
    """A full disk or a damaged cache file should cost a compile, not the run."""
    load, save = store.load_overload, store.save_overload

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

    store.load_overload, store.save_overload = load_or_forget, save_if_possible
