"""Keeps track of which pane is showing, and of the pane to which Esc leads back."""

from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from coretui.tui.panes.base import Pane

HOME_PANE = "nodes"


class PaneSwitcher:
    """Shows one pane at a time. Panes go by their names in `PANES`."""

    def __init__(self, on_switch: Callable[[], object]) -> None:
        """`on_switch` is called just before a pane is shown."""
        self.panes: dict[str, Pane] = {}
        """The mounted panes. It is empty while no graph is showing."""
        self.current = HOME_PANE
        self._on_switch = on_switch
        self._came_from: dict[str, str] = {}
        """For each pane that was reached by a link, the pane that the link was in."""

    @property
    def pane(self) -> "Pane | None":
        return self.panes.get(self.current)

    @property
    def has_way_back(self) -> bool:
        """Whether a link led to the present pane, so that Esc goes back along it."""
        return self.current in self._came_from

    def show(self, name: str) -> None:
        """Show a pane that the user chose directly. From there, Esc leads to the home pane."""
        if name in self.panes:
            self._came_from.pop(name, None)
            self._switch_to(name)

    def follow_link(self, name: str) -> None:
        """Show a pane to which the present one leads. From there, Esc comes back."""
        source = self.current
        self.show(name)
        if source != name:
            self._came_from[name] = source

    def go_back(self) -> None:
        """Show the pane whose link led to the present one, or else the home pane."""
        name = self._came_from.pop(self.current, HOME_PANE)
        if name in self.panes:
            self._switch_to(name)

    def _switch_to(self, name: str) -> None:
        self._on_switch()
        if name != self.current:
            self.panes[name].previous_pane = self.pane
        self.current = name
        for other, pane in self.panes.items():
            pane.display = other == name
        self.panes[name].enter()
