"""Puts off importing a module until one of its names is used, so that commands start quickly.

A package lists in its `__init__.py` the modules that most runs can do without. After that, the form
of an import says when the module is loaded:

    from coretui.measures import knockout                    when `knockout.something` is evaluated
    from coretui.measures.knockout import measure_knockout   at once

Annotations are evaluated too, so those that name such a module stand in quotes.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any


def load_on_demand(package: str, *modules: str) -> None:
    """Give a package a stand-in for each of these modules, which `from package import` will find.

    Python replaces a stand-in in the package when it imports the real module.
    """
    for module in modules:
        setattr(sys.modules[package], module, StandIn(f"{package}.{module}"))


class StandIn(ModuleType):
    """Passes every use of an attribute on to the real module of its name, which it imports.

    `importlib.util.LazyLoader` does the same, but before Python 3.12.3 it is not safe with threads.
    """

    def __getattr__(self, name: str) -> Any:
        return getattr(import_module(self.__name__), name)

    def __setattr__(self, name: str, value: Any) -> None:
        setattr(import_module(self.__name__), name, value)

    def __delattr__(self, name: str) -> None:
        delattr(import_module(self.__name__), name)

    @property
    def __dict__(self) -> dict[str, Any]:  # type: ignore[override]
        """The real module's names. Tools that patch a module look here for what to restore."""
        return vars(import_module(self.__name__))
