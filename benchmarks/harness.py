"""What all suites share: timing, data files and the table."""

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

# A child's peak memory starts at its parent's, so a small process does the starting and timing.
_STOPWATCH = """
import resource, subprocess, sys, time
began = time.perf_counter()
status = subprocess.call(sys.argv[1:], stdout=subprocess.DEVNULL)
print(time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
sys.exit(status)
"""
_RSS_UNIT = 1 if sys.platform == "darwin" else 1024


class Skipped(Exception):
    """The suite cannot run here. The text says why."""


class Timing(NamedTuple):
    seconds: float
    peak_bytes: int | None = None

    def __str__(self) -> str:
        decimals = 2 if self.seconds < 0.01 else 0
        text = (
            f"{self.seconds:.2f} s"
            if self.seconds >= 1
            else f"{1000 * self.seconds:.{decimals}f} ms"
        )
        return text if self.peak_bytes is None else f"{text}, {self.peak_bytes / 1e6:,.0f} MB"


Timer = Callable[[], Timing]
"""Does some work once and says what it took."""


class Comparison(NamedTuple):
    work: str
    ours: Timing
    peer_name: str
    peer: Timing
    target: float
    """The most that our time may be, as a multiple of the peer's."""
    most_bytes: float | None = None
    """A target for our peak memory."""


@dataclass(frozen=True)
class Bench:
    repeats: int
    folder: Path
    """For generated inputs; removed after the suite."""

    def compare(
        self, work: str, ours: Timer, peer_name: str, peer: Timer, target: float
    ) -> Comparison:
        """The best of each side. They take turns, so that a busy spell hits both."""
        ours()  # Compiles kernels and fills the file cache.
        our_runs, peer_runs = zip(*((ours(), peer()) for _ in range(self.repeats)), strict=True)
        return Comparison(work, min(our_runs), peer_name, min(peer_runs), target)


def call(function: Callable[..., object], *arguments: object) -> Timer:
    """A function call in this process."""

    def timer() -> Timing:
        began = time.perf_counter()
        function(*arguments)
        return Timing(time.perf_counter() - began)

    return timer


def environment(**variables: str) -> dict[str, str]:
    """An installed package has its bytecode, so a checkout must be allowed to write its own."""
    return {**os.environ, "PYTHONDONTWRITEBYTECODE": "", **variables}


def python_process(*arguments: object, **variables: str) -> Timer:
    """A whole `python ARGUMENTS` process, with its peak resident memory. Output is discarded."""
    command = [sys.executable, "-c", _STOPWATCH, sys.executable, *map(str, arguments)]

    def timer() -> Timing:
        done = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            env=environment(**variables),
        )
        if done.returncode:
            raise RuntimeError(f"{arguments} failed:\n{done.stderr}")
        seconds, peak = done.stdout.split()
        return Timing(float(seconds), int(peak) * _RSS_UNIT)

    return timer


def coretui_process(*arguments: object) -> Timer:
    return python_process("-m", "coretui", *arguments)


def data_file(name: str) -> Path:
    folder = os.environ.get("CORETUI_DATA")
    if not folder:
        raise Skipped("CORETUI_DATA is not set to the folder of public graphs")
    path = Path(folder, name)
    if not path.exists():
        raise Skipped(f"{path} is missing")
    return path


def hardware() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                processor = line.partition(":")[2].strip()
    versions = ", ".join(f"{name} {version(name)}" for name in ("numba", "igraph", "networkx"))
    system = f"{platform.system()}, Python {platform.python_version()}"
    return f"{processor}, {available_cores()} cores; {system}, {versions}"


def print_table(rows: Iterable[Comparison]) -> None:
    """Each row appears as soon as it is measured."""
    for index, row in enumerate(rows):
        if not index:
            print("| Work | Ours | Peer | Ratio | Target | Met |\n|---|---|---|---|---|---|")
        ratio = row.ours.seconds / row.peer.seconds
        target, met = f"≤ {row.target:.3g}", ratio <= row.target
        decimals = 2 if ratio >= 0.01 else 4
        if row.most_bytes:
            target += f", ≤ {row.most_bytes / 1e6:,.0f} MB"
            met = met and (row.ours.peak_bytes or 0) <= row.most_bytes
        print(
            f"| {row.work} | {row.ours} | {row.peer_name}: {row.peer} | {ratio:.{decimals}f} "
            f"| {target} | {'yes' if met else 'NO'} |",
            flush=True,
        )
