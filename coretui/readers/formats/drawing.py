"""Turns the way a file draws a node into node attributes.

Every format has its own words for position, size and colour. They all become the attributes that
Gephi writes in GraphML, so that a filter such as `x > 0` works on any of them.
"""

import math
import re
from collections.abc import Mapping

from coretui.graph.cells import as_number

Drawing = dict[str, object]
"""A node's values for some of the attributes x, y, z, size, r, g and b."""

_HEX_COLOUR = re.compile(
    r"""
    \# ([0-9a-f]{2}) ([0-9a-f]{2}) ([0-9a-f]{2})
    (?: [0-9a-f]{2} )?      # the opacity, which is not kept
    """,
    re.IGNORECASE | re.VERBOSE,
)
_DECIMAL_COLOUR = re.compile(r"([0-9]{1,3}), *([0-9]{1,3}), *([0-9]{1,3})")


def colour(text: str) -> Drawing:
    """Return r, g and b for a colour like `#ff8000` or `255,128,0`, and nothing for its name."""
    for pattern, base in ((_HEX_COLOUR, 16), (_DECIMAL_COLOUR, 10)):
        if found := pattern.fullmatch(text):
            return {name: int(part, base) for name, part in zip("rgb", found.groups(), strict=True)}
    return {}


def coordinates(values: Mapping[str, object]) -> Drawing:
    """Return those of x, y and z that are among the values."""
    return {axis: values[axis] for axis in "xyz" if axis in values}


def graphics(values: Mapping[str, str]) -> Drawing:
    """Return the drawing that a `graphics` element of GML or XGMML describes."""
    size: Drawing = {"size": values["w"]} if "w" in values else {}
    return coordinates(values) | size | colour(values.get("fill", ""))


def bounding_box(values: Mapping[str, str]) -> Drawing:
    """Return the centre and the width of a box that yEd gives by its top left corner."""
    numbers = {name.lower(): as_number(text) for name, text in values.items()}
    x, y, width, height = (numbers.get(name, math.nan) for name in ("x", "y", "width", "height"))
    return {"x": x + width / 2, "y": y + height / 2, "size": width}
