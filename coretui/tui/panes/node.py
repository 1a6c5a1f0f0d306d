"""Node: why one node has its core number, and what hangs on it."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import ClassVar

import numpy as np
from rich.cells import cell_len
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal, Vertical

from coretui.analysis.collapse import CollapseRequest, Collapses
from coretui.analysis.columns import ATTRIBUTES
from coretui.analysis.node import Neighbourhood, NodeEffectsRequest, NodeGraphRequest, NodeRequest
from coretui.export.content import Content
from coretui.export.graph_files import as_graph_file, is_graph_file
from coretui.export.tables import as_table, form_for
from coretui.measures.ego import Ties
from coretui.report.collapse import explain_collapse
from coretui.report.columns import attribute_facts
from coretui.report.fan import draw_fan
from coretui.report.neighbourhood import (
    effect_words,
    explain,
    explain_effects,
    neighbourhood_table,
    trials_title,
)
from coretui.report.plain_columns import plain_titles, plain_value
from coretui.report.text import fit
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.tui.command_line import Command
from coretui.tui.exports import GRAPH_HINT, Export
from coretui.tui.look import BOLD, DIM
from coretui.tui.messages import ShowPane
from coretui.tui.panes.base import number_field, tab_strip
from coretui.tui.panes.editing import NODE_KEYS, EditingPane
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.canvas import Canvas, wrapped
from coretui.tui.widgets.dialogs import Form, Question
from coretui.tui.widgets.grid import Field, Grid
from coretui.whatif.actions import Action
from coretui.whatif.edits import Edit, EditList

REMOVAL, INSERTION, FALLEN, KNOCKOUT, ANCHOR = range(5)
_NO_NODES = np.empty(0, np.int32)
_GAP = "    "
# The story gives the core number; the others say little without their companions.
_NOT_IN_TITLE = ("core", "optimal", "mean_core", "low", "high")


class NodePane(EditingPane):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "open_node", "open", tooltip="Walk to the node under the cursor"),
        Binding(
            "escape,backspace",
            "back",
            "back",
            tooltip="Walk back, and finally to where you came from",
        ),
        Binding("tab,right,l", "switch(1)", "list", tooltip="Next list"),
        Binding("shift+tab,left,h", "switch(-1)", "Previous list", show=False),
        Binding("R", "edit('remove')", "cut", tooltip="What-if: remove the edge to this neighbour"),
        Binding("I", "edit('insert')", "join", tooltip="What-if: insert an edge to this partner"),
        Binding("C", "collapse", "collapse", tooltip="Find the fewest edges that drop this node"),
        Binding("T", "take", "take", tooltip="Take those edges as your own edits"),
        *NODE_KEYS,
        Binding("slash", "go_to", "find", tooltip="Go to a node by name"),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.grids = [Grid() for _ in range(ANCHOR + 1)]
        self._visited = 0
        """By its number in the original graph, as on the trail."""
        self._listed: list[Array] = [_NO_NODES] * len(self.grids)
        self._trail: list[tuple[int, int, int]] = []
        """The node, list and row at each step walked."""
        self._row_to_restore = 0
        self._shows_collapse = False
        self._removal = self.keep_answered("node", partial(self._wanted_node, "removal"))
        self._whole = self.keep_answered("its partners", partial(self._wanted_node, "insertion"))
        self._collapse = self.keep_answered("collapse", self._wanted_collapse, quiet=False)
        self._effects = self.keep_answered("its loss", self._wanted_effects)
        self._columns = [
            Vertical(
                Canvas(partial(self._draw_titles, index)),
                grid,
                classes="short" * (index >= KNOCKOUT),
            )
            for index, grid in enumerate(self.grids)
        ]

    def compose(self) -> ComposeResult:
        yield Canvas(self._draw_story, classes="text")
        yield Canvas(self._draw_fan, classes="text")
        yield Horizontal(*self._columns)

    def enter(self) -> None:
        wanted = self.workspace.node or 0
        if wanted != self._visited:
            self._trail.clear()
            self._visit(wanted, REMOVAL)
        super().enter()

    def lay_out(self) -> None:
        for index, column in enumerate(self._columns):
            column.display = self.is_wide or index == self.active

    @property
    def node(self) -> int:
        """Once it is removed, the first that is left."""
        return next(iter(self.workspace.in_shown([self._visited])), 0)

    def nodes_to_edit(self, action: Action) -> Sequence[int]:
        return [self.in_original(self.node)]

    @property
    def around(self) -> Neighbourhood | None:
        """The removal side shows at once; the insertion side follows."""
        return self._whole.answer or self._removal.answer

    def update(self) -> None:
        self._show()
        if self._row_to_restore and self.grid.row_count:
            self.grid.move_to(self._row_to_restore)
            self._row_to_restore = 0

    def current_nodes(self) -> Sequence[int]:
        return self._listed[self.active][self.grid.row : self.grid.row + 1].tolist()

    def text_to_copy(self) -> str:
        return super().text_to_copy() or self.workspace.graph.names[self.node]

    def exports(self) -> Sequence[Export]:
        analysis, name = self.workspace.analysis, self.workspace.graph.names[self.node]

        effects = (self.active >= KNOCKOUT and self._effects.answer) or {}

        def content(job: Job, path: str) -> Content:
            if is_graph_file(path):
                return as_graph_file(NodeGraphRequest(name).answer(analysis, job), path)
            around = NodeRequest(name).answer(analysis, job)
            return as_table(neighbourhood_table(around, effects), form_for(path))

        return [Export("this neighbourhood", f"node-{name[:40]}.csv", content, GRAPH_HINT)]

    def command(self) -> Command:
        name = "collapse" if self._shows_collapse else "node"
        command = Command(name, [self.graph.names[self.node]], after=self.edits_applied)
        return command._replace(settings=()) if self._shows_collapse else command

    def action_open_node(self) -> None:
        for node in self.current_nodes():
            self._walk_to(node)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "edit":
            return self.active == (REMOVAL if parameters == ("remove",) else INSERTION)
        if action == "take":
            return bool((collapse := self._collapse.answer) and collapse.found.cost[0])
        return bool(super().check_action(action, parameters))

    def action_collapse(self) -> None:
        self._shows_collapse = not self._shows_collapse
        self.workspace.changed()

    def action_take(self) -> None:
        workspace = self.workspace
        edits = EditList(workspace.original.graph, workspace.history.edits)
        collapse = self._collapse.answer
        for u, v in collapse.found.witness(0).tolist() if collapse else ():
            with suppress(InputError):  # An earlier edit has removed it already.
                edits.add("remove", self.in_original(u), self.in_original(v))
        workspace.history.set_edits(edits.edits)
        workspace.changed()
        self.post_message(ShowPane("whatif"))

    def action_edit(self, action: Action) -> None:
        for other in self.current_nodes():
            self.edit_by_hand(Edit(action, self.in_original(self.node), self.in_original(other)))

    def action_go_to(self) -> None:
        graph = self.workspace.graph
        question = Question("Name", complete=graph.names.complete)
        self.shell.ask(Form("Go to a node", [question], graph.typed_node), self._walk_to)

    def action_back(self) -> None:
        if self._shows_collapse:
            self.action_collapse()
            return
        if not self._trail:
            self.app.call_next(self.app.run_action, "go_back")
            return
        self._visit(*self._trail.pop())
        super().enter()

    def _walk_to(self, node: int) -> None:
        if node != self.node:
            self._trail.append((self._visited, self.active, self.grid.row))
            self._visit(self.in_original(node), REMOVAL)
            super().enter()

    def _visit(self, node: int, active: int, row: int = 0) -> None:
        self._visited = self.workspace.node = node
        self.active, self._row_to_restore, self._shows_collapse = active, row, False
        for grid in self.grids:
            grid.row = 0

    def _wanted_node(self, stage: str) -> NodeRequest | None:
        name = self.workspace.graph.names[self.node]
        return NodeRequest(name, stage == "insertion") if self.workspace.is_ready(stage) else None

    def _wanted_effects(self) -> NodeEffectsRequest | None:
        return NodeEffectsRequest(self.graph.names[self.node]) if self._removal.answer else None

    def _wanted_collapse(self) -> CollapseRequest | None:
        name = self.workspace.graph.names[self.node]
        return CollapseRequest((name,)) if self._shows_collapse else None

    def _show(self) -> None:
        around = self.around
        self._list_ties(
            REMOVAL, around.standing.removal if around else None, "if cut, then", "drop"
        )
        self._list_ties(INSERTION, around.insertion if around else None, "if joined, then", "rise")
        self._listed[FALLEN] = fallen = around.fallen if around else _NO_NODES
        corona = around.corona_size if around else 0
        part = Field(
            "part", 13, lambda row: "corona" if row < corona else "falls with it", left=True
        )
        empty = "No edge of this node drops anyone." if around else self.placeholder()
        self.grids[FALLEN].show(
            [*self._node_fields("node", fallen), part], len(fallen), empty=empty
        )
        effects = self._effects.answer
        for index, kind, verb in ((KNOCKOUT, "knockout", "drop"), (ANCHOR, "anchor_gain", "rise")):
            self._listed[index] = moved = effects[kind] if effects and around else _NO_NODES
            empty = f"Nobody would {verb}." if effects else self.placeholder()
            self.grids[index].show(
                self._node_fields(f"would {verb}", moved), len(moved), empty=empty
            )
        self.lay_out()
        self.redraw()

    def _list_ties(self, index: int, ties: Ties | None, header: str, verb: str) -> None:
        self._listed[index] = _NO_NODES if ties is None else ties.others
        if ties is None:
            self.grids[index].show([], 0, empty=self.placeholder())
            return
        name, core = self._node_fields(
            "partner" if index == INSERTION else "neighbour", ties.others
        )
        fields = [
            name,
            Field(header, 15, lambda row: effect_words(ties, row, verb), left=True),
            number_field("in all", ties.cascade),
            *([_trials_field(ties)] if index == INSERTION else []),
            core,
        ]
        empty = "No edge tried raises anyone." if index == INSERTION else "It has no neighbours."
        self.grids[index].show(fields, len(ties.others), empty=empty)

    def _node_fields(self, header: str, nodes: Array) -> list[Field]:
        core = self.around.standing.core[nodes] if self.around else nodes
        return [self.name_field(header, nodes), number_field("its core", core)]

    def _draw_titles(self, index: int, width: int, height: int) -> list[Text]:
        around = self.around
        is_own = not around or around.is_own_corona
        names = (
            "Edges",
            "Sampled edges" if self.workspace.is_sampled else "New edges",
            "Corona" if is_own else "Cascade",
            "Knockout",
            "Anchor",
        )
        titles = [
            f"{name} ({len(nodes):,})" for name, nodes in zip(names, self._listed, strict=True)
        ]
        if self.is_wide:
            return [tab_strip([titles[index]], 0 if index == self.active else None)]
        return [tab_strip(titles, self.active)]

    def _draw_story(self, width: int, height: int) -> list[Text]:
        workspace, node = self.workspace, self.node
        analysis = workspace.analysis
        title = Text(fit(workspace.name(node), width // 2), BOLD)
        for column in workspace.columns:
            is_left_out = column.name in _NOT_IN_TITLE or column.stage == ATTRIBUTES
            if not is_left_out and (values := column.peek(analysis)) is not None:
                value = plain_value(column, values[node].item())
                is_sampled = column.stage == "insertion" and workspace.is_sampled
                fact = f" · {plain_titles(column)[0]} {'~' * is_sampled}{value}"
                if title.cell_len + len(fact) <= width and (self.is_wide or "_star" not in fact):
                    title.append(fact, "not bold dim")
        story = explain(self.around.standing) if self.around else self.placeholder()
        facts = attribute_facts(workspace.graph, node)
        own = Text("  ").join(
            Text.assemble((self._short(name) + " ", DIM), self._short(text)) for name, text in facts
        )
        own_lines = wrapped(own, width)[: 2 if self.is_wide else 1] if facts else []
        if effects := self._effects.answer:
            story += f" {explain_effects(effects)}"
        return [title, *own_lines, *wrapped(story, width)]

    def _short(self, text: str) -> str:
        return fit(text, 40, self.workspace.ascii_only)

    def _draw_fan(self, width: int, height: int) -> list[Text]:
        """Always as tall, so that the lists stay put while one walks."""
        room, around = (self.app.size.height - 6) * 2 // 5, self.around
        lines = []
        if found := self._collapse.answer:
            lines = self._describe_collapse(found, width, max(2, room - 1))
        elif around and room >= 3:
            ascii_only = self.workspace.ascii_only
            lines = draw_fan(around.standing, width, room - 1, ascii_only)
        return [Text(), *lines, *[Text()] * (room - len(lines))]

    def _describe_collapse(self, collapses: Collapses, width: int, height: int) -> list[Text]:
        workspace = self.workspace
        lines = wrapped(Text(explain_collapse(collapses, 0), BOLD), width)
        edges = [
            " - ".join(fit(workspace.name(end), 24) for end in edge)
            for edge in collapses.found.witness(0)
        ]
        listed: list[Text] = []
        for edge in edges:  # Wrapping at spaces would part an edge's ends.
            if listed and listed[-1].cell_len + len(_GAP) + cell_len(edge) <= width - 2:
                listed[-1].append(_GAP + edge)
            else:
                listed.append(Text(edge))
        room = max(1, height - len(lines) - 1)
        if len(listed) > room:
            listed[room - 1 :] = [Text("… and more")]
        send = f"T takes {'it' if len(edges) == 1 else 'them'} as your edits; "
        hint = send * bool(edges) + "C shows the drawing again."
        return [*lines, *(Text.assemble("  ", line) for line in listed), Text(hint, DIM)]


def _trials_field(ties: Ties) -> Field:
    return Field(
        trials_title(ties), 6, lambda row: f"{ties.trials[row]:.4f}".rstrip("0").rstrip(".")
    )
