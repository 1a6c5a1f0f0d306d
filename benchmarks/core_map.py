"""The map: the core tree against igraph's core numbers, drawing a million nodes, the report."""

import itertools
import statistics
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import igraph
import numpy as np

import coretui
from benchmarks.engine import TWITTER
from benchmarks.generated import power_law_edges, write_edges
from benchmarks.harness import Bench, Comparison, Timing, call, coretui_process, data_file
from benchmarks.terminal import Session, python_session
from coretui.analysis.base import Analysis, Request
from coretui.graph.simple import Graph
from coretui.runtime.job import Job
from coretui.tui.panes.core_map.pictures import Look, RingsPicture, SkylinePicture

_LOOK = Look(160, 44, False, None)
_PRESSES = 12


def run(bench: Bench) -> Iterator[Comparison]:
    large, small = (_write_graph(bench.folder, nodes) for nodes in (1_000_000, 100))
    graph = coretui.read(large)
    for view, picture in (("Skyline", SkylinePicture(_LOOK)), ("Rings", RingsPicture(_LOOK, 0))):
        ours, work = call(_draw, graph, picture), f"{view} of a million nodes, with cores and tree"
        yield bench.compare(work, ours, "a second", lambda: Timing(1), 1)
    with (
        python_session("-m", "coretui", small) as few,
        python_session("-m", "coretui", large) as many,
    ):
        for session in (few, many):
            session.until(b"ready")
            session.until_quiet(1)
            session.send("6").until(b"vulnerable.*more nodes")
            session.send("k").until_quiet(1)
        ours, peer = (partial(_median_move, session) for session in (many, few))
        yield bench.compare("Cursor move, a million nodes", ours, "a hundred nodes", peer, 1.5)
    graph = coretui.read(data_file(TWITTER))
    coreness = call(igraph.Graph(graph.node_count, graph.edges().tolist()).coreness)
    ours = call(lambda: Analysis(graph).core_tree(Job()))
    yield bench.compare("Cores and core tree, ego-Twitter", ours, "igraph `coreness`", coreness, 3)
    page = bench.folder / "report.html"
    report = coretui_process("report", data_file(TWITTER), "-o", page)
    rank = coretui_process("rank", data_file(TWITTER))
    row = bench.compare("`coretui report -o`, ego-Twitter", report, "`coretui rank`", rank, 15)
    yield row._replace(work=f"{row.work}: a page of {page.stat().st_size / 1000:,.0f} kB")


def _write_graph(folder: Path, nodes: int) -> Path:
    """Pairing the nodes off leaves none out, and makes many islands."""
    edges = np.concatenate((np.arange(nodes).reshape(-1, 2), power_law_edges(2 * nodes, nodes)))
    return write_edges(folder / f"{nodes}.txt", edges, "user_")


def _draw(graph: Graph, picture: Request[object]) -> None:
    picture.answer(Analysis(graph), Job())


def _median_move(session: Session) -> Timing:
    """From the key to the new description, in a pseudo-terminal."""
    times = []
    for key in itertools.islice(itertools.cycle("kj"), _PRESSES):
        session.until_quiet(0.04)
        times.append(session.send(key).until(b"Piece"))
    return Timing(statistics.median(times))
