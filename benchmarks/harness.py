"""Times calls and processes, compares them with peers, and prints the comparisons as a table.

A *peer* is what coretui's time is divided by: another library, or coretui itself on an easier
task. Targets are ratios to the peer, because those vary less between machines than times do.
"""

import os
import platform
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

from coretui.runtime.threads import available_cores

# This script runs its arguments as a command, and prints the seconds and peak memory that took.
# A child's peak memory starts at its parent's, so a small process must do the starting.
_STOPWATCH = """
import resource, subprocess, sys, time
began = time.perf_counter()
status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL)
print(time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
sys.exit(status)
"""
# `ru_maxrss` counts bytes on macOS, and kibibytes elsewhere.
_BYTES_PER_RSS_UNIT = 1 if sys.platform == "darwin" else 1024


class Skipped(Exception):
    """The suite cannot run here. The text says why."""


class Timing(NamedTuple):
    """What one run took. Timings compare by their seconds, so `min` gives the fastest."""

    seconds: float
    peak_bytes: int | None = None
    """The peak resident memory, which is known only for a whole process."""

    def __str__(self) -> str:
        if self.seconds >= 1:
            duration = f"{self.seconds:.2f} s"
        elif self.seconds >= 0.01:
            duration = f"{1000 * self.seconds:.0f} ms"
        else:
            duration = f"{1000 * self.seconds:.2f} ms"
        if self.peak_bytes is None:
            return duration
        return f"{duration}, {_megabytes(self.peak_bytes)}"


Timer = Callable[[], Timing]
"""A function that does some work once and returns what it took."""


class Comparison(NamedTuple):
    """One row of a suite's table: our timing of some work beside a peer's."""

    work: str
    """What was timed, in words."""
    ours: Timing
    peer_name: str
    peer: Timing
    target: float
    """The most that our time may be, as a multiple of the peer's."""
    most_bytes: float | None = None
    """The most that our peak memory may be, if there is a target for it."""


@dataclass(frozen=True)
class Bench:
    """What a suite is given: how often to repeat each timing, and a folder to write in."""

    repeats: int
    folder: Path
    """A folder for generated inputs, which is removed after the suite."""

    def compare(
        self, work: str, ours: Timer, peer_name: str, peer: Timer, target: float
    ) -> Comparison:
        """Run both timers `repeats` times, and return the fastest run of each.

        They take turns, so that a busy spell on the machine slows both.
        """
        ours()  # An untimed run fills the file cache.
        our_runs = []
        peer_runs = []
        for _ in range(self.repeats):
            our_runs.append(ours())
            peer_runs.append(peer())
        return Comparison(work, min(our_runs), peer_name, min(peer_runs), target)


def call_timer(function: Callable[..., object], *arguments: object) -> Timer:
    """Return a timer of `function(*arguments)`, called in this process."""

    def timer() -> Timing:
        began = time.perf_counter()
        function(*arguments)
        return Timing(time.perf_counter() - began)

    return timer


def process_timer(*arguments: object, **variables: str) -> Timer:
    """Return a timer of a whole process, whose output is discarded.

    The keywords are added to its environment.
    """
    command = [sys.executable, "-c", _STOPWATCH, *map(str, arguments)]

    def timer() -> Timing:
        finished = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            env=child_environment(**variables),
        )
        if finished.returncode:
            raise RuntimeError(f"{arguments} failed:\n{finished.stderr}")
        seconds, peak_rss = finished.stdout.split()
        return Timing(float(seconds), int(peak_rss) * _BYTES_PER_RSS_UNIT)

    return timer


def python_timer(*arguments: object, **variables: str) -> Timer:
    """Return a timer of a whole `python ARGUMENTS` process, with these variables added."""
    return process_timer(sys.executable, *arguments, **variables)


def command_timer(*arguments: object) -> Timer:
    """Return a timer of a whole `coretui ARGUMENTS` process."""
    return python_timer("-m", "coretui", *arguments)


def child_environment(**variables: str) -> dict[str, str]:
    """Return the environment of a timed process: ours, with the given variables added.

    Writing bytecode is always allowed, so that a checkout starts as fast as an installed package.
    """
    return {**os.environ, "PYTHONDONTWRITEBYTECODE": "", **variables}


def describe_machine() -> str:
    """Return a line that names the processor, the system and the libraries' versions."""
    processor = platform.processor() or platform.machine()
    with suppress(OSError):  # Only Linux has this file.
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                processor = line.partition(":")[2].strip()
    versions = ", ".join(f"{name} {version(name)}" for name in ("numpy", "igraph", "networkx"))
    system = f"{platform.system()}, Python {platform.python_version()}"
    return f"{processor}, {available_cores()} cores; {system}, {versions}"


def print_comparisons(comparisons: Iterable[Comparison]) -> None:
    """Print a Markdown table, each row as soon as it is measured.

    The header waits for the first row, because a suite may print a table of its own before that,
    or have no comparisons at all.
    """
    for index, comparison in enumerate(comparisons):
        if index == 0:
            print_header("Work", "Ours", "Peer", "Ratio", "Target", "Met")
        _print_comparison(comparison)


def print_header(*titles: str) -> None:
    """Print the first two lines of a Markdown table."""
    print_row(*titles)
    print("|---" * len(titles) + "|")


def print_row(*cells: object) -> None:
    """Print one row of a Markdown table."""
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def _print_comparison(row: Comparison) -> None:
    """Print a comparison with its ratio, its targets, and whether it meets them all."""
    ratio = row.ours.seconds / row.peer.seconds
    decimals = 2 if ratio >= 0.01 else 4
    target = f"≤ {row.target:.3g}"
    is_met = ratio <= row.target
    if row.most_bytes:
        target += f", ≤ {_megabytes(row.most_bytes)}"
        if (row.ours.peak_bytes or 0) > row.most_bytes:
            is_met = False
    peer = f"{row.peer_name}: {row.peer}"
    print_row(row.work, row.ours, peer, f"{ratio:.{decimals}f}", target, "yes" if is_met else "NO")


def _megabytes(byte_count: float) -> str:
    return f"{byte_count / 1e6:,.0f} MB"
