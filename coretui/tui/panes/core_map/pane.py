"""The Map pane, which draws the connected k-cores of the graph, called *pieces*.

The skyline shows every piece standing on the one that contains it. The rings show the nodes of
the piece under the cursor. Both light up the nodes that the user has selected in other panes.
"""

from collections.abc import Sequence
from typing import ClassVar, NamedTuple

import numpy as np
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from coretui.analysis.base import Request
from coretui.analysis.command import Command
from coretui.analysis.core_map import CoreMap, MapRequest, PieceRequest, RingsRequest
from coretui.export.content import Content
from coretui.export.map_figures import as_map_figure
from coretui.graph.simple import Graph
from coretui.measures.core_tree import WHOLE_GRAPH
from coretui.report.core_map import (
    describe_piece,
    map_table,
    name_members,
    piece_filter,
    piece_title,
)
from coretui.report.skyline_text import HIGHLIGHT
from coretui.report.text import fit
from coretui.runtime.errors import count
from coretui.runtime.job import Job
from coretui.tui.exports import Export, graph_export, table_export
from coretui.tui.keys import Key, Keyless, bind
from coretui.tui.look import BOLD, DIM, MARKED
from coretui.tui.messages import ListNodes
from coretui.tui.panes.base import Pane
from coretui.tui.panes.core_map.choosing import has_flat_skyline, piece_picker
from coretui.tui.panes.core_map.lighting import selection_to_light
from coretui.tui.panes.core_map.pictures import PictureOptions, RingsPicture, SkylinePicture
from coretui.tui.panes.core_map.walking import MOVES
from coretui.tui.state.selection import Selection
from coretui.tui.state.workspace import Workspace
from coretui.tui.widgets.canvas import Canvas


class _Cursor(NamedTuple):
    """A piece, with the graph that it is of: an edited graph numbers its pieces anew."""

    graph: Graph
    piece: int


class _LitSet(NamedTuple):
    """The nodes to light up, with the graph by whose numbers they go."""

    graph: Graph
    selection: Selection | None


class _PictureCanvas(Canvas, can_focus=True):
    """The place for the picture. Its size is part of the requests, so a resize renews those."""

    def on_resize(self) -> None:
        if isinstance(self.parent, Pane):
            self.parent.workspace.changed()


