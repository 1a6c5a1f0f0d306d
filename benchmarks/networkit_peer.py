"""Times `coretui rank`, with all its measures, against NetworKit finding core numbers alone.

NetworKit is the fastest peer. It has an environment of its own, which `make bench` sets up, so that
its libraries cannot change our start-up, nor ours its.
"""

import gzip
import os
from collections.abc import Iterator
from pathlib import Path

from benchmarks.generated import power_law_edges, write_edges
from benchmarks.harness import Bench, Comparison, Skipped, command_timer, process_timer
from benchmarks.public_graphs import TWITTER, data_file

# Ids that are `continuous` need no table of names, which makes this NetworKit's fastest reading.
# Its core decomposition refuses self-loops.
_READ_AND_DECOMPOSE = """
import sys, networkit
reader = networkit.graphio.EdgeListReader(" ", 0, "#", continuous=True)
graph = reader.read(sys.argv[1])
graph.removeSelfLoops()
networkit.centrality.CoreDecomposition(graph).run()
"""
_MOST_MEMORY_RATIO = 1.2


def run(bench: Bench) -> Iterator[Comparison]:
    """Time both as whole processes, on the same uncompressed files."""
    python = os.environ.get("NETWORKIT_PYTHON")
    if not python:
        raise Skipped("NETWORKIT_PYTHON is not set to a Python that has NetworKit")

    twitter = bench.folder / "twitter.txt"
    twitter.write_bytes(gzip.decompress(data_file(TWITTER).read_bytes()))
    yield _compare(bench, python, "ego-Twitter", twitter, target=1.5)

    large = write_edges(bench.folder / "large.txt", power_law_edges(20_000_000, 2_000_000))
    comparison = _compare(bench, python, "20 million edges", large, target=1.1)
    yield comparison._replace(most_bytes=_MOST_MEMORY_RATIO * (comparison.peer.peak_bytes or 0))


def _compare(bench: Bench, python: str, name: str, path: Path, target: float) -> Comparison:
    return bench.compare(
        f"`coretui rank`, {name}",
        command_timer("rank", path),
        "NetworKit, read and `CoreDecomposition`",
        process_timer(python, "-c", _READ_AND_DECOMPOSE, path),
        target,
    )
