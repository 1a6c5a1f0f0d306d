"""The state of a workspace at one moment. `stored_form.py` writes it as JSON and reads it back."""

from dataclasses import dataclass, field

from coretui.analysis.compare import CompareRequest
from coretui.analysis.rank import RankRequest
from coretui.analysis.settings import Settings
from coretui.tui.panes.catalogue import CompareView
from coretui.tui.state.history import Step
from coretui.whatif.edits import Edit


@dataclass(frozen=True)
class Snapshot:
    """All of a workspace that is saved. The defaults are a fresh start.

    It shares its steps with the history, and they compare by identity. So it is quick to take and
    to compare, however many edits and marks there are.
    """

    steps: tuple[Step, ...] = ()
    """The undo history of the edits, marks and filters."""
    position: int = 0
    """The index of the last step that is in force."""
    applied: bool = False
    """Whether the panes show the graph after the edits, and not the one before them."""
    shown: tuple[str, ...] = ()
    """The names of the columns in the Nodes pane. It is empty if they are the usual ones."""
    as_in_paper: bool = False
    """Whether the paper's columns are showing in place of those."""
    view: RankRequest = field(default_factory=lambda: RankRequest(columns=()))
    """The order, filter and search of the Nodes pane."""
    settings: Settings = field(default_factory=Settings)
    pane: str = "nodes"
    node: int | None = None
    """The node under study, by its number in the original graph."""
    compare_view: CompareView = "groups"
    compared: CompareRequest | None = None
    """The versions that were last chosen in the Compare pane."""

    @property
    def edits(self) -> tuple[Edit, ...]:
        return self.steps[self.position].edits if self.steps else ()