class MapPane(Pane):
    """Shows the skyline or the rings, with a cursor that walks from piece to piece."""

    BINDINGS: ClassVar[list[BindingType]] = [
        bind(Key.OPEN, "open", "List this piece's nodes"),
        bind(Key.VIEW, "other_view", "This piece's nodes in rings, or the skyline"),
        bind(Key.CHOOSE, "choose", "Choose a peak from a list"),
        bind(Key.BACK, "back", "Back to the first view"),
        Binding("up,k", "walk('up')", "The largest piece inside this one", show=False),
        Binding("down,j", "walk('down')", "The piece that this one stands on", show=False),
        Binding("right,l", "walk('right')", "The next peak or island", show=False),
        Binding("left,h", "walk('left')", "The previous peak or island", show=False),
        Binding("pageup,G,end", "walk('top')", "The top of this tower", show=False),
        Binding("pagedown", "walk('foot')", "The foot of this tower", show=False),
        Binding("g,home", "walk('ground')", "The whole graph", show=False),
    ]
    KEYLESS: ClassVar[list[Keyless]] = [Keyless("light_nothing", "Light up no nodes")]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._opens_on_rings: bool | None = None
        """It is decided once, by the first map, so that no edit changes the view."""
        self._shows_other_view = False
        self._cursor = _Cursor(workspace.graph, WHOLE_GRAPH)
        self._follows_selection = True
        """It is false from when the user puts the light out until they next come here."""
        self._lit = _LitSet(workspace.graph, None)
        """The selection as of the last update."""
        self._picture = _PictureCanvas(self._draw_picture, classes="map")
        self._map_query = self.keep_answered("map", MapRequest, self._map_arrived)
        self._skyline_query = self.keep_answered("skyline", self._wanted_skyline)
        self._rings_query = self.keep_answered("rings", self._wanted_rings)

    @property
    def piece(self) -> int:
        """The piece under the cursor. In another graph, the cursor starts on the whole of it."""
        return self._cursor.piece if self._cursor.graph is self.graph else WHOLE_GRAPH

    @property
    def shows_rings(self) -> bool:
        return bool(self._opens_on_rings) != self._shows_other_view

    def _map_arrived(self, core_map: CoreMap) -> None:
        if self._opens_on_rings is None:
            self._opens_on_rings = has_flat_skyline(core_map)
        self.workspace.changed()

    def enter(self) -> None:
        self._follows_selection = True
        super().enter()

    def compose(self) -> ComposeResult:
        yield Canvas(self._draw_title, classes="line")
        yield self._picture
        yield Canvas(self._draw_description, classes="line")
        yield Canvas(self._draw_members, classes="line")

    def activate(self, index: int) -> None:
        """Give the keys to the picture, as this pane has no lists."""
        self.screen.set_focus(self._picture)
        self.redraw()

    def update(self) -> None:
        """Redraw, and ask for new pictures if the set to light up has changed."""
        selection = None
        if self._follows_selection:
            selection = selection_to_light(self.workspace, self.previous_pane)
        lit = _LitSet(self.graph, selection)
        if lit != self._lit:
            self._lit = lit
            self.workspace.changed()
        self.redraw()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "back":
            return self._shows_other_view
        if action == "light_nothing":
            return self._lit.selection is not None
        return True

    def action_walk(self, move: str) -> None:
        """Move the cursor by one of `MOVES`."""
        if core_map := self._map_query.answer:
            self._go_to(MOVES[move](core_map.tree, self.piece))

    def action_choose(self) -> None:
        if core_map := self._map_query.answer:
            self.app.ask(piece_picker(core_map, self.workspace.ascii_only), self._go_to)

    def _go_to(self, piece: int) -> None:
        self._cursor = _Cursor(self.graph, piece)
        self._skyline_query.sync()
        self._rings_query.sync()
        self.redraw()

    def action_other_view(self) -> None:
        self._shows_other_view = not self._shows_other_view
        self.workspace.changed()

    def action_back(self) -> None:
        self.action_other_view()

    def action_open(self) -> None:
        """List the piece's nodes in the Nodes pane."""
        if core_map := self._map_query.answer:
            self.post_message(ListNodes(piece_filter(core_map.tree, self.piece)))

    def action_light_nothing(self) -> None:
        self._follows_selection = False
        self.update()

    def text_to_copy(self) -> str:
        """Return the names of the piece's nodes, one on a line."""
        core_map = self._map_query.answer
        if not core_map:
            return ""
        nodes = np.flatnonzero(core_map.tree.holds(self.piece))
        return "\n".join(self.graph.names.take(nodes))

    def shown_request(self) -> Request[object]:
        return MapRequest("rings" if self.shows_rings else "skyline", self.piece)

    def command(self) -> Command:
        command = super().command()
        if self._lit.selection:
            return command._replace(remark="It lights up no nodes.")
        return command

    def exports(self) -> Sequence[Export]:
        core_map = self._map_query.answer
        if not core_map:
            return ()
        title = piece_title(self.piece).lower()
        file_name = f"{title.replace(' ', '-')}.graphml"
        analysis = self.workspace.analysis
        return [
            graph_export(f"{title} as a graph", file_name, PieceRequest(self.piece), analysis),
            table_export("the list of pieces", "map.csv", lambda _: map_table(core_map.tree)),
            self._figure_export(),
        ]

    def _figure_export(self) -> Export:
        """Offer the picture on screen as a figure, with the same nodes lit up."""
        analysis = self.workspace.analysis
        options = self._picture_options()
        view = "rings" if self.shows_rings else "skyline"
        request = RingsRequest(self.piece) if self.shows_rings else MapRequest()

        def figure(job: Job, path: str) -> Content:
            lit = options.lit_mask(analysis, job) if options else None
            return as_map_figure(request.answer(analysis, job), path, lit)

        return Export(f"the {view}", f"{view}.png", figure, "End the name in .png, .pdf or .svg.")

    def _picture_options(self) -> PictureOptions | None:
        """Return how to draw, or None until there is a size, and a lit set for this graph."""
        width, height = self._picture.size
        if not (self.display and width and self._lit.graph is self.graph):
            return None
        selection = self._lit.selection
        lit_nodes = selection.nodes if selection else None
        return PictureOptions(width, height, self.workspace.ascii_only, lit_nodes)

    def _wanted_skyline(self) -> SkylinePicture | None:
        """Ask for the skyline in both views, as the title takes its counts of lit nodes from it."""
        options = self._picture_options()
        return SkylinePicture(options) if options else None

    def _wanted_rings(self) -> RingsPicture | None:
        options = self._picture_options()
        return RingsPicture(options, self.piece) if options and self.shows_rings else None

    def _draw_picture(self, width: int, height: int) -> Sequence[Text]:
        return self._latest_picture() or [Text(f" {self.placeholder()}", DIM)]

    def _latest_picture(self) -> Sequence[Text] | None:
        """Return the newest picture of this view, which stays up while a newer one is drawn."""
        if self.shows_rings:
            return self._rings_query.latest
        skyline = self._skyline_query.latest
        # An older graph's skyline numbers its pieces otherwise, and cannot show the cursor.
        if skyline and skyline.found.graph is self.graph:
            return skyline.lines(self.piece)
        return None

    def _draw_title(self, width: int, height: int) -> list[Text]:
        """Name the view, and then say what it shows or what is lit up."""
        view = "Rings" if self.shows_rings else "Skyline"
        title = Text.assemble(" ", (view, BOLD), "  ")
        selection = self._lit.selection
        if selection is None:
            return [title.append(self._explain_view(), DIM)]
        how_many = self._count_lit_nodes()
        title.append(f"{HIGHLIGHT} ", MARKED)
        room = max(1, width - len(title) - len(how_many))
        title.append(fit(selection.words, room, self.workspace.ascii_only), MARKED)
        return [title.append(how_many)]

    def _explain_view(self) -> str:
        if not self.shows_rings:
            return "Each k-core on the one around it. Arrows walk the pieces."
        core_map = self._map_query.answer
        if core_map and self.piece == WHOLE_GRAPH and has_flat_skyline(core_map):
            return "The max core has most or all of the nodes, so the skyline is flat."
        return "The piece's nodes. Arrows walk the pieces."

    def _count_lit_nodes(self) -> str:
        """Return the title's end, such as ': 3 of 5 in this piece', once the skyline is there."""
        skyline = self._skyline_query.answer
        if not skyline:
            return ""
        in_all = skyline.highlighted_in(WHOLE_GRAPH)
        if self.piece == WHOLE_GRAPH:
            return f": {count(in_all, 'node')}"
        return f": {skyline.highlighted_in(self.piece):,} of {in_all:,} in this piece"

    def _draw_description(self, width: int, height: int) -> list[Text]:
        core_map = self._map_query.answer
        if not core_map:
            return []
        title = f" {piece_title(self.piece)}: "
        return [Text.assemble((title, BOLD), describe_piece(core_map, self.piece))]

    def _draw_members(self, width: int, height: int) -> list[Text]:
        core_map = self._map_query.answer
        if not core_map:
            return []
        return [Text(f" {name_members(core_map, self.piece, self.workspace.ascii_only)}")]
