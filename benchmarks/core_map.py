"""Times the map of the cores: drawing it, moving in it, its core tree, and the HTML report."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import coretui
from benchmarks.generated import power_law_edges, write_edges
from benchmarks.harness import Bench, Comparison, Timing, call_timer, command_timer
from benchmarks.peers import IGRAPH_CORENESS, coreness_timer
from benchmarks.public_graphs import TWITTER, data_file
from benchmarks.terminal import SAME_SPEED, Session, app_session, time_presses
from coretui.analysis.base import Analysis, Request
from coretui.graph.simple import Graph
from coretui.runtime.job import Job
from coretui.tui.panes.core_map.pictures import PictureOptions, RingsPicture, SkylinePicture

# The pictures are drawn for a large terminal, 160 columns by 44 lines.
_PICTURE_OPTIONS = PictureOptions(160, 44, False, None)
# A silence this long shows that the app has finished drawing.
_SETTLE_SECONDS = 1


def run(bench: Bench) -> Iterator[Comparison]:
    """Time the map on a generated graph of a million nodes, and then on ego-Twitter."""
    large_graph = _write_graph(bench.folder, 1_000_000)
    small_graph = _write_graph(bench.folder, 100)
    yield from _compare_pictures(bench, coretui.read(large_graph))
    yield _compare_moves(bench, large_graph, small_graph)
    yield _compare_core_tree(bench)
    yield _compare_report(bench)


def _write_graph(folder: Path, node_count: int) -> Path:
    """Write a power-law graph to which edges 0–1, 2–3 and so on are added.

    With them the file names every node, and the map has many small components to draw.
    """
    pairs = np.arange(node_count).reshape(-1, 2)
    edges = np.concatenate((pairs, power_law_edges(2 * node_count, node_count)))
    return write_edges(folder / f"{node_count}.txt", edges, "user_")


def _compare_pictures(bench: Bench, graph: Graph) -> Iterator[Comparison]:
    """Time each of the map's two pictures against a limit of one second."""
    pictures = {
        "Skyline": SkylinePicture(_PICTURE_OPTIONS),
        "Rings": RingsPicture(_PICTURE_OPTIONS, 0),
    }
    for name, picture in pictures.items():
        work = f"{name} of a million nodes, with cores and tree"
        ours = call_timer(_draw, graph, picture)
        yield bench.compare(work, ours, "a second", lambda: Timing(1), target=1)


def _draw(graph: Graph, picture: Request[object]) -> None:
    """Draw a picture from a new `Analysis`, so that the cores and their tree are computed too."""
    picture.answer(Analysis(graph), Job())


def _compare_moves(bench: Bench, large_graph: Path, small_graph: Path) -> Comparison:
    """Time the map's cursor in the app, from a key to the description of the newly chosen core."""
    with app_session(small_graph) as small, app_session(large_graph) as large:
        _open_map(small)
        _open_map(large)
        return bench.compare(
            "Cursor move, a million nodes",
            partial(time_presses, large, ("k", "j"), b"Piece"),
            "a hundred nodes",
            partial(time_presses, small, ("k", "j"), b"Piece"),
            target=SAME_SPEED,
        )


def _open_map(session: Session) -> None:
    """Wait for the app to be ready, open the Map pane, and move its cursor once."""
    session.until(b"ready")
    session.until_quiet(_SETTLE_SECONDS)
    session.send("6").until(b"vulnerable.*more nodes")
    session.send("k").until_quiet(_SETTLE_SECONDS)


def _compare_core_tree(bench: Bench) -> Comparison:
    """Time the cores and their tree against igraph's core numbers alone."""
    graph = coretui.read(data_file(TWITTER))
    return bench.compare(
        "Cores and core tree, ego-Twitter",
        call_timer(lambda: Analysis(graph).core_tree(Job())),
        IGRAPH_CORENESS,
        coreness_timer(graph),
        target=3,
    )


def _compare_report(bench: Bench) -> Comparison:
    """Time `coretui report` against `coretui rank`, and note the size of the page in the row."""
    page = bench.folder / "report.html"
    row = bench.compare(
        "`coretui report -o`, ego-Twitter",
        command_timer("report", data_file(TWITTER), "-o", page),
        "`coretui rank`",
        command_timer("rank", data_file(TWITTER)),
        target=15,
    )
    kilobytes = page.stat().st_size / 1000
    return row._replace(work=f"{row.work}: a page of {kilobytes:,.0f} kB")
