"""HTML and SVG in which every string is text, unless this module made it."""

from collections.abc import Iterable
from html import escape
from typing import TypeAlias

from coretui.report.text import safe

_LONGEST_NAME = 80
_VOID = ("meta",)
_BLOCKS = ("section", "tr", "li", "p", "h1", "h2", "h3", "svg", "dd", "meta", "table", "figure")


class Markup(str):
    """Already escaped."""


Child: TypeAlias = "str | Iterable[Child] | None"


def tag(element: str, /, *children: Child, **attributes: str | float | None) -> Markup:
    """`class_` gives `class`, and `aria_label` gives `aria-label`. None is left out."""
    spelled = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_attribute(value)}"'
        for key, value in attributes.items()
        if value is not None
    )
    rest = "" if element in _VOID else f"{_joined(children)}</{element}>"
    return Markup(f"<{element}{spelled}>{rest}" + "\n" * (element in _BLOCKS))


def name(text: str) -> Markup:
    """The user's own words, kept from reordering what stands around them."""
    return tag("bdi", clipped(text))


def clipped(text: str, length: int = _LONGEST_NAME) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def percent(share: float) -> str:
    return f"{round(100 * share, 3):g}%"


def _joined(child: Child) -> str:
    if isinstance(child, str):
        return child if isinstance(child, Markup) else escape(safe(child))
    return "".join(map(_joined, child or ()))


def _attribute(value: str | float) -> str:
    return escape(safe(value)) if isinstance(value, str) else f"{round(value, 2):g}"
