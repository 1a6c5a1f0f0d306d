"""Times whole processes that compare twelve versions of one log, against `info` on that log."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.generated import power_law_edges
from benchmarks.harness import Bench, Comparison, command_timer

_RECORDS = 3_000_000
_NODES = 200_000
_RECORDS_PER_PAIR = 2  # On average. People who write to each other tend to do so again.
_MONTHS = np.arange("2023-01", "2024-01", dtype="datetime64[M]")
_TARGET = 3


def run(bench: Bench) -> Iterator[Comparison]:
    """Time a year's months: as periods of Unix times and of ISO times, and as filters."""
    unix_log = _write_log(bench.folder / "unix.csv", as_iso=False)
    iso_log = _write_log(bench.folder / "iso.csv", as_iso=True)
    by_month = ["--split", "time", "--every", "month"]
    filters = [word for month in _MONTHS for word in ("--when", f"time>={month} time<={month}")]
    for work, path, flags in (
        ("12 months of Unix times, with dealing", unix_log, by_month),
        ("12 months of ISO times, with dealing", iso_log, by_month),
        ("12 filters on Unix times", unix_log, filters),
    ):
        ours = command_timer("compare", path, *flags)
        peer = command_timer("info", path)
        yield bench.compare(f"{_RECORDS:,} records, {work}", ours, "`info`", peer, _TARGET)


def _write_log(path: Path, as_iso: bool) -> Path:
    """Write a year of messages between the pairs of a power-law graph, in the order of time."""
    generator = np.random.default_rng(0)
    pairs = power_law_edges(_RECORDS // _RECORDS_PER_PAIR, _NODES)
    ends = pairs[generator.integers(len(pairs), size=_RECORDS)]
    year = np.array([_MONTHS[0], _MONTHS[-1] + 1], "datetime64[s]").astype(np.int64)
    times = np.sort(generator.integers(*year, size=_RECORDS))
    if as_iso:
        times = np.datetime_as_string(times.astype("datetime64[s]"))
    with path.open("w") as file:
        file.write("source,target,time\n")
        for source, target, time in zip(*ends.T.tolist(), times.tolist(), strict=True):
            file.write(f"{source},{target},{time}\n")
    return path
