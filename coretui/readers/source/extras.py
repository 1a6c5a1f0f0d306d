"""Libraries that only some formats need, and that come with an extra."""

from importlib import import_module
from typing import Any

from coretui.runtime.errors import InputError


def import_extra(module: str, extra: str, what: str) -> Any:
    """The module, or a refusal that says how to get it. `what` is the kind of file."""
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f'reading {what} needs the {extra} extra: run pip install ".[{extra}]" '
            "in a clone of coretui"
        ) from None
