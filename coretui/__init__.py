"""k-core resilience: which core numbers are fragile, and what each node depends on.

Only the names in `__all__` are public. They load on first use, so importing this is free.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"
__all__ = ["Graph", "InputError", "Result", "Table", "analyze", "read"]

if TYPE_CHECKING:
    from coretui.api.result import Result
    from coretui.api.sources import analyze, read
    from coretui.export.table import Table
    from coretui.graph.simple import Graph
    from coretui.runtime.errors import InputError
else:
    # Hidden from type checkers, which would take any misspelt name for one that this provides.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'coretui' has no attribute {name!r}")
        homes = {
            "Graph": "graph.simple",
            "InputError": "runtime.errors",
            "Table": "export.table",
            "Result": "api.result",
        }
        return getattr(import_module(f"coretui.{homes.get(name, 'api.sources')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
