"""Times whole commands against `coretui rank`: on a real graph, and on a graph with a huge hub."""

import math
from collections.abc import Iterator
from pathlib import Path

import networkx as nx
import numpy as np

from benchmarks.generated import write_edges
from benchmarks.harness import Bench, Comparison, command_timer
from benchmarks.public_graphs import TWITTER, data_file

_USUAL_COMMANDS = (
    "info",
    "rank --trials exact",
    "rank --with knockout,anchor_gain",
    "map",
    "collapse",
    "stability",
    "chance",
    "spread",
    "critical --remove 20",
    "critical --insert 20",
    "critical --remove-nodes 20",
    "critical --anchor 20",
    "harden --insert 20",
    "report -o -",
)
_COMMANDS_THAT_HUBS_SLOW = (
    "rank --with anchor_gain",
    "critical --insert 5",
    "critical --anchor 5",
    "report -o -",
)
_LEAVES = 100_000


def usual(bench: Bench) -> Iterator[Comparison]:
    """Time each command once on ego-Twitter. They say what to expect, and have no target."""
    twitter = data_file(TWITTER)
    rank = command_timer("rank", twitter)
    rank()  # An untimed run fills the file cache.
    for line in _USUAL_COMMANDS:
        name, *options = line.split()
        timer = command_timer(name, twitter, *options)
        yield Comparison(f"`{line}`", timer(), "`rank`", rank(), target=math.inf)


def hubs(bench: Bench) -> Iterator[Comparison]:
    """Time the commands that look at pairs of a node's neighbours, on a star."""
    star = write_edges(bench.folder / "star.txt", np.array(nx.star_graph(_LEAVES).edges))
    for line in _COMMANDS_THAT_HUBS_SLOW:
        yield _compare_with_rank(bench, line, star)


def _compare_with_rank(bench: Bench, line: str, graph: Path) -> Comparison:
    name, *options = line.split()
    return bench.compare(
        f"`{line}`, a star of {_LEAVES:,} leaves",
        command_timer(name, graph, *options),
        "`rank`",
        command_timer("rank", graph),
        target=3,
    )
