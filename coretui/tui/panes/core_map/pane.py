"""Map: the connected k-cores as a skyline, and the nodes of any of them in rings."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from coretui.analysis.core_map import MapRequest, PieceRequest, RingsRequest
from coretui.analysis.node_sets import CascadeAround, ListedNodes, NodesWhere
from coretui.export.content import Content
from coretui.export.map_figures import as_map_figure
from coretui.measures.core_tree import WHOLE
from coretui.report.core_map import (
    describe_piece,
    map_table,
    name_members,
    piece_filter,
    piece_title,
)
from coretui.report.skyline_text import LIT
from coretui.report.text import fit
from coretui.runtime.errors import count
from coretui.runtime.job import Job
from coretui.tui.command_line import Command
from coretui.tui.exports import Export, graph_export, table_export
from coretui.tui.look import BOLD, DIM, MARKED
from coretui.tui.messages import ListNodes
from coretui.tui.panes.base import Pane
from coretui.tui.panes.core_map.pictures import Look, RingsPicture, SkylinePicture
from coretui.tui.panes.core_map.walking import MOVES
from coretui.tui.state.offers import Offer
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.canvas import Canvas
from coretui.tui.widgets.dialogs import Choice, Picker

_MARKED = "The marked nodes"
_NOTHING = Offer("Nothing", "")


class _Picture(Canvas, can_focus=True):
    def on_resize(self) -> None:
        if isinstance(self.parent, Pane):
            self.parent.workspace.changed()


class MapPane(Pane):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "open_node", "open", tooltip="List this piece's nodes"),
        Binding("v", "other_view", "view", tooltip="This piece's nodes in rings, or the skyline"),
        Binding("asterisk", "choose", "light up", tooltip="Choose a set of nodes to light up"),
        Binding("escape", "back", "back", tooltip="Back to the skyline"),
        Binding("up,k", "walk('up')", "The largest piece inside this one", show=False),
        Binding("down,j", "walk('down')", "The piece that this one stands on", show=False),
        Binding("right,l", "walk('right')", "The next peak or island", show=False),
        Binding("left,h", "walk('left')", "The previous peak or island", show=False),
        Binding("pageup,G,end", "walk('top')", "The top of this tower", show=False),
        Binding("pagedown", "walk('foot')", "The foot of this tower", show=False),
        Binding("g,home", "walk('ground')", "The whole graph", show=False),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.shows_rings = False
        self._cursor = workspace.graph, WHOLE
        """Pieces are numbered anew in an edited graph."""
        self._lit_kind = _MARKED
        self._lit = workspace.graph, _NOTHING
        self._picture = _Picture(self._draw_picture, classes="map")
        self._map = self.keep_answered("map", MapRequest)
        self._skyline = self.keep_answered("skyline", self._wanted_skyline)
        self._rings = self.keep_answered("rings", self._wanted_rings)

    @property
    def piece(self) -> int:
        graph, piece = self._cursor
        return piece if graph is self.graph else WHOLE

    def compose(self) -> ComposeResult:
        yield Canvas(self._draw_title, classes="line")
        yield self._picture
        yield Canvas(self._draw_description, classes="line")
        yield Canvas(self._draw_members, classes="line")

    def activate(self, index: int) -> None:
        self.screen.set_focus(self._picture)
        self.redraw()

    def update(self) -> None:
        offer = next((each for each in self._offers() if each.kind == self._lit_kind), _NOTHING)
        if self._lit != (self.graph, offer):
            self._lit = self.graph, offer
            self.workspace.changed()
        self.redraw()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "back" or self.shows_rings

    def action_walk(self, move: str) -> None:
        if found := self._map.answer:
            self._cursor = self.graph, MOVES[move](found.tree, self.piece)
            for query in (self._skyline, self._rings):
                query.sync()
            self.redraw()

    def action_other_view(self) -> None:
        self.shows_rings = not self.shows_rings
        self.workspace.changed()

    def action_back(self) -> None:
        self.action_other_view()

    def action_open_node(self) -> None:
        if found := self._map.answer:
            self.post_message(ListNodes(piece_filter(found.tree, self.piece)))

    def action_choose(self) -> None:
        def light(offer: Offer) -> None:
            self._lit_kind = offer.kind
            self.update()
            if offer.nodes is None and offer.detail:
                self.shell.say(f"Nothing to light up yet: {offer.detail}.")

        offers = self._offers()
        now = [offer.kind for offer in offers].index(self._lit_kind)
        choices = [Choice(offer.kind, offer.detail, offer) for offer in offers]
        self.shell.ask(Picker("Light up", choices, now), light)

    def text_to_copy(self) -> str:
        found = self._map.answer
        nodes = np.flatnonzero(found.tree.holds(self.piece)) if found else np.empty(0, np.int64)
        return "\n".join(self.graph.names.take(nodes))

    def command(self) -> Command:
        arguments: list[object] = ["--view", "rings"] if self.shows_rings else []
        arguments += ["--piece", self.piece] * (self.piece != WHOLE)
        remark = "It lights up no nodes." * bool(self._lit[1].nodes)
        return Command("map", arguments, ["seed"], self.edits_applied, remark)

    def exports(self) -> Sequence[Export]:
        if not (found := self._map.answer):
            return ()
        analysis, piece, look = self.workspace.analysis, self.piece, self._look()
        drawn = RingsRequest(piece) if self.shows_rings else MapRequest()
        view, title = "rings" if self.shows_rings else "skyline", piece_title(piece).lower()

        def figure(job: Job, path: str) -> Content:
            lit = look.lit_mask(analysis, job) if look else None
            return as_map_figure(drawn.answer(analysis, job), path, lit)

        ending = f"{title.replace(' ', '-')}.graphml"
        return [
            graph_export(f"{title} as a graph", ending, PieceRequest(piece), analysis),
            table_export("the list of pieces", "map.csv", lambda _: map_table(found.tree)),
            Export(f"the {view}", f"{view}.png", figure, "End the name in .png, .pdf or .svg."),
        ]

    def _offers(self) -> list[Offer]:
        workspace = self.workspace
        marked, where = np.flatnonzero(workspace.marks_shown()), workspace.view.where
        own = [
            Offer(_MARKED, count(len(marked), "node"), ListedNodes.of(marked))
            if len(marked)
            else Offer(_MARKED, "mark some with Space in Nodes"),
            Offer("The filter in Nodes", where, NodesWhere(where))
            if where
            else Offer("The filter in Nodes", "set one with w in Nodes"),
            self._cascade_of_node(),
        ]
        others = (offer for offered in workspace.offers for offer in offered())
        return [*own, *others, _NOTHING]

    def _cascade_of_node(self) -> Offer:
        kind, node = "One node's cascade", self.workspace.node
        if node is None or not (shown := self.workspace.in_shown([node])):
            return Offer(kind, "open a node first")
        name = self.graph.names[shown[0]]
        return Offer(kind, f"around {name}", CascadeAround(name))

    def _look(self) -> Look | None:
        """None until there is a size, and a lit set by this graph's numbers."""
        (width, height), (graph, offer) = self._picture.size, self._lit
        if not (self.display and width and graph is self.graph):
            return None
        return Look(width, height, self.workspace.ascii_only, offer.nodes)

    def _wanted_skyline(self) -> SkylinePicture | None:
        return SkylinePicture(look) if (look := self._look()) else None

    def _wanted_rings(self) -> RingsPicture | None:
        look = self._look()
        return RingsPicture(look, self.piece) if look and self.shows_rings else None

    def _draw_picture(self, width: int, height: int) -> Sequence[Text]:
        if self.shows_rings:
            lines = self._rings.latest
        else:
            skyline = self._skyline.latest
            is_current = skyline and skyline.found.graph is self.graph
            lines = skyline.lines(self.piece) if skyline and is_current else None
        return lines or [Text(f" {self.placeholder()}", DIM)]

    def _draw_title(self, width: int, height: int) -> list[Text]:
        view = "Rings" if self.shows_rings else "Skyline"
        title, (_, offer) = Text.assemble(" ", (view, BOLD), "  "), self._lit
        if offer.nodes is None:
            shown = "The piece's nodes" if self.shows_rings else "Each k-core on the one around it"
            return [title.append(f"{shown}. Arrows walk the pieces.", DIM)]
        if skyline := self._skyline.answer:
            here, total = skyline.lit_in(self.piece), skyline.lit_in(WHOLE)
            title.append(f"{LIT} {here:,} of {total:,} here  ", MARKED)
        return [
            title.append(fit(f"{offer.kind}: {offer.detail}", width, self.workspace.ascii_only))
        ]

    def _draw_description(self, width: int, height: int) -> list[Text]:
        found = self._map.answer
        title = f" {piece_title(self.piece)}: "
        return [Text.assemble((title, BOLD), describe_piece(found, self.piece))] if found else []

    def _draw_members(self, width: int, height: int) -> list[Text]:
        found, ascii_only = self._map.answer, self.workspace.ascii_only
        return [Text(f" {name_members(found, self.piece, ascii_only)}")] if found else []
