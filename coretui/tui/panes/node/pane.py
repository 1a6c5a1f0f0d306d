"""The Node pane, which shows why one node has its core number, and what depends on it.

From the top, it has a few lines of explanation, a drawing of the node's dependencies (the fan),
and lists of related nodes. Enter visits the node under the cursor, and Esc retraces those steps.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import ClassVar, NamedTuple

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from coretui.analysis.base import Request
from coretui.analysis.collapse import CollapseRequest
from coretui.analysis.node import Neighbourhood, NodeEffectsRequest, NodeGraphRequest, NodeRequest
from coretui.analysis.node_sets import CascadeAround
from coretui.export.content import Content
from coretui.export.graph_files import as_graph_file, graph_form_for
from coretui.export.tables import as_table, form_for
from coretui.report.fan import draw_fan
from coretui.report.neighbourhood import explain, explain_effects, neighbourhood_table
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job
from coretui.tui.exports import GRAPH_HINT, Export
from coretui.tui.keys import Key, Keyless, bind
from coretui.tui.panes.editing import EditingPane
from coretui.tui.panes.node.lists import EDGE_LISTS, EFFECT_LISTS, INSERTION, REMOVAL, NodeLists
from coretui.tui.panes.node.texts import attribute_lines, collapse_lines, title_line
from coretui.tui.state.selection import Selection
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.canvas import Canvas, wrapped
from coretui.tui.widgets.dialogs import Choice, Form, Picker, Question
from coretui.whatif.actions import Action
from coretui.whatif.edits import Edit, EditList

# The app's bars and the explanation take about this many lines. The fan gets two fifths of the
# rest, and the lists what remains.
_LINES_OF_BARS_AND_TEXT = 6
_FEWEST_LINES_FOR_FAN = 3
_LONGEST_NAME_IN_FILE_NAME = 40


class _Visit(NamedTuple):
    """A node, and where the cursor is in its lists."""

    node: int
    """Its number in the original graph, which stays valid through edits."""
    active_list: int = REMOVAL
    row: int = 0


class NodePane(EditingPane):
    """Explains the visited node, and lets the user walk from it along its dependencies."""

    # Of the bindings that share a key, `check_action` enables one at a time.
    BINDINGS: ClassVar[list[BindingType]] = [
        bind(Key.OPEN, "accept", "Remove the fewest edges that drop this node", word="accept"),
        bind(Key.OPEN, "open", "Walk to the node under the cursor"),
        bind(Key.BACK, "back", "Walk back, and finally to where you came from"),
        Binding("tab,right,l", "switch(1)", "list", tooltip="Next list"),
        Binding("shift+tab,left,h", "switch(-1)", "Previous list", show=False),
        bind(Key.REMOVE, "edit_edge('remove')", "What if this edge were removed?", "remove edge"),
        bind(
            Key.REMOVE,
            "edit_node('remove-node')",
            "What if the node under the cursor were removed?",
            word="remove node",
        ),
        bind(Key.INSERT, "edit_edge('insert')", "What if this edge were inserted?", "insert edge"),
        bind(Key.INSERT, "insert_from_node", "Insert an edge from this node to one that you name"),
        bind(Key.VIEW, "collapse", "Show the collapse: the fewest edges that drop it", "collapse"),
        bind(Key.VIEW, "drawing", "Show the drawing again", word="drawing"),
        bind(Key.ANCHOR, "edit_node('anchor')"),
        bind(Key.CHOOSE, "choose", "Choose a list, the collapse, or how new edges are sampled"),
        bind(Key.FIND, "go_to", "Go to a node by name"),
    ]
    KEYLESS: ClassVar[list[Keyless]] = [
        Keyless("edit_visited('remove-node')", "Remove the node that this pane explains"),
        Keyless("edit_visited('anchor')", "Anchor the node that this pane explains"),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._lists = NodeLists(self)
        self.grids = self._lists.grids
        self._visited = 0
        """The visited node, by its number in the original graph."""
        self._earlier_visits: list[_Visit] = []
        self._row_to_restore = 0
        """Where the cursor must go after a step back, once the list has its rows."""
        self._shows_collapse = False
        """Whether the fewest edges that drop the node are shown in place of the fan."""
        self._removal_query = self.keep_answered("node", self._wanted_removal)
        self._insertion_query = self.keep_answered("its partners", self._wanted_insertion)
        self._collapse_query = self.keep_answered("collapse", self._wanted_collapse, quiet=False)
        self._effects_query = self.keep_answered("its loss", self._wanted_effects)

    def compose(self) -> ComposeResult:
        yield Canvas(self._draw_explanation, classes="text")
        yield Canvas(self._draw_fan_or_collapse, classes="text")
        yield self._lists

    @property
    def node(self) -> int:
        """The visited node's number in the graph shown, or the first node if it was removed."""
        shown = self.workspace.in_shown([self._visited])
        return shown[0] if shown else 0

    @property
    def _is_removed(self) -> bool:
        """Whether the user's edits have taken the visited node out of the graph shown."""
        return not self.workspace.in_shown([self._visited])

    @property
    def _node_name(self) -> str:
        return self.graph.names[self.node]

    @property
    def _neighbourhood(self) -> Neighbourhood | None:
        """The fullest answer to hand. One without insertions comes first, as it is much quicker."""
        return self._insertion_query.answer or self._removal_query.answer

    def enter(self) -> None:
        """Visit the workspace's node, and forget the way back if another pane has changed it."""
        wanted = self.workspace.node
        if wanted is None:
            wanted = self.in_original(0)
        if wanted != self._visited:
            self._earlier_visits.clear()
            self._start_visit(_Visit(wanted))
        super().enter()

    def lay_out(self) -> None:
        self._lists.lay_out()

    def update(self) -> None:
        if self._is_removed:
            self._lists.show_nothing()
        else:
            self._lists.show(self._neighbourhood, self._effects_query.answer)
        self.lay_out()
        self.redraw()
        if self._row_to_restore and self.grid.row_count:
            self.grid.move_to(self._row_to_restore)
            self._row_to_restore = 0

    def current_nodes(self) -> Sequence[int]:
        return self._lists.current_nodes()

    def nodes_to_edit(self, action: Action) -> Sequence[int]:
        """Return the node under the cursor or, where the cursor is on an edge, the visited one."""
        if self.active in EDGE_LISTS:
            return [self._visited]
        return super().nodes_to_edit(action)

    def node_at_hand(self) -> Sequence[int]:
        return [self._visited]

    def text_to_copy(self) -> str:
        return super().text_to_copy() or self.workspace.original.graph.names[self._visited]

    def selection(self) -> Selection | None:
        if self._is_removed:
            return None
        name = self._node_name
        return Selection(f"the cascade around {name}", CascadeAround(name))

    def exports(self) -> Sequence[Export]:
        """Offer the neighbourhood as a table or a graph, with the effects if those are showing."""
        if self._is_removed:
            return []
        analysis = self.workspace.analysis
        name = self._node_name
        effects = self._effects_query.answer if self.active in EFFECT_LISTS else None

        def content(job: Job, path: str) -> Content:
            if graph_form_for(path):
                return as_graph_file(NodeGraphRequest(name).answer(analysis, job), path)
            neighbourhood = NodeRequest(name).answer(analysis, job)
            return as_table(neighbourhood_table(neighbourhood, effects or {}), form_for(path))

        file_name = f"node-{name[:_LONGEST_NAME_IN_FILE_NAME]}.csv"
        return [Export("this neighbourhood", file_name, content, GRAPH_HINT)]

    @property
    def has_command(self) -> bool:
        return not self._is_removed

    def shown_request(self) -> Request[object]:
        return self._wanted_collapse() or NodeRequest(self._node_name)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        """Allow each edit only where the cursor is on what it would edit."""
        if self._is_removed:
            return action in ("back", "go_to")
        has_row = bool(self.current_nodes())
        match action, parameters:
            case "collapse", _:
                return not self._shows_collapse
            case "drawing", _:
                return self._shows_collapse
            case "accept", _:
                return self._has_edges_to_accept
            case "open", _:
                return not self._has_edges_to_accept
            case "edit_edge", ("remove",):
                return has_row and self.active == REMOVAL
            case "edit_edge", ("insert",):
                return has_row and self.active == INSERTION
            case "insert_from_node", _:
                return not (has_row and self.active == INSERTION)
            case "edit_node", ("remove-node",):
                return has_row and self.active not in EDGE_LISTS
        return True

    def urgent_actions(self) -> Sequence[str]:
        edits = ["edit_edge('remove')", "edit_edge('insert')", "edit_node('remove-node')"]
        return ["accept", *edits, "switch(1)", "collapse"]

    @property
    def _has_edges_to_accept(self) -> bool:
        collapses = self._collapse_query.answer
        return collapses is not None and bool(collapses.found.cost[0])

    def action_choose(self) -> None:
        """Open the menu of what the pane can show."""
        choices: list[Choice[Callable[[], object]]] = [
            Choice(name, meaning, partial(self.activate, index))
            for index, (name, meaning) in enumerate(self._lists.names_and_meanings())
        ]
        if self._shows_collapse:
            choices.append(Choice("Drawing", "Who depends on whom", self.action_drawing))
        else:
            choices.append(
                Choice("Collapse", "The fewest edges that drop it", self.action_collapse)
            )
        choices.append(Choice("Sampling", "How many new edges are tried", self._ask_sampling))
        self.app.ask(Picker("Show", choices, start=self.active), lambda run: run())

    def _ask_sampling(self) -> None:
        from coretui.tui.app_dialogs import ask_sampling

        ask_sampling(self.app, self.workspace)

    # Walking from node to node

    def action_open(self) -> None:
        for node in self.current_nodes():
            self._walk_to(node)

    def action_go_to(self) -> None:
        """Ask for a node's name, and visit that node."""
        question = Question("Name", complete=self.graph.names.complete)
        self.app.ask(Form("Go to a node", [question], self.graph.typed_node), self._walk_to)

    def action_back(self) -> None:
        """Close the collapse, or else return to the previous node, or else leave the pane."""
        if self._shows_collapse:
            self.action_drawing()
        elif self._earlier_visits:
            self._start_visit(self._earlier_visits.pop())
            self.enter()
        else:
            self.app.call_next(self.app.run_action, "go_back")

    def _walk_to(self, node: int) -> None:
        """Visit a node of the graph shown, and remember where to come back to."""
        if self.in_original(node) != self._visited:
            self._earlier_visits.append(_Visit(self._visited, self.active, self.grid.row))
            self._start_visit(_Visit(self.in_original(node)))
            self.enter()

    def _start_visit(self, visit: _Visit) -> None:
        self._visited = visit.node
        self.workspace.node = visit.node
        self.active = visit.active_list
        self._row_to_restore = visit.row
        self._shows_collapse = False
        for grid in self.grids:
            grid.row = 0

    # Editing

    def action_edit_edge(self, action: Action) -> None:
        """Remove or insert the edge between the visited node and the one under the cursor."""
        for other in self.current_nodes():
            self.edit_by_hand(Edit(action, self.in_original(self.node), self.in_original(other)))

    def action_edit_visited(self, action: Action) -> None:
        self.edit_by_hand(Edit(action, self._visited))

    def action_collapse(self) -> None:
        """Show the fewest edges whose removal drops the node, in place of the fan."""
        self._shows_collapse = True
        self.workspace.changed()

    def action_drawing(self) -> None:
        self._shows_collapse = False
        self.workspace.changed()

    def action_accept(self) -> None:
        """Add the removal of the collapse's edges to the user's edits."""
        workspace = self.workspace
        earlier = workspace.history.edits
        edits = EditList(workspace.original.graph, earlier)
        if collapses := self._collapse_query.answer:
            for u, v in collapses.found.witness(0).tolist():
                with suppress(InputError):  # The graph before the edits may be showing.
                    edits.add("remove", self.in_original(u), self.in_original(v))
        if new_edits := edits.edits[len(earlier) :]:
            self._shows_collapse = False
            self.edit_by_hand(*new_edits)
        else:
            self.app.say("Your edits have removed these edges already.")

    # What the queries should answer

    def _wanted_removal(self) -> NodeRequest | None:
        if self._is_removed or not self.workspace.is_ready("removal"):
            return None
        return NodeRequest(self._node_name, has_insertion=False)

    def _wanted_insertion(self) -> NodeRequest | None:
        if self._is_removed or not self.workspace.is_ready("insertion"):
            return None
        return NodeRequest(self._node_name, has_insertion=True)

    def _wanted_effects(self) -> NodeEffectsRequest | None:
        return NodeEffectsRequest(self._node_name) if self._removal_query.answer else None

    def _wanted_collapse(self) -> CollapseRequest | None:
        if self._is_removed or not self._shows_collapse:
            return None
        return CollapseRequest((self._node_name,))

    # Drawing

    def _draw_explanation(self, width: int, height: int) -> list[Text]:
        if self._is_removed:
            name = self.workspace.name(self._visited, self.workspace.original.graph)
            advice = "Press b to see it before them, u to undo, or / for another node."
            return wrapped(f"{name} is removed by your edits. {advice}", width)
        neighbourhood = self._neighbourhood
        explanation = explain(neighbourhood.standing) if neighbourhood else self.placeholder()
        if effects := self._effects_query.answer:
            explanation += f" {explain_effects(effects)}"
        return [
            title_line(self.workspace, self.node, width),
            *attribute_lines(self.workspace, self.node, width, self.is_wide),
            *wrapped(explanation, width),
        ]

    def _draw_fan_or_collapse(self, width: int, height: int) -> list[Text]:
        """Draw the middle of the pane, padded to one height so that the lists stay put."""
        room = (self.app.size.height - _LINES_OF_BARS_AND_TEXT) * 2 // 5
        neighbourhood = self._neighbourhood
        lines = []
        if collapses := self._collapse_query.answer:
            lines = collapse_lines(self.workspace, collapses, width, room - 1)
        elif self._shows_collapse:
            lines = [Text(self.placeholder())]
        elif neighbourhood and room >= _FEWEST_LINES_FOR_FAN:
            lines = draw_fan(neighbourhood.standing, width, room - 1, self.workspace.ascii_only)
        padding = [Text() for _ in range(room - len(lines))]
        return [Text(), *lines, *padding]
