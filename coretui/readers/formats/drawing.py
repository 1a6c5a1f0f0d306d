"""How a file draws a node, under the names that Gephi gives it in GraphML."""

import math
import re
from collections.abc import Mapping

from coretui.graph.fields import as_number

Drawing = dict[str, object]
"""Some of x, y, z, size, r, g and b."""

_HEX = re.compile(r"#([0-9a-f]{2})([0-9a-f]{2})([0-9a-f]{2})(?:[0-9a-f]{2})?", re.IGNORECASE)
_DECIMAL = re.compile(r"([0-9]{1,3}), *([0-9]{1,3}), *([0-9]{1,3})")


def colour(text: str) -> Drawing:
    """From `#ff8000` or `255,128,0`. A colour's name gives nothing."""
    for pattern, base in ((_HEX, 16), (_DECIMAL, 10)):
        if found := pattern.fullmatch(text):
            return {name: int(part, base) for name, part in zip("rgb", found.groups(), strict=True)}
    return {}


def coordinates(values: Mapping[str, object]) -> Drawing:
    return {axis: values[axis] for axis in "xyz" if axis in values}


def graphics(values: Mapping[str, str]) -> Drawing:
    """As GML and XGMML have it."""
    size: Drawing = {"size": values["w"]} if "w" in values else {}
    return coordinates(values) | size | colour(values.get("fill", ""))


def box(values: Mapping[str, str]) -> Drawing:
    """yEd gives the top left corner, and all others the centre."""
    numbers = {name.lower(): as_number(text) for name, text in values.items()}
    x, y, width, height = (numbers.get(name, math.nan) for name in ("x", "y", "width", "height"))
    return {"x": x + width / 2, "y": y + height / 2, "size": width}
