"""Spells paths so that they also work in the commands that the app copies."""

import os


def as_argument(path: str) -> str:
    """Return the same path in a form that no command takes for a flag, or for standard input."""
    if path.startswith("-"):
        return os.path.join(os.curdir, path)
    return path
