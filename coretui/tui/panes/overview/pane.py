"""Overview: what was read, the shells, and the largest cascades."""

from collections.abc import Sequence
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical

from coretui.analysis.overview import (
    CascadesRequest,
    PiecesRequest,
    ShellsRequest,
    StrengthTestRequest,
)
from coretui.analysis.subgraph import KCoreRequest
from coretui.measures.noise_level import Noise
from coretui.report.info import reading_facts
from coretui.report.overview import core_strength_verdict, describe_pieces, shell_table
from coretui.report.text import safe
from coretui.tui.exports import Export, graph_export, table_export
from coretui.tui.look import ALARM, BOLD, DIM, PLAIN
from coretui.tui.messages import ListNodes
from coretui.tui.panes.base import Pane, number_field, tab_strip
from coretui.tui.panes.overview.noise import StabilityView, noise_form
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.canvas import Canvas, wrapped
from coretui.tui.widgets.grid import Field, Grid

SHELLS, CASCADES, STABILITY = range(3)
_LABEL_WIDTH = 15
_TALL = 40


class OverviewPane(Pane):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(
            "enter", "open_node", "open", tooltip="List this shell in Nodes, or open a cascade"
        ),
        Binding("tab", "switch(1)", "list", tooltip="Next list, or the chart"),
        Binding("N", "stability", "noise", tooltip="Chart how the cores survive noise, or go back"),
        Binding("p", "noise", "rates", tooltip="Set the noise: edges lost, edges added and runs"),
        Binding("right,l", "sideways(1)", "Next list; on the chart, more noise", show=False),
        Binding("left,h", "sideways(-1)", "Previous list; on the chart, less noise", show=False),
        Binding("shift+tab", "switch(-1)"),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.grids = [Grid(), Grid()]
        self._shells = self.keep_answered("shells", ShellsRequest)
        self._pieces = self.keep_answered("components", PiecesRequest)
        self._cascades = self.keep_answered("cascades", CascadesRequest)
        self._strength_test = self.keep_answered("Core Strength", StrengthTestRequest)
        self.stability = StabilityView(self)

    def compose(self) -> ComposeResult:
        yield Canvas(self._draw_facts, "facts", classes="text")
        with Horizontal(id="lists"):
            yield Vertical(Canvas(self._draw_shell_title), self.grids[SHELLS], id="shells")
            yield Vertical(Canvas(self._draw_cascade_title), self.grids[CASCADES], id="cascades")
        yield self.stability

    def lay_out(self) -> None:
        """A small window shows the chart in place of all the rest."""
        has_room = self.app.size.height >= _TALL
        self.stability.display = self.active == STABILITY or (
            has_room and len(self.grids) > STABILITY
        )
        for part in self.query("#facts, #lists"):
            part.display = has_room or self.active != STABILITY

    def update(self) -> None:
        if "stability" in self.workspace.stages and len(self.grids) == STABILITY:
            self.grids = [*self.grids, self.stability.chart.grid]
            self.active = STABILITY
        self.stability.update()
        self.lay_out()
        self._show()

    def on_resize(self) -> None:
        self._show()

    def current_nodes(self) -> Sequence[int]:
        if self.active != CASCADES or not (cascades := self._cascades.answer):
            return ()
        return cascades.member[self.grid.row : self.grid.row + 1].tolist()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "open_node" or self.active != STABILITY

    def action_open_node(self) -> None:
        if self.active == SHELLS and (shells := self._shells.answer):
            self.post_message(ListNodes(f"core={shells.core[self.grid.row]}"))
        else:
            super().action_open_node()

    def action_stability(self) -> None:
        goes_back = self.active == STABILITY
        self.workspace.add_stage("stability")
        self.activate(SHELLS if goes_back else STABILITY)

    def action_noise(self) -> None:
        def adopt(noise: Noise) -> None:
            self.workspace.change_settings(noise=noise)
            self.workspace.add_stage("stability")
            self.activate(STABILITY)

        self.shell.ask(noise_form(self.workspace.analysis.noise), adopt)

    def action_sideways(self, direction: int) -> None:
        if self.active == STABILITY:
            self.stability.chart.move_cursor(direction)
            self.update()
        else:
            self.activate(1 - self.active)

    def text_to_copy(self) -> str:
        facts = reading_facts(self.workspace.graph)
        return super().text_to_copy() or "\n".join(f"{label}: {text}" for label, text in facts)

    def exports(self) -> Sequence[Export]:
        if not (shells := self._shells.answer):
            return ()
        analysis, k = self.workspace.analysis, int(shells.core[self.grids[SHELLS].row])
        return [
            *self.stability.exports(),
            graph_export(
                f"the {k}-core as a graph", f"{k}-core.graphml", KCoreRequest(k), analysis
            ),
            table_export("the shell sizes", "shells.csv", lambda _: shell_table(shells)),
        ]

    def _show(self) -> None:
        self._list_shells()
        found, grid = self._cascades.answer, self.grids[CASCADES]
        if found is None:
            grid.show([], 0, empty=self.placeholder())
        else:
            fields = [
                number_field("drop", found.size),
                number_field("core", found.core),
                number_field("edges", found.edges),
                self.name_field("around", found.member),
            ]
            grid.show(fields, len(found.size), empty="No edge drops anyone.")
        self.redraw()

    def _list_shells(self) -> None:
        found, grid = self._shells.answer, self.grids[SHELLS]
        if found is None:
            grid.show([], 0, empty=self.placeholder())
            return
        core, sizes, vulnerable = found
        fields = [
            number_field("core", core),
            number_field("nodes", sizes),
            Field("vuln.", 5, lambda row: f"{100 * vulnerable[row] / sizes[row]:.0f}%"),
        ]
        taken = sum(max(field.width, len(field.header)) + 1 for field in fields)
        room = max(4, self.size.width * 3 // 5 - taken - 3)
        scale = room / sizes.max()

        def bar(row: int) -> str:
            length = max(1, round(sizes[row] * scale))
            solid = round(length * vulnerable[row] / sizes[row])
            return "█" * solid + "░" * (length - solid)

        grid.show([*fields, Field("", room, bar, left=True)], len(core))

    def _draw_shell_title(self, width: int, height: int) -> list[Text]:
        title = tab_strip(["Shells"], 0 if self.active == SHELLS else None)
        return [Text.assemble(title, ("  █ vulnerable  ░ support to spare", DIM))]

    def _draw_cascade_title(self, width: int, height: int) -> list[Text]:
        return [tab_strip(["Largest cascades"], 0 if self.active == CASCADES else None)]

    def _draw_facts(self, width: int, height: int) -> list[Text]:
        facts = reading_facts(self.workspace.original.graph)
        how = [fact for fact in facts if fact[0] not in ("file", "simplified", "warning")]
        read_as = "; ".join(
            text if label == "format" else f"{label}: {text}" for label, text in how
        )
        rows = [
            ("Read as", read_as),
            *((label.title(), text) for label, text in facts if label in ("simplified", "warning")),
            ("Components", describe_pieces(pieces) if (pieces := self._pieces.answer) else "…"),
            (
                "Core Strength",
                core_strength_verdict(test) if (test := self._strength_test.answer) else "…",
            ),
        ]
        lines = []
        for label, text in rows:
            shown = Text(
                safe(text, self.workspace.ascii_only), ALARM if label == "Warning" else PLAIN
            )
            for index, line in enumerate(wrapped(shown, width - _LABEL_WIDTH)):
                lines.append(
                    Text.assemble((("" if index else label).ljust(_LABEL_WIDTH), BOLD), line)
                )
        return [*lines[: max(3, self.app.size.height // 2 - 2)], Text()]
