"""The base class of the parts of the Compare pane, and the pieces that they share."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar, TypeVar

from rich.cells import cell_len
from rich.text import Text
from textual.containers import Vertical

from coretui.analysis.base import Request
from coretui.analysis.command import Command
from coretui.report.text import safe
from coretui.runtime.mentions import with_flags
from coretui.tui.exports import Export
from coretui.tui.look import BOLD, DIM
from coretui.tui.panes.base import Pane, list_title
from coretui.tui.state.query import Answer, Query
from coretui.tui.state.selection import Selection
from coretui.tui.widgets.canvas import wrapped
from coretui.tui.widgets.grid import Grid, GridColumn

Key = TypeVar("Key")

# Longer names are cut, to leave room for the columns beside them.
_WIDEST_NAME = 40


class Part(Vertical):
    """What fills the pane below the names of its views: a list, with the texts around it.

    Each view starts with one part, and Enter may lead from that to another. The pane shows one part
    at a time and hands it the keys. The methods that `Pane` has too mean the same here.
    """

    ACTIONS: ClassVar[tuple[str, ...]] = ()
    """The pane's actions that this part answers, besides "open" and "choose"."""

    def __init__(self, pane: Pane, grid: Grid) -> None:
        super().__init__()
        self.pane = pane
        self.workspace = pane.workspace
        self.grid = grid
        self.display = False

    @property
    def showing(self) -> "Part":
        """The part that the view shows at the moment: this one, or one that it has led to."""
        return self

    @property
    def is_in_front(self) -> bool:
        """Whether this part's view is the one that the pane shows, or last showed."""
        return self.showing.display

    def keep_answered(
        self,
        name: str,
        wanted: Callable[[], Request[Answer] | None],
        of_original: bool = False,
        quiet: bool = False,
        failed: Callable[[Any, str], object] | None = None,
    ) -> Query[Answer]:
        """Return a query that starts its work only while this part's view is on screen."""
        return self.workspace.query(
            name,
            wanted,
            is_shown=lambda: self.pane.display and self.is_in_front,
            of_original=of_original,
            quiet=quiet,
            failed=failed,
        )

    def displayable(self, text: str) -> str:
        """Return a sentence with the user's text in it escaped, and its options as flags."""
        return safe(with_flags(text), self.workspace.ascii_only)

    def name_column(self, header: str, names: Sequence[str]) -> GridColumn:
        """Return a grid column of a few names, which are the user's own text."""
        shown = [safe(name, self.workspace.ascii_only) for name in names]
        width = min(_WIDEST_NAME, max(map(cell_len, shown), default=1))
        return GridColumn(header, width, shown.__getitem__, left=True, shrinks=True)

    def update(self) -> None:
        """Show the answers to hand."""

    def can(self, action: str) -> bool:
        """Return whether one of the pane's actions does anything here now."""
        return action in self.ACTIONS

    def open(self) -> None:
        """Open what is under the cursor."""

    def back(self) -> None:
        """Return to the part that led here."""

    def choose(self) -> None:
        """Ask what to compare. Only a view's first part is asked, whichever is showing."""

    def sort(self) -> None:
        """Sort by the cursor's column."""

    def turn(self, direction: int) -> None:
        """Show the next (1) or previous (-1) of the things that do not fit on screen together."""

    def selection(self) -> Selection | None:
        return None

    def for_report(self) -> Sequence[Request[object]]:
        return ()

    def exports(self) -> Sequence[Export]:
        return ()

    def text_to_copy(self) -> str:
        return ""

    def command(self) -> Command:
        raise NotImplementedError


def text_column(header: str, cells: Sequence[str]) -> GridColumn:
    """Return a grid column of numbers that are already written out."""
    return GridColumn(header, max(map(len, cells), default=1), cells.__getitem__)


def caption(title: str, meaning: str, width: int) -> list[Text]:
    """Return the lines that explain the row or the column under the cursor."""
    return wrapped(Text.assemble((title, BOLD), " ", (meaning, DIM)), width)


def tabs(titles: Mapping[Key, str], current: Key) -> Text:
    """Return some titles side by side, with that of the key `current` highlighted."""
    return Text().join(list_title(title, key == current) for key, title in titles.items())
