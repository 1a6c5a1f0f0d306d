"""The Overview pane: findings about the graph, its shells, its largest cascades, and stability."""

from collections.abc import Sequence
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical

from coretui.analysis.base import Request
from coretui.analysis.chance import QUICK_EDGES, ChanceRequest
from coretui.analysis.findings import FactsRequest
from coretui.analysis.info import InfoRequest
from coretui.analysis.node_sets import LargeCascade, NodesWhere
from coretui.analysis.overview import CascadesRequest, ShellsRequest
from coretui.analysis.stability import MORE_CURVE_COLUMNS, ResilienceRequest
from coretui.analysis.subgraph import KCoreRequest
from coretui.measures.noise_level import Noise
from coretui.report.findings import Finding, findings_of, reading_finding
from coretui.report.info import reading_facts
from coretui.report.overview import shell_table
from coretui.report.text import safe
from coretui.runtime.errors import count
from coretui.runtime.mentions import with_flags
from coretui.tui.exports import Export, graph_export, table_export
from coretui.tui.keys import Key, bind
from coretui.tui.look import DIM
from coretui.tui.messages import ListNodes, OpenCompare, OpenNode, ShowReading
from coretui.tui.panes.base import Pane, list_title, node_under_cursor, number_column
from coretui.tui.panes.overview.finding_list import FindingList
from coretui.tui.panes.overview.noise import StabilityView, noise_form
from coretui.tui.panes.overview.shell_list import shell_columns
from coretui.tui.state.selection import Selection
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.canvas import Canvas, wrapped
from coretui.tui.widgets.grid import Grid, GridColumn

# These are indices into the pane's `grids`. STABILITY is the list beside the chart.
FINDINGS, SHELLS, CASCADES, STABILITY = range(4)
_LISTS_WITHOUT_CHART = 3

# In a lower window the chart takes the place of the lists, as both would be too small to read.
_HEIGHT_FOR_CHART_AND_LISTS = 40


