"""Builds HTML and SVG. Every string is escaped as text, unless this module made it."""

from collections.abc import Iterable
from html import escape
from typing import TypeAlias

from coretui.report.text import safe

# In characters. Longer names are cut, so that one cannot fill the page.
_LONGEST_NAME = 80
# The elements that have no end tag.
_VOID = ("meta",)
# The elements after which the file starts a new line, to keep its source readable.
_BLOCKS = ("section", "tr", "li", "p", "h1", "h2", "h3", "svg", "dd", "meta", "table", "figure")


class Markup(str):
    """HTML or SVG that goes into the page as it is, without being escaped."""


Child: TypeAlias = "str | Iterable[Child] | None"
"""The content of an element: text, `Markup`, nothing, or any nesting of these."""


def tag(element: str, /, *children: Child, **attributes: str | float | None) -> Markup:
    """Return an element with these children and attributes.

    The keyword `class_` gives the attribute `class`, and `aria_label` gives `aria-label`. An
    attribute that is None is left out.
    """
    text = f"<{element}"
    for keyword, value in attributes.items():
        if value is not None:
            name = keyword.rstrip("_").replace("_", "-")
            text += f' {name}="{_attribute_value(value)}"'
    text += ">"
    if element not in _VOID:
        text += f"{_content(children)}</{element}>"
    if element in _BLOCKS:
        text += "\n"
    return Markup(text)


def user_text(text: str) -> Markup:
    """Return the user's own words, isolated so that right-to-left ones reorder nothing else."""
    return tag("bdi", clipped(text))


def clipped(text: str, length: int = _LONGEST_NAME) -> str:
    """Return at most `length` characters, with a mark where the text was cut."""
    return text if len(text) <= length else text[: length - 1] + "…"


def percent(share: float) -> str:
    """Return a share as a length for SVG or CSS, such as '12.5%'."""
    return f"{round(100 * share, 3):g}%"


def card(title: str, *content: Child) -> Markup:
    """Return a box with a heading."""
    return tag("div", tag("h3", title), content, class_="card")


def cards(*boxes: Child) -> Markup:
    """Return cards that stand side by side where the page is wide enough."""
    return tag("div", boxes, class_="cards")


def note(*content: Child) -> Markup:
    """Return a paragraph in small print."""
    return tag("p", content, class_="note")


def legend_entry(style: str, meaning: str) -> Child:
    """Return a small square with the class `style`, followed by what that stands for."""
    swatch = tag("svg", tag("rect", width=12, height=12, class_=style), width=12, height=12)
    return tag("span", swatch, meaning, class_="legend"), " "


def _content(child: Child) -> str:
    if child is None:
        return ""
    if isinstance(child, Markup):
        return child
    if isinstance(child, str):
        return escape(safe(child))
    return "".join(map(_content, child))


def _attribute_value(value: str | float) -> str:
    if isinstance(value, str):
        return escape(safe(value))
    return f"{round(value, 2):g}"  # Numbers are lengths in pixels.
