"""The command `map`."""

import shutil

from rich.text import Text

from coretui.analysis.core_map import CoreMap, MapRequest, PieceRequest, RingsRequest
from coretui.analysis.settings import Settings
from coretui.cli.options import Ascii, EditedInput, Figure, Seed, TableOrGraphOutput, Top
from coretui.cli.session import CommandSession
from coretui.cli.terminal import print_lines
from coretui.export import answers
from coretui.report.core_map import describe_piece, map_table, name_members, piece_title
from coretui.report.rings_text import draw_rings
from coretui.report.skyline_text import SkylineText

_WIDEST_MAP = 160
_MAP_ROWS = range(10, 45)
_ROWS_AROUND_MAP = 6  # The notice, the piece's title and members, and the prompt.


def core_map(
    source: EditedInput,
    output: TableOrGraphOutput,
    request: MapRequest,
    seed: Seed = Settings.seed,
    figure: Figure = None,
    ascii_only: Ascii = False,
    top: Top = None,
) -> None:
    """Draw the cores: which stand on which, and the share of vulnerable nodes in each.

    Piped, a row for each connected k-core.
    With --to graphml or gexf, or -o with such an ending, the piece as a graph.
    """
    graph_form = output.graph_form()
    session = CommandSession(
        source, output, request, Settings(seed=seed), also_written=[figure], ascii_only=ascii_only
    )
    found = answers.core_map(session, request, figure)
    if figure is None and not session.is_for_people:
        session.use.dismiss("view", "the map is drawn only on a terminal, or with --figure")
    if graph_form is not None:
        session.use.dismiss("top", "the graph has the whole piece")
        session.emit_graph(session.ask(PieceRequest(request.piece)), graph_form)
        return
    if session.is_for_people:
        _print_map(session, request, found)
    if top or not session.is_for_people:
        session.emit(map_table(found.tree, request.piece), top)


def _print_map(session: CommandSession, request: MapRequest, found: CoreMap) -> None:
    """Draw the map, and describe the chosen piece below it."""
    piece = request.piece
    ascii_only = session.ascii_only
    screen = shutil.get_terminal_size()
    width = min(screen.columns, _WIDEST_MAP)
    height = max(_MAP_ROWS[0], min(_MAP_ROWS[-1], screen.lines - _ROWS_AROUND_MAP))
    if request.view == "rings":
        picture = draw_rings(session.ask(RingsRequest(piece)), width, height, ascii_only)
    else:
        picture = SkylineText(found, width, height, ascii_only).lines(piece or None)
    title = Text.assemble(" ", (f"{piece_title(piece)}: ", "bold"), describe_piece(found, piece))
    members = Text(f" {name_members(found, piece, ascii_only)}", "dim")
    lines = [line for line in (*picture, title, members) if line.plain]
    for line in lines:
        line.rstrip()
    print_lines(lines, ascii_only)
