"""The options that shape a graph after its file is read, whatever the format."""

from dataclasses import dataclass
from typing import Literal

from coretui.graph.filter_syntax import names_in
from coretui.runtime.options import check_types, option

RECORDS = "records"
"""The name of a field that every graph has: how many records a pair has, in either direction."""
WEIGHT = "weight"
"""The name of the field that holds the weights, unless the user names another."""

READING_HEADING = "Reading (worked out from the content unless given)"
_DATA_HEADING = "Your data"


@dataclass(frozen=True, kw_only=True)
class BuildOptions:
    """What the user may ask of the builder, in the order in which the options act."""

    bipartite: bool | None = option(
        None, "Whether the two ends are two kinds of node.", heading=READING_HEADING
    )
    edges_where: str | None = option(
        None, "Only records that meet, say, 'score>0.7'.", metavar="FILTER", heading=_DATA_HEADING
    )
    mutual: bool = option(
        False, "Only pairs that are listed in both directions.", heading=_DATA_HEADING
    )
    component: Literal["largest"] | None = option(
        None, "Only the largest component.", metavar="largest", heading=_DATA_HEADING
    )
    nodes: str | None = option(
        None, "A table of node attributes to join.", metavar="FILE", heading=_DATA_HEADING
    )
    key: str | None = option(
        None, "The node table's column to join on.", metavar="COLUMN", heading=_DATA_HEADING
    )
    label: str | None = option(
        None, "Name the nodes by this attribute.", metavar="COLUMN", heading=_DATA_HEADING
    )
    weight: str | None = option(
        None, f"The field of weights, if not '{WEIGHT}'.", metavar="COLUMN", heading=_DATA_HEADING
    )

    def __post_init__(self) -> None:
        check_types(self)
        # Parsing the filter refuses bad syntax before any file is read.
        names_in(self.edges_where or "")
