"""The Compare pane, which sets the graph's cores beside something else.

It has three views: groups of nodes beside each other, versions of the graph beside each other, and
the graph beside shuffled copies. Each is made of `Part`s, to which the pane hands its keys.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import ClassVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from coretui.analysis.command import Command
from coretui.tui.exports import Export
from coretui.tui.look import DIM
from coretui.tui.panes.base import PaletteCommand, Pane
from coretui.tui.panes.catalogue import COMPARE_VIEWS, CompareView
from coretui.tui.panes.compare.chance import ChanceView
from coretui.tui.panes.compare.groups import GroupsView
from coretui.tui.panes.compare.part import Part, tabs
from coretui.tui.panes.compare.versions import VersionsView
from coretui.tui.state.offers import Offer
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.canvas import Canvas

_VIEW_TITLES = {view: view.title() for view in COMPARE_VIEWS}
_ACTIONS_OF_PARTS = ("back", "choose", "sort", "turn")


class ComparePane(Pane):
    """Shows one of three views: groups, versions or chance."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape,backspace", "back", "back", tooltip="Back to the table"),
        Binding("v", "next_view", "view", tooltip="The next view: groups, versions or chance"),
        Binding("enter", "open", "open", tooltip="List the nodes behind this row; open a node"),
        Binding("c", "choose", "choose", tooltip="Choose what to group by, or which versions"),
        Binding("s", "sort", "sort", tooltip="Sort the groups by this column; again to reverse"),
        Binding("tab", "turn(1)", "more", tooltip="More findings, the chart, or the next list"),
        Binding("shift+tab", "turn(-1)"),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._groups = GroupsView(self)
        self._versions = VersionsView(self)
        self._chance = ChanceView(self)
        self._views: dict[CompareView, Part] = {
            "groups": self._groups,
            "versions": self._versions,
            "chance": self._chance,
        }
        self._parts = [
            self._groups,
            self._versions,
            self._versions.menu,
            self._versions.movers,
            self._chance,
            self._chance.nodes,
        ]
        self._view_line = Canvas(self._draw_view_line, classes="line")
        self.lay_out()

    def compose(self) -> ComposeResult:
        yield self._view_line
        yield from self._parts

    @property
    def part(self) -> Part:
        """The part that is showing."""
        return self._views[self.workspace.compare_view].showing

    # Showing the present part

    def enter(self) -> None:
        self.lay_out()  # Queries start only for a part that is displayed.
        super().enter()

    def lay_out(self) -> None:
        showing = self.part
        self.grids = [showing.grid]
        for part in self._parts:
            part.display = part is showing

    def update(self) -> None:
        if self.grid is not self.part.grid:
            self.enter()
            return
        self.part.update()
        self.redraw()

    def tick(self) -> None:
        if self.part in (self._versions, self._chance):
            self.update()

    def _draw_view_line(self, width: int, height: int) -> list[Text]:
        view = self.workspace.compare_view
        line = tabs(_VIEW_TITLES, view)
        question = f"  {COMPARE_VIEWS[view]}"
        if len(line) + len(question) > width:
            question = "  v shows the next view."
        return [line.append(question, DIM)]

    # What the app asks of the pane

    def offers(self) -> Sequence[Offer]:
        return self._groups.offers()

    def exports(self) -> Sequence[Export]:
        return self.part.exports()

    def text_to_copy(self) -> str:
        return self.part.text_to_copy()

    @property
    def has_command(self) -> bool:
        return self.part is not self._versions.menu

    def command(self) -> Command:
        return self.part.command()

    def urgent_actions(self) -> Sequence[str]:
        return ("next_view", "open", "choose", "turn(1)")

    def edit_settings(self) -> bool:
        if self.workspace.compare_view != "chance":
            return False
        self._chance.ask_runs()
        return True

    def more_commands(self) -> Sequence[PaletteCommand]:
        def in_view(view: CompareView, run: Callable[[], object]) -> None:
            self._show_view(view)
            run()

        views = [
            (f"{_VIEW_TITLES[view]}. {question}", partial(self._show_view, view))
            for view, question in COMPARE_VIEWS.items()
        ]
        choose_versions = partial(in_view, "versions", self._versions.choose)
        return [
            *views,
            ("Choose periods, values, filters, files or edits", choose_versions),
            ("List the nodes furthest above chance", partial(in_view, "chance", self._chance.open)),
            ("Set the runs and seed for chance", partial(in_view, "chance", self._chance.ask_runs)),
        ]

    # Keys and the mouse

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action not in _ACTIONS_OF_PARTS or self.part.can(action)

    def action_next_view(self) -> None:
        views = list(COMPARE_VIEWS)
        following = (views.index(self.workspace.compare_view) + 1) % len(views)
        self._show_view(views[following])

    def action_open(self) -> None:
        self.part.open()

    def action_back(self) -> None:
        self.part.back()

    def action_choose(self) -> None:
        self.part.choose()

    def action_sort(self) -> None:
        self.part.sort()

    def action_turn(self, direction: int) -> None:
        self.part.turn(direction)

    def on_grid_header_clicked(self) -> None:
        self.part.sort()

    def on_grid_moved(self) -> None:
        self.redraw()

    def on_click(self, event: events.Click) -> None:
        """Show the view whose name was clicked."""
        if event.widget is not self._view_line:
            return
        title_end = 0
        for view, title in _VIEW_TITLES.items():
            title_end += len(f" {title} ")
            if event.x < title_end:
                self._show_view(view)
                return

    def _show_view(self, view: CompareView) -> None:
        self.workspace.compare_view = view
        self.app.clear_notifications()
        self.enter()
