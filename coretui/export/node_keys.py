"""What a graph file says of each node: our measures, then the user's attributes."""

from typing import NamedTuple

import numpy as np

from coretui.analysis.columns import attribute_titles
from coretui.analysis.subgraph import Subgraph
from coretui.graph.attributes import Attribute
from coretui.graph.fields import as_text
from coretui.runtime.kernel import Array

_TYPES = {"number": "double", "whole": "long", "flag": "boolean", "text": "string"}
# Readers name or identify a node by the first three. Gephi and networkx keep the rest for GEXF.
_RESERVED = frozenset(("name", "label", "id", "timeset", "viz", "pid", "parents", "spells"))


class Key(NamedTuple):
    id: str
    """Safe in XML as it is."""
    title: str
    type: str
    attribute: Attribute

    def cells(self, nodes: Array) -> list[object]:
        whole = self.attribute
        return Attribute(whole.values[nodes], whole.kind, whole.texts).cells().tolist()


def node_keys(part: Subgraph, repeats_name: str) -> list[Key]:
    """`repeats_name` is the title under which the format has each node's name anyway."""
    keys = []
    for title, values in part.values.items():
        measure = Attribute(values, "number" if values.dtype.kind == "f" else "whole")
        keys.append(Key(title, title, _TYPES[measure.kind], measure))
    attributes = attribute_titles(part.graph)
    written = {title.lower() for title in part.values}
    taken = written | {title.lower() for title in attributes}
    for number, (title, attribute) in enumerate(attributes.items()):
        folded = title.lower()
        if folded in _RESERVED and list(map(as_text, attribute.cells())) == list(part.graph.names):
            if folded in (repeats_name, "id"):
                continue
        elif folded in _RESERVED or folded in written or not title:
            while (title := f"attr_{title}").lower() in taken:
                continue
            taken.add(title.lower())
        written.add(title.lower())
        keys.append(Key(f"a{number}", title, _TYPES[attribute.kind], attribute))
    return keys


def viz_elements(keys: list[Key]) -> dict[str, dict[str, str]]:
    """For each of GEXF's drawing elements, the ids of the keys that fill its XML attributes.

    A `size` in words or an `r` that is a correlation stays an ordinary attribute.
    """
    ids = {key.title: key.id for key in keys}
    numbers = {key.title: key.attribute for key in keys if key.type in ("double", "long")}

    def fit(titles: str, low: float = -1e38, high: float = 1e38) -> bool:
        """All are numbers within the bounds, and on the same nodes."""
        if not numbers.keys() >= set(titles.split()):
            return False
        values = np.array([numbers[title].values for title in titles.split()])
        is_missing = np.isnan(values)
        return (is_missing == is_missing[0]).all() and not ((values < low) | (values > high)).any()

    elements = {}
    if fit("r g b", 0, 255) and all(numbers[title].kind == "whole" for title in "rgb"):
        elements["color"] = {title: ids[title] for title in "rgb"}
    if fit("x y"):
        elements["position"] = {title: ids[title] for title in ("xyz" if fit("x y z") else "xy")}
    if fit("size", 0):
        elements["size"] = {"value": ids["size"]}
    return elements