class OverviewPane(Pane):
    """Shows the findings above the shells and the cascades, and a chart of stability on request."""

    BINDINGS: ClassVar[list[BindingType]] = [
        bind(Key.OPEN, "open", "Go to the nodes of this finding, shell or cascade"),
        Binding("tab", "switch(1)", "list", tooltip="Next list, or the chart"),
        bind(Key.VIEW, "other_view", "Chart how the cores survive noise, or go back"),
        bind(Key.CHOOSE, "choose", "Set the noise: edges lost or added, and the runs"),
        bind(Key.BACK, "back", "Leave the chart"),
        Binding("right,l", "sideways(1)", "Next list; on the chart, more noise", show=False),
        Binding("left,h", "sideways(-1)", "Previous list; on the chart, less noise", show=False),
        Binding("shift+tab", "switch(-1)"),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._finding_list = FindingList("findings")
        self.grids = [self._finding_list, Grid(), Grid()]
        self._shells_query = self.keep_answered("shells", ShellsRequest)
        self._cascades_query = self.keep_answered("cascades", CascadesRequest)
        self._facts_query = self.keep_answered("findings", FactsRequest)
        self._asked_for_chance = False
        self._chance_query = self.keep_answered("findings by chance", self._wanted_chance)
        self._findings: list[Finding] = []
        self._stability = StabilityView(self)

    def compose(self) -> ComposeResult:
        yield self.grids[FINDINGS]
        with Horizontal(id="lists"):
            yield Vertical(Canvas(self._draw_shell_title), self.grids[SHELLS], id="shells")
            yield Vertical(Canvas(self._draw_cascade_title), self.grids[CASCADES], id="cascades")
        yield Canvas(self._draw_cascade_caption, classes="text")
        yield self._stability

    def _wanted_chance(self) -> ChanceRequest | None:
        """Shuffle once the findings are there: a small graph at once, a large one if asked."""
        is_quick = self.graph.edge_count <= QUICK_EDGES
        if self._facts_query.answer and (is_quick or self._asked_for_chance):
            return ChanceRequest()
        return None

    @property
    def _has_chart(self) -> bool:
        """Whether the chart has joined the lists that Tab visits."""
        return len(self.grids) > _LISTS_WITHOUT_CHART

    def lay_out(self) -> None:
        """Show the chart below the lists in a tall window, and else whichever is active."""
        is_tall = self.app.size.height >= _HEIGHT_FOR_CHART_AND_LISTS
        is_on_chart = self.active == STABILITY
        self._stability.display = is_on_chart or (is_tall and self._has_chart)
        for part in self.query("#findings, #lists"):
            part.display = is_tall or not is_on_chart

    def update(self) -> None:
        if self._stability.is_wanted and not self._has_chart:
            self.grids = [*self.grids, self._stability.chart.grid]
        self._stability.update()
        self.lay_out()
        self._fill_lists()

    def on_grid_moved(self) -> None:
        self.redraw()

    def on_resize(self) -> None:
        self._fill_lists()

    # Keys

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "open":
            return self.active != STABILITY
        if action == "back":
            return self.active == STABILITY
        return True

    def action_open(self) -> None:
        """Go to the nodes of the finding, shell or cascade under the cursor."""
        if self.active == FINDINGS:
            self._open_finding(self._findings[self.grid.row])
        elif self.active == SHELLS and (shells := self._shells_query.answer):
            self.post_message(ListNodes(f"core={shells.core[self.grid.row]}"))
        else:
            super().action_open()

    def _open_finding(self, finding: Finding) -> None:
        if finding.subject == "chance":
            self._open_chance()
        elif finding.node is not None:
            self.post_message(OpenNode(self.in_original(finding.node)))
        elif finding.where:
            self.post_message(ListNodes(finding.where))
        else:
            self.post_message(ShowReading())

    def _open_chance(self) -> None:
        """Shuffle the graph or, if that is done, go to the whole comparison with chance."""
        if self._wanted_chance():
            self.post_message(OpenCompare("chance"))
        else:
            self._asked_for_chance = True
            self.workspace.changed()

    def action_other_view(self) -> None:
        """Go to the chart, and have it computed if need be, or come back from it."""
        self.workspace.add_stage("stability")
        self.activate(FINDINGS if self.active == STABILITY else STABILITY)

    def action_back(self) -> None:
        self.activate(FINDINGS)

    def action_sideways(self, direction: int) -> None:
        """Move along the chart's x axis or, in a list, go to the next or the previous list."""
        if self.active == STABILITY:
            self._stability.chart.move_cursor(direction)
            self.update()
        else:
            self.activate((self.active + direction) % _LISTS_WITHOUT_CHART)

    def action_choose(self) -> None:
        """Ask for the noise, and then chart it."""
        form = noise_form(self.workspace.analysis.noise, self.graph.origin.fields)
        self.app.ask(form, self._chart_noise)

    def _chart_noise(self, noise: Noise) -> None:
        self.workspace.change_settings(noise=noise)
        self.workspace.add_stage("stability")
        self.activate(STABILITY)

    # What the app asks of the pane

    def urgent_actions(self) -> Sequence[str]:
        return ("open", "other_view", "choose")

    def shown_request(self) -> Request[object]:
        if self.active == STABILITY:
            return ResilienceRequest(self.workspace.analysis.noise, MORE_CURVE_COLUMNS)
        return InfoRequest()

    def current_nodes(self) -> Sequence[int]:
        """Return a node of the current cascade. The rows of the other lists name no node."""
        cascades = self._cascades_query.answer
        if self.active != CASCADES or not cascades:
            return ()
        return node_under_cursor(self.grid, cascades.member)

    def text_to_copy(self) -> str:
        """Return the current node's name or, with none, the facts of how the file was read."""
        if name := super().text_to_copy():
            return name
        facts = reading_facts(self.workspace.graph)
        return "\n".join(f"{label}: {with_flags(text)}" for label, text in facts)

    def selection(self) -> Selection | None:
        """Return the shell or the cascade under the cursor, if its list has the keys."""
        if self.active == SHELLS and (shells := self._shells_query.latest):
            core = shells.core[self.grid.row]
            return Selection(f"the nodes of core {core}", NodesWhere(f"core={core}"))
        if self.active == CASCADES and self.grid.row_count:
            row = self.grid.row
            words = f"cascade {row + 1} by size" if row else "the largest cascade"
            return Selection(words, LargeCascade(row))
        return None

    def exports(self) -> Sequence[Export]:
        shells = self._shells_query.answer
        if not shells:
            return ()
        analysis = self.workspace.analysis
        k = int(shells.core[self.grids[SHELLS].row])
        return [
            *self._stability.exports(),
            graph_export(
                f"the {k}-core as a graph", f"{k}-core.graphml", KCoreRequest(k), analysis
            ),
            table_export("the shell sizes", "shells.csv", lambda _: shell_table(shells)),
        ]

    # Drawing

    def _fill_lists(self) -> None:
        self._list_findings()
        self._list_shells()
        self._list_cascades()
        self.redraw()

    def _list_findings(self) -> None:
        """List the findings. Until they are computed, list only how the file was read."""
        if facts := self._facts_query.answer:
            offer = self.placeholder() if self._wanted_chance() else "Enter tests that."
            findings = findings_of(facts, self._chance_query.answer, offer)
            header = "Findings"
        else:
            findings = [reading_finding(self.graph)]
            header = f"Findings: {self.placeholder()}"
        self._findings = findings
        printable = [
            each._replace(text=self._for_screen(each.text), detail=self._for_screen(each.detail))
            for each in findings
        ]
        self._finding_list.show_findings(header, printable)

    def _for_screen(self, finding_text: str) -> str:
        """Escape a finding's text, and spell as flags any options that a warning in it names."""
        return safe(with_flags(finding_text), self.workspace.ascii_only)

    def _list_shells(self) -> None:
        shells = self._shells_query.answer
        if shells is None:
            self.grids[SHELLS].show([], 0, empty=self.placeholder())
            return
        grid_width = self.size.width * 3 // 5  # The stylesheet gives the shells this share.
        self.grids[SHELLS].show(shell_columns(shells, grid_width), len(shells.core))

    def _list_cascades(self) -> None:
        cascades = self._cascades_query.answer
        if cascades is None:
            self.grids[CASCADES].show([], 0, empty=self.placeholder())
            return
        triggers = [count(edges, "edge") for edges in cascades.edges.tolist()]
        columns = [
            number_column("size", cascades.size),
            number_column("core", cascades.core),
            GridColumn("triggers", max(map(len, triggers), default=0), triggers.__getitem__),
            self.name_column("starts at", cascades.member),
        ]
        self.grids[CASCADES].show(columns, len(cascades.size), empty="No edge drops anyone.")

    def _draw_shell_title(self, width: int, height: int) -> list[Text]:
        title = list_title("Shells", self.active == SHELLS)
        return [Text.assemble(title, ("  █ vulnerable  ░ support to spare", DIM))]

    def _draw_cascade_title(self, width: int, height: int) -> list[Text]:
        title = list_title("Largest cascades", self.active == CASCADES)
        return [Text.assemble(title, (" can overlap", DIM))]

    def _draw_cascade_caption(self, width: int, height: int) -> list[Text]:
        """Put the current row of the cascades into words, while that list has the keys."""
        cascades = self._cascades_query.answer
        if self.active != CASCADES or not cascades or not len(cascades.size):
            return []
        row = self.grid.row
        edges = int(cascades.edges[row])
        lost = "one edge" if edges == 1 else f"any one of {edges:,} edges"
        dropped = count(int(cascades.size[row]), "node")
        text = f"Losing {lost} drops {dropped} from core {cascades.core[row]}."
        return wrapped(Text(text, DIM), width)
