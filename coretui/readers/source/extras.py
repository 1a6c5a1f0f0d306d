"""Imports the optional libraries that only some formats need."""

from importlib import import_module
from typing import Any

from coretui.runtime.errors import InputError


def import_extra(module: str, extra: str, what: str) -> Any:
    """Return the module, or raise an InputError that says which pip extra installs it.

    `what` is the kind of file that needs it, such as '.xlsx'.
    """
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f"reading {what} needs the {extra} extra, which installs {module.replace('_', '-')}: "
            f'run pip install ".[{extra}]" in a clone of coretui'
        ) from None
