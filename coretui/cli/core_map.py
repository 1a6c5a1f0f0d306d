"""The command `map`."""

import shutil
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from coretui.cli.console import hide_progress
from coretui.cli.options import Ascii, Figure, Output, Seed, Source, Top

if TYPE_CHECKING:
    from coretui.analysis.core_map import CoreMap, Rings


def core_map(
    source: Source,
    output: Output,
    view: Annotated[
        Literal["skyline", "rings"],
        typer.Option(help="The connected k-cores as towers, or the nodes in rings."),
    ] = "skyline",
    piece: Annotated[
        int, typer.Option(min=0, metavar="ID", help="One piece, by its id.", show_default="all")
    ] = 0,
    seed: Seed = 0,
    figure: Figure = None,
    ascii_only: Ascii = False,
    top: Top = None,
) -> None:
    """Draw the cores: which stand on which, and how fragile each is.

    Piped, a row for each connected k-core. With -o NAME.graphml or NAME.gexf, the piece as a graph.
    """
    from coretui.analysis.core_map import MapRequest, PieceRequest, RingsRequest, require_piece
    from coretui.analysis.settings import Settings
    from coretui.cli.session import Session
    from coretui.export.graph_files import as_graph_file, is_graph_file
    from coretui.export.map_figures import as_map_figure
    from coretui.report.core_map import map_table

    as_graph = is_graph_file(output.output)
    if as_graph and output.form:
        flag = "--json" if output.json else "--to"
        raise typer.BadParameter("the output is a graph file", param_hint=flag)
    request, settings = MapRequest(), Settings(seed=seed)
    session = Session(source, output, request, settings, [figure], ascii_only=ascii_only)
    found = session.ask(request)
    require_piece(found.tree, piece)
    is_drawn = session.is_for_people or figure is not None
    rings = session.ask(RingsRequest(piece)) if view == "rings" and is_drawn else None
    if figure is not None:
        session.write(as_map_figure(rings or found, figure), figure)
    if as_graph:
        part = session.ask(PieceRequest(piece))
        session.write(as_graph_file(part, str(output.output)), output.output)
        return
    if session.is_for_people:
        _show(found, rings, piece, session.ascii_only)
    if not session.is_for_people or top:
        session.emit(map_table(found.tree, piece), top)


def _show(found: "CoreMap", rings: "Rings | None", piece: int, ascii_only: bool) -> None:
    from rich.text import Text

    from coretui.cli.terminal import print_lines
    from coretui.report.core_map import describe_piece, name_members, piece_title
    from coretui.report.rings_text import draw_rings
    from coretui.report.skyline_text import SkylineText

    hide_progress()
    columns, rows = shutil.get_terminal_size()
    width, height = min(columns, 160), max(10, min(44, rows - 6))
    if rings:
        lines = draw_rings(rings, width, height, ascii_only)
    else:
        lines = SkylineText(found, width, height, ascii_only).lines(piece or None)
    title = Text.assemble(" ", (f"{piece_title(piece)}: ", "bold"), describe_piece(found, piece))
    members = Text(f" {name_members(found, piece, ascii_only)}", "dim")
    lines = [line for line in (*lines, title, members) if line.plain]
    for line in lines:
        line.rstrip()
    print_lines(lines, ascii_only)
