"""What the user may ask of the builder, whatever the format."""

from dataclasses import dataclass

from coretui.graph.filter_syntax import names_in
from coretui.runtime.errors import OptionError, quote

RECORDS = "records"
"""As a field: how many records a pair has, in either direction."""
WEIGHT = "weight"


@dataclass(frozen=True, kw_only=True)
class BuildOptions:
    """In the order in which they act."""

    bipartite: bool | None = None
    """Whether the two ends are separate id spaces. None: as the file says."""
    edges_where: str | None = None
    mutual: bool = False
    component: str | None = None
    nodes: str | None = None
    """The path of a node table."""
    label: str | None = None
    weight: str | None = None

    def __post_init__(self) -> None:
        names_in(self.edges_where or "")
        if self.component not in (None, "largest"):
            raise OptionError(f"`component` can only be largest, not {quote(str(self.component))}")
