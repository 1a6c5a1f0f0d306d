"""Overview: the findings, the shells, and the largest cascades."""

from collections.abc import Callable, Sequence
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical

from coretui.analysis.findings import FactsRequest
from coretui.analysis.node_sets import LargeCascade
from coretui.analysis.overview import (
    CascadesRequest,
    ShellsRequest,
)
from coretui.analysis.subgraph import KCoreRequest
from coretui.measures.noise_level import Noise
from coretui.report.findings import Finding, findings_of, reading_finding
from coretui.report.info import reading_facts
from coretui.report.overview import shell_table
from coretui.report.text import safe
from coretui.tui.command_line import Command
from coretui.tui.exports import Export, graph_export, table_export
from coretui.tui.look import DIM, MARKED, PLAIN
from coretui.tui.messages import ListNodes, OpenNode, ShowReading
from coretui.tui.panes.base import Pane, number_field, tab_strip
from coretui.tui.panes.overview.noise import StabilityView, noise_form
from coretui.tui.state.offers import Offer
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.canvas import Canvas, wrapped
from coretui.tui.widgets.grid import Field, Grid

FINDINGS, SHELLS, CASCADES, STABILITY = range(4)
_TALL = 40


class OverviewPane(Pane):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding(
            "enter",
            "open_node",
            "open",
            tooltip="Go to the nodes of this finding, shell or cascade",
        ),
        Binding("tab", "switch(1)", "list", tooltip="Next list, or the chart"),
        Binding("N", "stability", "noise", tooltip="Chart how the cores survive noise, or go back"),
        Binding("escape", "back", "back", tooltip="Leave the chart"),
        Binding("right,l", "sideways(1)", "Next list; on the chart, more noise", show=False),
        Binding("left,h", "sideways(-1)", "Previous list; on the chart, less noise", show=False),
        Binding("shift+tab", "switch(-1)"),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.grids = [Grid("findings"), Grid(), Grid()]
        self._shells = self.keep_answered("shells", ShellsRequest)
        self._cascades = self.keep_answered("cascades", CascadesRequest)
        self._facts = self.keep_answered("findings", FactsRequest)
        self._findings: list[Finding] = []
        self.stability = StabilityView(self)

    def compose(self) -> ComposeResult:
        yield self.grids[FINDINGS]
        yield Canvas(self._draw_detail, "detail", classes="text")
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
        for part in self.query("#findings, #detail, #lists"):
            part.display = has_room or self.active != STABILITY

    def update(self) -> None:
        if "stability" in self.workspace.stages and len(self.grids) == STABILITY:
            self.grids = [*self.grids, self.stability.chart.grid]
        self.active = min(self.active, len(self.grids) - 1)
        self.stability.update()
        self.lay_out()
        self._show()

    def on_grid_moved(self) -> None:
        self.redraw()

    def on_resize(self) -> None:
        self._show()

    def current_nodes(self) -> Sequence[int]:
        if self.active != CASCADES or not (cascades := self._cascades.answer):
            return ()
        return cascades.member[self.grid.row : self.grid.row + 1].tolist()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action in ("open_node", "back"):
            return (action == "back") == (self.active == STABILITY)
        return True

    def action_open_node(self) -> None:
        if self.active == FINDINGS:
            finding = self._findings[self.grid.row]
            if finding.node is not None:
                self.post_message(OpenNode(self.in_original(finding.node)))
            else:
                self.post_message(ListNodes(finding.where) if finding.where else ShowReading())
        elif self.active == SHELLS and (shells := self._shells.answer):
            self.post_message(ListNodes(f"core={shells.core[self.grid.row]}"))
        else:
            super().action_open_node()

    def action_stability(self) -> None:
        self.workspace.add_stage("stability")
        self.activate(FINDINGS if self.active == STABILITY else STABILITY)

    def action_back(self) -> None:
        self.activate(FINDINGS)

    def edit_settings(self) -> bool:
        def adopt(noise: Noise) -> None:
            self.workspace.change_settings(noise=noise)
            self.workspace.add_stage("stability")
            self.activate(STABILITY)

        self.shell.ask(noise_form(self.workspace.analysis.noise), adopt)
        return True

    def more_commands(self) -> Sequence[tuple[str, Callable[[], object]]]:
        return [("Set the noise: edges lost, edges added and runs", self.edit_settings)]

    def command(self) -> Command:
        if self.active != STABILITY:
            return Command("info", settings=(), after=self.edits_applied)
        noise = vars(self.workspace.analysis.noise).items()
        arguments = [word for name, value in noise for word in (f"--{name}", value)]
        return Command("stability", ["--curve", *arguments], ["seed"], self.edits_applied)

    def action_sideways(self, direction: int) -> None:
        if self.active == STABILITY:
            self.stability.chart.move_cursor(direction)
            self.update()
        else:
            self.activate((self.active + direction) % STABILITY)

    def text_to_copy(self) -> str:
        facts = reading_facts(self.workspace.graph)
        return super().text_to_copy() or "\n".join(f"{label}: {text}" for label, text in facts)

    def offers(self) -> Sequence[Offer]:
        rank = self.grids[CASCADES].row
        which = f"number {rank + 1} in Overview" if rank else "the largest; Overview has more"
        return [Offer("A large cascade", which, LargeCascade(rank))]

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
        self._list_findings()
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

    def _list_findings(self) -> None:
        facts, ascii_only = self._facts.answer, self.workspace.ascii_only
        self._findings = found = findings_of(facts) if facts else [reading_finding(self.graph)]
        field = Field(
            "Findings" if facts else f"Findings: {self.placeholder()}",
            max(10, self.size.width - 3),
            lambda row: safe(found[row].text, ascii_only),
            left=True,
            shrinks=True,
            colour=lambda row: MARKED if found[row].is_alarming else PLAIN,
        )
        self.grids[FINDINGS].styles.height = max(5, len(found)) + 1
        self.grids[FINDINGS].show([field], len(found))

    def _list_shells(self) -> None:
        found, grid = self._shells.answer, self.grids[SHELLS]
        if found is None:
            grid.show([], 0, empty=self.placeholder())
            return
        core, sizes, vulnerable = found
        fields = [
            number_field("core", core),
            number_field("nodes", sizes),
            Field(
                "vuln.", 5, lambda row: f"{vulnerable[row] / sizes[row]:.0%}" if core[row] else ""
            ),
        ]
        taken = sum(max(field.width, len(field.header)) + 1 for field in fields)
        room = max(4, self.size.width * 3 // 5 - taken - 3)
        scale = room / sizes.max()

        def bar(row: int) -> str:
            if not core[row]:
                return "no edges"
            length = max(1, round(sizes[row] * scale))
            solid = round(length * vulnerable[row] / sizes[row])
            return "█" * solid + "░" * (length - solid)

        grid.show([*fields, Field("", room, bar, left=True, is_picture=True)], len(core))

    def _draw_shell_title(self, width: int, height: int) -> list[Text]:
        title = tab_strip(["Shells"], 0 if self.active == SHELLS else None)
        return [Text.assemble(title, ("  █ vulnerable  ░ support to spare", DIM))]

    def _draw_cascade_title(self, width: int, height: int) -> list[Text]:
        return [tab_strip(["Largest cascades"], 0 if self.active == CASCADES else None)]

    def _draw_detail(self, width: int, height: int) -> list[Text]:
        """Always as tall, so that the lists stay put."""
        row, room = self.grids[FINDINGS].row, 3 if self.app.size.height >= 20 else 0
        detail = self._findings[row].detail if row < len(self._findings) else ""
        lines = wrapped(Text(safe(detail, self.workspace.ascii_only), DIM), width)
        return [*lines, *[Text()] * room][:room]
