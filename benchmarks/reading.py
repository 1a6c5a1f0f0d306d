"""Loading edge lists of 10 million lines, as whole processes."""

from collections.abc import Iterator

from benchmarks.generated import power_law_edges, write_edges, write_weighted_edges
from benchmarks.harness import Bench, Comparison, python_process

_LINES = 10_000_000
_OURS = "import sys, coretui; coretui.read(sys.argv[1])"
_IGRAPH = "import sys, igraph; igraph.Graph.Read_Edgelist(sys.argv[1], directed=False).simplify()"
_NETWORKX = "import sys, networkx; networkx.read_edgelist(sys.argv[1])"
_WITH_CONDITION = """
import sys
from coretui.readers.options import ReadOptions
from coretui.readers.reading import read_graph
from coretui.runtime.job import Job
read_graph(sys.argv[1], ReadOptions(edges_where=sys.argv[2] or None), Job())
"""


def run(bench: Bench) -> Iterator[Comparison]:
    yield from _plain(bench)
    yield _filtered(bench)


def _filtered(bench: Bench) -> Comparison:
    edges = power_law_edges(_LINES, _LINES // 10)
    path = write_weighted_edges(bench.folder / "weighted.txt", edges)
    ours, peer = (python_process("-c", _WITH_CONDITION, path, text) for text in ("weight>0.5", ""))
    return bench.compare("10 million lines, `weight>0.5`", ours, "no condition", peer, target=2)


def _plain(bench: Bench) -> Iterator[Comparison]:
    for names, prefix, peer_name, peer, target in (
        ("integer", "", "igraph `Read_Edgelist` and `simplify`", _IGRAPH, 1),
        ("text", "user_", "networkx `read_edgelist`", _NETWORKX, 1 / 3),
    ):
        large, small = (
            write_edges(bench.folder / f"{lines}.txt", power_law_edges(lines, lines // 10), prefix)
            for lines in (_LINES, _LINES // 4)
        )
        ours = python_process("-c", _OURS, large)
        work = f"10 million lines, {names} names"
        yield bench.compare(work, ours, peer_name, python_process("-c", peer, large), target)
        quarter = python_process("-c", _OURS, small)
        yield bench.compare(work, ours, "a quarter of the lines", quarter, target=4.4)
