"""Chooses what a graph file says of each node: our measures, and then the user's attributes.

GraphML calls the declaration of such a value a *key*. GEXF calls it an attribute.
"""

from typing import NamedTuple

import numpy as np

from coretui.analysis.columns import MEASURES, attribute_titles
from coretui.analysis.subgraph import Subgraph
from coretui.graph.attributes import Attribute
from coretui.graph.fields import as_text
from coretui.runtime.kernel import Array

# The type that both formats have for each kind of attribute.
_XML_TYPES = {"number": "double", "whole": "long", "flag": "boolean", "text": "string"}
# Readers name or identify a node by the first three. Gephi and networkx keep the rest for GEXF.
_RESERVED = frozenset(("name", "label", "id", "timeset", "viz", "pid", "parents", "spells"))
# GEXF's positions and sizes are 32-bit floats, which end a little above this.
_LARGEST_FLOAT = 1e38
_BRIGHTEST = 255


class Key(NamedTuple):
    """One value that the nodes of a graph file can have."""

    id: str
    """How the file refers to it. It is safe in XML as it is."""
    title: str
    """How a program that reads the file calls it."""
    attribute: Attribute
    """The values of all of the graph's nodes."""

    @property
    def type(self) -> str:
        return _XML_TYPES[self.attribute.kind]

    def cells(self, nodes: Array) -> list[object]:
        """Return these nodes' values as Python objects, with None for a missing one."""
        of_all = self.attribute
        return Attribute(of_all.values[nodes], of_all.kind, of_all.texts).cells().tolist()


def measure_attributes(part: Subgraph) -> dict[str, Attribute]:
    """Return a part's measures by name, each with its kind: a number, a whole number or a flag."""
    measures = {}
    for name, values in part.values.items():
        kind = MEASURES[name].kind
        if kind == "number" and values.dtype.kind != "f":
            kind = "whole"
        measures[name] = Attribute(values, kind)
    return measures


def node_keys(part: Subgraph, name_title: str) -> list[Key]:
    """Return a key for each measure and attribute.

    `name_title` is the title under which the format has each node's name anyway. An attribute of
    that title, or called "id", is left out if it only repeats the names. Another whose title is
    empty, reserved or in use, whatever its case, gets the prefix "attr_".
    """
    keys = [Key(title, title, measure) for title, measure in measure_attributes(part).items()]

    attributes = attribute_titles(part.graph)
    # Both in lower case: the titles of the keys so far, and all that a new title must avoid.
    written = {title.lower() for title in part.values}
    taken = written | {title.lower() for title in attributes}
    for number, (title, attribute) in enumerate(attributes.items()):
        lowered = title.lower()
        if lowered in _RESERVED and _repeats_names(attribute, part):
            if lowered in (name_title, "id"):
                continue
        elif lowered in _RESERVED or lowered in written or not title:
            title = _prefixed_title(title, taken)
            taken.add(title.lower())
        written.add(title.lower())
        keys.append(Key(f"a{number}", title, attribute))
    return keys


def viz_elements(keys: list[Key]) -> dict[str, dict[str, str]]:
    """Return, for each GEXF drawing element, the ids of the keys that fill its XML attributes.

    An example is {"position": {"x": "a0", "y": "a1"}}. A `size` in words, or an `r` that is a
    correlation, stays an ordinary attribute.
    """
    ids = {key.title: key.id for key in keys}
    numbers = {key.title: key.attribute for key in keys if key.type in ("double", "long")}
    elements = {}
    rgb = ("r", "g", "b")
    whole_numbers = {title: each for title, each in numbers.items() if each.kind == "whole"}
    if _can_fill(whole_numbers, rgb, 0, _BRIGHTEST):
        elements["color"] = {title: ids[title] for title in rgb}
    for coordinates in (("x", "y", "z"), ("x", "y")):
        if _can_fill(numbers, coordinates, -_LARGEST_FLOAT, _LARGEST_FLOAT):
            elements["position"] = {title: ids[title] for title in coordinates}
            break
    if _can_fill(numbers, ("size",), 0, _LARGEST_FLOAT):
        elements["size"] = {"value": ids["size"]}
    return elements


def _repeats_names(attribute: Attribute, part: Subgraph) -> bool:
    return list(map(as_text, attribute.cells())) == list(part.graph.names)


def _prefixed_title(title: str, taken: set[str]) -> str:
    """Return the title with "attr_" before it, as often as it takes to be none of those taken."""
    title = f"attr_{title}"
    while title.lower() in taken:
        title = f"attr_{title}"
    return title


def _can_fill(
    numbers: dict[str, Attribute], titles: tuple[str, ...], low: float, high: float
) -> bool:
    """Return whether these titles are all numbers within the bounds, and on the same nodes."""
    if not all(title in numbers for title in titles):
        return False
    values = np.array([numbers[title].values for title in titles])
    is_missing = np.isnan(values)
    is_outside = (values < low) | (values > high)
    return bool((is_missing == is_missing[0]).all() and not is_outside.any())
