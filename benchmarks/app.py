"""The app on a million nodes, from key to screen in a pseudo-terminal."""

import itertools
import statistics
import tempfile
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.generated import power_law_edges, write_edges
from benchmarks.harness import Bench, Comparison, Timing
from benchmarks.terminal import Session, python_session
from coretui.analysis.columns import NODE, RANK_COLUMNS

_EMPTY_APP = """
from textual.app import App
from textual.widgets import Static

class Empty(App):
    def compose(self):
        yield Static("quit")

Empty().run()
"""
_FRAME = b"quit"
_READY = b"ready"
_CURSOR_ROW = rb"\x1b\[7[;m]"
_MOVES = {"Cursor move": ("j", "k"), "Page": ("\x1b[6~", "\x1b[5~")}
_PRESSES = 12
_SAME = 1.5
"""Frames come every 17 ms, so equal work can differ by this much."""
_IMMEDIATE = Timing(0.25)
_QUIT_AFTER = (0, 0.3, 1, 2, 4, 8)


def run(bench: Bench) -> Iterator[Comparison]:
    large, small = (_write_graph(bench.folder, nodes) for nodes in (1_000_000, 100))
    ours, empty = (
        partial(_first_frame, "-m", "coretui", large),
        partial(_first_frame, "-c", _EMPTY_APP),
    )
    yield bench.compare("First frame", ours, "an empty Textual app", empty, target=1.5)

    with _app(small) as few, _app(large) as many:
        for session in (few, many):
            session.until(_READY)
            session.until_quiet(0.3)
        yield from _moves(bench, many, few, at_work=False)
        yield _slowest("Slowest first sort", _sorts(many), _IMMEDIATE)
        yield _slowest("Slowest letter of a search", _searches(many), _IMMEDIATE)
        yield from _moves(bench, many, few, at_work=True)

    for when, cold in (("at work", False), ("during the first compile", True)):
        times = [_quit(large, delay, bench.folder if cold else None) for delay in _QUIT_AFTER]
        yield _slowest(f"Slowest `q` {when}", times, Timing(1))


def _write_graph(folder: Path, nodes: int) -> Path:
    """The path through all nodes leaves none of them out."""
    path = np.column_stack((np.arange(nodes - 1), np.arange(1, nodes)))
    edges = np.concatenate((path, power_law_edges(2 * nodes, nodes)))
    return write_edges(folder / f"{nodes}.txt", edges, "user_")


def _app(graph: Path, **variables: str) -> AbstractContextManager[Session]:
    return python_session("-m", "coretui", graph, **variables)


def _slowest(work: str, seconds: list[float], limit: Timing) -> Comparison:
    return Comparison(work, Timing(max(seconds)), "the limit", limit, target=1)


def _first_frame(*arguments: object) -> Timing:
    with python_session(*arguments) as session:
        return Timing(session.until(_FRAME))


def _moves(bench: Bench, many: Session, few: Session, at_work: bool) -> Iterator[Comparison]:
    seeds, when = itertools.count(1), " while the worker runs" * at_work

    def median_press(session: Session, there_and_back: tuple[str, str]) -> Timing:
        if at_work and session is many:  # A new seed is seconds of work, which outlasts the keys.
            session.send(f"S\t\t{next(seeds)}\r").until(rb"\d%")
            session.until_quiet(0.1)
        times = []
        for key in itertools.islice(itertools.cycle(there_and_back), _PRESSES):
            session.until_quiet(0.04)
            times.append(session.send(key).until(_CURSOR_ROW))
        return Timing(statistics.median(times))

    for work, keys in _MOVES.items():
        ours, peer = (partial(median_press, session, keys) for session in (many, few))
        yield bench.compare(work + when, ours, "a hundred nodes", peer, _SAME)


def _answer(session: Session, keys: str) -> float:
    """Work that takes longer than the silence would show on the status line."""
    session.send(keys).until(b".")
    return session.until_quiet(0.5)


def _sorts(session: Session) -> list[float]:
    """Each column once, so that no order is cached."""
    _answer(session, "v" + "\x1b[D" * 12)
    times = []
    for _ in (NODE, *RANK_COLUMNS):
        times.append(_answer(session, "s"))
        session.send("\x1b[C").until_quiet(0.1)
    return times


def _searches(session: Session) -> list[float]:
    _answer(session, "/")
    times = [_answer(session, letter) for letter in "user_123"]
    _answer(session, "\x1b")
    return times


def _quit(graph: Path, delay: float, empty_cache_in: Path | None) -> float:
    cache = {"NUMBA_CACHE_DIR": tempfile.mkdtemp(dir=empty_cache_in)} if empty_cache_in else {}
    with _app(graph, **cache) as session:
        session.until(_FRAME)
        time.sleep(delay)
        return session.send("q").until_exit()
