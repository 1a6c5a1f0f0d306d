"""k-core resilience: which core numbers are fragile, and what each node depends on.

Only the names in `__all__` are public. They load on first use, so importing this is free.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.2.0"
__all__ = ["Graph", "InputError", "InputWarning", "Result", "Table", "analyze", "read"]

_MODULE_OF = {
    "Graph": "coretui.graph.simple",
    "InputError": "coretui.runtime.errors",
    "InputWarning": "coretui.api.input_warning",
    "Result": "coretui.api.result",
    "Table": "coretui.export.table",
    "analyze": "coretui.api.sources",
    "read": "coretui.api.sources",
}

if TYPE_CHECKING:
    from coretui.api.input_warning import InputWarning
    from coretui.api.result import Result
    from coretui.api.sources import analyze, read
    from coretui.export.table import Table
    from coretui.graph.simple import Graph
    from coretui.runtime.errors import InputError
else:
    # Hidden from type checkers, which would take any misspelt name for one that this provides.
    def __getattr__(name: str) -> object:
        """Import a public name when it is first used."""
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'coretui' has no attribute {name!r}")
        return getattr(import_module(_MODULE_OF[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
