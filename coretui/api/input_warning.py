"""Tells a Python caller what the commands print as warnings about a graph's source."""

import warnings

from coretui.graph.simple import Graph

_CALLERS_LEVEL = 3
"""The caller's frame is above those of `warn_caller` and of the public function."""


class InputWarning(UserWarning):
    """A graph was read, but the reading was a guess, or its source seems damaged.

    The text names the options that would settle it. `Result.info` repeats every such warning.
    """


def warn_caller(graph: Graph) -> None:
    """Issue each of a graph's warnings, at the line that called the public function."""
    for warning in graph.origin.warnings:
        warnings.warn(f"{graph.origin.name}: {warning}", InputWarning, stacklevel=_CALLERS_LEVEL)
