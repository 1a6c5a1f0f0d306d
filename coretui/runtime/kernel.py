"""The decorators for compiled code.

A `@kernel` is called from Python; a `@step` is called from kernels and other steps. Neither
may allocate: without numba's reference counting, passing named tuples of arrays to small
steps is free, and compiling is quicker. A kernel has one set of argument types, its signature.

A kernel's machine code comes from the library that was built with the package. Where there is no
such library, or the source has changed since, numba compiles the kernel at its first call.
"""

import threading
from collections.abc import Callable
from functools import update_wrapper
from typing import Any, TypeVar, cast

from numpy.typing import NDArray

from coretui.runtime import compiler
from coretui.runtime.errors import InstallationError
from coretui.runtime.kernel_library import NotBuilt, built_kernel

Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

_lock = threading.RLock()


def kernel(function: Function) -> Function:
    """Mark a function to be compiled and called from Python."""
    return cast(Function, Compiled(function, is_step=False))


def step(function: Function) -> Function:
    """Mark a function to be compiled into the kernels and steps that call it."""
    return cast(Function, Compiled(function, is_step=True, is_inlined=True))


def large_step(function: Function) -> Function:
    """Mark a step that its callers share. Copying it into each would only slow the compiler."""
    return cast(Function, Compiled(function, is_step=True))


class Compiled(compiler.StandIn):
    """A kernel or step, which finds or makes its machine code on first use."""

    def __init__(
        self, function: Callable[..., Any], is_step: bool, is_inlined: bool = False
    ) -> None:
        update_wrapper(self, function)
        self.function = function
        self.name = f"{function.__module__}.{function.__name__}"
        self.is_step = is_step
        self.is_inlined = is_inlined
        self._call: Callable[[tuple[Any, ...]], Any] | None = None
        self._dispatcher: Any = None

    def __call__(self, *arguments: Any) -> Any:
        if self._call is None:
            self._call = self._find_code()
        try:
            return self._call(arguments)
        except TypeError:
            if self._call == self._call_through_numba:
                raise
            # The library checks the arguments before it runs anything, so nothing has changed yet.
            require_numba(f"the kernel {self.name} was built for other types of arguments")
            return self._call_through_numba(arguments)

    def dispatcher(self) -> Any:
        """Return numba's callable for this function."""
        with _lock:
            if self._dispatcher is None and self.is_step:
                self._dispatcher = compiler.jit_inner(self.function, self.is_inlined)
            elif self._dispatcher is None:
                self._dispatcher = compiler.jit_kernel(self.function)
            return self._dispatcher

    def _find_code(self) -> Callable[[tuple[Any, ...]], Any]:
        """Return a function that runs this kernel on a tuple of arguments."""
        try:
            return built_kernel(self.name)
        except NotBuilt as reason:
            require_numba(str(reason))
            return self._call_through_numba

    def _call_through_numba(self, arguments: tuple[Any, ...]) -> Any:
        dispatcher = self._dispatcher or self.dispatcher()
        return dispatcher(*arguments)


def require_numba(reason: str) -> None:
    """Raise an error that says how to mend the installation, unless numba can stand in."""
    if not compiler.has_numba():
        raise InstallationError(f"{reason}; install coretui again, or install numba") from None
