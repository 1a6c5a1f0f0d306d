"""Times what a command costs before it has any work to do, and whether a first use costs more."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import networkx as nx

from benchmarks.harness import Bench, Comparison, Timing, command_timer, python_timer

_COMMANDS = (
    ("rank",),
    ("critical", "--remove", "3"),
    ("harden", "--insert", "3"),
    ("spread",),
    ("report", "-o", "-"),
)


def run(bench: Bench) -> Iterator[Comparison]:
    """Time commands on the karate club, whose 34 nodes are next to no work."""
    karate = bench.folder / "karate.txt"
    nx.write_edgelist(nx.karate_club_graph(), karate, data=False)
    yield bench.compare(
        "`coretui rank`, karate club",
        command_timer("rank", karate),
        "`import numpy`",
        python_timer("-c", "import numpy"),
        target=3,
    )
    for name, *options in _COMMANDS:
        yield bench.compare(
            f"A new user's first `coretui {name}`",
            partial(_time_as_new_user, bench.folder, name, karate, *options),
            "a later one",
            command_timer(name, karate, *options),
            target=1.2,
        )


def _time_as_new_user(folder: Path, *arguments: object) -> Timing:
    """Time a command whose every place for cached files is empty."""
    home = tempfile.mkdtemp(dir=folder)
    empty_places = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR", "TMPDIR"), home)
    timer = python_timer("-m", "coretui", *arguments, **empty_places)
    return timer()
