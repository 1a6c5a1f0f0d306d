"""The Compare pane, which sets the graph's cores beside something else.

It has three views: groups of nodes beside each other, versions of the graph beside each other, and
the graph beside shuffled copies. Each is made of `Part`s, to which the pane hands its keys.
"""

from collections.abc import Sequence
from typing import ClassVar

from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from coretui.analysis.base import Request
from coretui.analysis.command import Command
from coretui.tui.exports import Export
from coretui.tui.keys import Key, Keyless, bind
from coretui.tui.look import DIM
from coretui.tui.panes.base import Pane
from coretui.tui.panes.catalogue import COMPARE_VIEWS, CompareView
from coretui.tui.panes.compare.chance import ChanceView
from coretui.tui.panes.compare.groups import GroupsView
from coretui.tui.panes.compare.part import Part, tabs
from coretui.tui.panes.compare.versions import VersionsView
from coretui.tui.state.selection import Selection
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.canvas import Canvas

_VIEW_TITLES = {view: view.title() for view in COMPARE_VIEWS}
_ACTIONS_OF_PARTS = ("back", "sort", "turn", "switch_list")


class ComparePane(Pane):
    """Shows one of three views: groups, versions or chance."""

    BINDINGS: ClassVar[list[BindingType]] = [
        bind(Key.BACK, "back", "Back to the table"),
        bind(Key.VIEW, "next_view", "The next view: groups, versions or chance"),
        bind(Key.OPEN, "open", "List this row's nodes (← → switch lists); open a node"),
        bind(Key.CHOOSE, "choose", "Choose the groups, the versions or the runs of chance"),
        bind(Key.SORT, "sort", "Sort the groups by this column; again to reverse"),
        Binding(
            "right,l", "switch_list(1)", "next list", tooltip="Next list: entered, left, rose, fell"
        ),
        Binding("left,h", "switch_list(-1)"),
        Binding("tab", "turn(1)", "more", tooltip="More findings, the chart, or the next list"),
        Binding("shift+tab", "turn(-1)"),
    ]
    KEYLESS: ClassVar[list[Keyless]] = [
        *(
            Keyless(f"show_view('{view}')", f"{_VIEW_TITLES[view]}. {question}")
            for view, question in COMPARE_VIEWS.items()
        ),
        Keyless("choose_in('groups')", "Choose what to group the nodes by"),
        Keyless("choose_in('versions')", "Choose periods, values, filters, files or edits"),
        Keyless("choose_in('chance')", "Set the runs and seed for chance"),
        Keyless("list_above_chance", "List the nodes furthest above chance"),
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
    def _view(self) -> Part:
        """The first part of the present view, which may have led on to another."""
        return self._views[self.workspace.compare_view]

    @property
    def part(self) -> Part:
        """The part that is showing."""
        return self._view.showing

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

    def selection(self) -> Selection | None:
        return self.part.selection()

    def for_report(self) -> Sequence[Request[object]]:
        """Return what the user has seen in each of the views, not only in the present one."""
        requests: list[Request[object]] = []
        for view in self._views.values():
            requests += view.for_report()
        return requests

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
        return ("switch_list(1)", "next_view", "open", "choose", "turn(1)")

    # Keys and the mouse

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "choose":
            return self.part is not self._versions.menu
        return action not in _ACTIONS_OF_PARTS or self.part.can(action)

    def action_next_view(self) -> None:
        views = list(COMPARE_VIEWS)
        following = (views.index(self.workspace.compare_view) + 1) % len(views)
        self.action_show_view(views[following])

    def action_open(self) -> None:
        self.part.open()

    def action_back(self) -> None:
        self.part.back()

    def action_choose(self) -> None:
        self._view.choose()

    def action_choose_in(self, view: CompareView) -> None:
        self.action_show_view(view)
        self.action_choose()

    def action_list_above_chance(self) -> None:
        self.action_show_view("chance")
        self._chance.open()

    def action_sort(self) -> None:
        self.part.sort()

    def action_turn(self, direction: int) -> None:
        self.part.turn(direction)

    def action_switch_list(self, direction: int) -> None:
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
                self.action_show_view(view)
                return

    def action_show_view(self, view: CompareView) -> None:
        self.workspace.compare_view = view
        self.app.clear_notifications()
        self.enter()
