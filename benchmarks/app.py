"""Times the app on a million nodes, from a key press to the screen, in a pseudo-terminal."""

import itertools
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.generated import power_law_edges, write_edges
from benchmarks.harness import Bench, Comparison, Timing
from benchmarks.terminal import SAME_SPEED, Session, app_session, python_session, time_presses
from coretui.analysis.columns import NODE, RANK_COLUMNS

_EMPTY_APP = """
from textual.app import App
from textual.widgets import Static

class Empty(App):
    def compose(self):
        yield Static("quit")

Empty().run()
"""

# These patterns in the output show how far the app has come.
_FIRST_FRAME = b"quit"  # Both apps show this word at once.
_READY = b"ready"
_PROGRESS = rb"\d%"
_CURSOR_ROW = rb"\x1b\[7[;m]"  # The escape code for reverse video.
_ANY_OUTPUT = b"."

_ESCAPE = "\x1b"
_RIGHT = "\x1b[C"
_LEFT = "\x1b[D"
_PAGE_UP = "\x1b[5~"
_PAGE_DOWN = "\x1b[6~"
# Each move has a key that goes down and a key that comes back.
_MOVES = {"Cursor move": ("j", "k"), "Page": (_PAGE_DOWN, _PAGE_UP)}
# This many presses of Left reach the first column from any other.
_TO_FIRST_COLUMN = _LEFT * 12

# A sort or a search must feel immediate, and quitting may take a little longer.
_RESPONSE_LIMIT = Timing(0.25)
_QUIT_LIMIT = Timing(1)
# `q` is pressed this many seconds after the first frame, to meet the app in each stage of its work.
_QUIT_DELAYS = (0, 0.3, 1, 2, 4, 8)
# After a silence this long, a key's work is over: longer work would show on the status line.
_FINISHED_SECONDS = 0.5
# These shorter silences only let the screen settle between steps that are not timed.
_SETTLE_AFTER_START_SECONDS = 0.3
_SETTLE_AFTER_KEY_SECONDS = 0.1


def run(bench: Bench) -> Iterator[Comparison]:
    """Time starting, moving, sorting, searching and quitting."""
    large_graph = _write_graph(bench.folder, 1_000_000)
    small_graph = _write_graph(bench.folder, 100)
    yield bench.compare(
        "First frame",
        partial(_time_first_frame, "-m", "coretui", large_graph),
        "an empty Textual app",
        partial(_time_first_frame, "-c", _EMPTY_APP),
        target=1.5,
    )

    with app_session(small_graph) as small, app_session(large_graph) as large:
        for session in (small, large):
            session.until(_READY)
            session.until_quiet(_SETTLE_AFTER_START_SECONDS)
        yield from _compare_moves(bench, large, small, while_busy=False)
        yield _compare_slowest("Slowest first sort", _time_sorts(large), _RESPONSE_LIMIT)
        yield _compare_slowest("Slowest letter of a search", _time_search(large), _RESPONSE_LIMIT)
        yield from _compare_moves(bench, large, small, while_busy=True)

    times = [_time_quit(large_graph, delay) for delay in _QUIT_DELAYS]
    yield _compare_slowest("Slowest `q` at work", times, _QUIT_LIMIT)


def _write_graph(folder: Path, node_count: int) -> Path:
    """Write a power-law graph, with a path through all nodes so that the file names every one."""
    path_edges = np.column_stack((np.arange(node_count - 1), np.arange(1, node_count)))
    edges = np.concatenate((path_edges, power_law_edges(2 * node_count, node_count)))
    return write_edges(folder / f"{node_count}.txt", edges, "user_")


def _compare_slowest(work: str, seconds: list[float], limit: Timing) -> Comparison:
    """Return a row that holds the slowest of several times to a fixed limit, in place of a peer."""
    return Comparison(work, Timing(max(seconds)), "the limit", limit, target=1)


def _time_first_frame(*arguments: object) -> Timing:
    """Return the time from starting `python ARGUMENTS` to its first frame."""
    with python_session(*arguments) as session:
        return Timing(session.until(_FIRST_FRAME))


def _compare_moves(
    bench: Bench, large: Session, small: Session, while_busy: bool
) -> Iterator[Comparison]:
    """Time the cursor and page keys on the large graph against the small one.

    With `while_busy`, the app on the large graph is computing while the keys are pressed.
    """
    unused_seeds = itertools.count(1)

    def time_large(keys: tuple[str, str]) -> Timing:
        if while_busy:
            _set_seed(large, next(unused_seeds))
        return time_presses(large, keys, _CURSOR_ROW)

    for move, keys in _MOVES.items():
        work = f"{move} while the worker runs" if while_busy else move
        ours = partial(time_large, keys)
        peer = partial(time_presses, small, keys, _CURSOR_ROW)
        yield bench.compare(work, ours, "a hundred nodes", peer, target=SAME_SPEED)


def _set_seed(session: Session, seed: int) -> None:
    """Enter a seed in the settings, which starts seconds of work, and wait for that to begin."""
    session.send(f":sampling\r\t\t{seed}\r").until(_PROGRESS)
    session.until_quiet(_SETTLE_AFTER_KEY_SECONDS)


def _press_and_wait(session: Session, keys: str) -> float:
    """Type the keys, and return the seconds until the screen stops changing."""
    session.send(keys).until(_ANY_OUTPUT)
    return session.until_quiet(_FINISHED_SECONDS)


def _time_sorts(session: Session) -> list[float]:
    """Return the seconds to sort by each column. Each is sorted once, so no order is cached."""
    _press_and_wait(session, "v" + _TO_FIRST_COLUMN)  # `v` shows the paper's columns.
    times = []
    for _ in (NODE, *RANK_COLUMNS):
        times.append(_press_and_wait(session, "s"))
        session.send(_RIGHT).until_quiet(_SETTLE_AFTER_KEY_SECONDS)
    return times


def _time_search(session: Session) -> list[float]:
    """Search for a node's name, and return the seconds that each letter takes."""
    _press_and_wait(session, "/")
    times = [_press_and_wait(session, letter) for letter in "user_123"]
    _press_and_wait(session, _ESCAPE)
    return times


def _time_quit(graph: Path, delay: float) -> float:
    """Start the app, press `q` `delay` seconds after its first frame, and time its exit."""
    with app_session(graph) as session:
        session.until(_FIRST_FRAME)
        time.sleep(delay)
        return session.send("q").until_exit()
