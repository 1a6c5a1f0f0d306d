"""Times whole processes that read an edge list of 10 million lines."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.generated import power_law_edges, write_edges, write_weighted_edges
from benchmarks.harness import Bench, Comparison, python_timer

_LINES = 10_000_000
_LINES_PER_NODE = 10
# Time should grow linearly: four times the lines may take four times as long, and a tenth more.
_LINEAR_GROWTH = 4.4

# Each script reads the file that its first argument names.
_OURS = "import sys, coretui; coretui.read(sys.argv[1])"
_IGRAPH = "import sys, igraph; igraph.Graph.Read_Edgelist(sys.argv[1], directed=False).simplify()"
_NETWORKX = "import sys, networkx; networkx.read_edgelist(sys.argv[1])"
_OURS_WITH_CONDITION = """
import sys
from coretui.readers.options import ReadOptions
from coretui.readers.reading import read_graph
from coretui.runtime.job import Job
read_graph(sys.argv[1], ReadOptions(edges_where=sys.argv[2] or None), Job())
"""


def run(bench: Bench) -> Iterator[Comparison]:
    """Time the reading of plain edge lists, and of one that is filtered by its weights."""
    yield from _compare_plain(bench)
    yield _compare_filtered(bench)


def _compare_plain(bench: Bench) -> Iterator[Comparison]:
    """Time integer and text names, each against another library and against a shorter file."""
    for kind_of_name, prefix, peer_name, peer_script, target in (
        ("integer", "", "igraph `Read_Edgelist` and `simplify`", _IGRAPH, 1),
        ("text", "user_", "networkx `read_edgelist`", _NETWORKX, 1 / 3),
    ):
        whole_file = _write_graph(bench.folder, _LINES, prefix)
        quarter_file = _write_graph(bench.folder, _LINES // 4, prefix)
        work = f"10 million lines, {kind_of_name} names"
        ours = python_timer("-c", _OURS, whole_file)
        peer = python_timer("-c", peer_script, whole_file)
        yield bench.compare(work, ours, peer_name, peer, target)
        quarter = python_timer("-c", _OURS, quarter_file)
        yield bench.compare(work, ours, "a quarter of the lines", quarter, target=_LINEAR_GROWTH)


def _write_graph(folder: Path, lines: int, prefix: str) -> Path:
    """Write a power-law edge list of so many lines, with `prefix` before each node's number."""
    edges = power_law_edges(lines, lines // _LINES_PER_NODE)
    return write_edges(folder / f"{lines}.txt", edges, prefix)


def _compare_filtered(bench: Bench) -> Comparison:
    """Time reading with a condition that keeps half of the edges, against reading them all."""
    edges = power_law_edges(_LINES, _LINES // _LINES_PER_NODE)
    path = write_weighted_edges(bench.folder / "weighted.txt", edges)
    return bench.compare(
        "10 million lines, `weight>0.5`",
        python_timer("-c", _OURS_WITH_CONDITION, path, "weight>0.5"),
        "no condition",
        python_timer("-c", _OURS_WITH_CONDITION, path, ""),
        target=2,
    )
