"""Graph families, brute-force oracles, and ways to run the command."""

import csv
import io
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from itertools import combinations, product
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import pytest

from coretui.analysis.base import Analysis
from coretui.analysis.settings import Settings
from coretui.cli.main import run
from coretui.readers.options import ReadOptions
from coretui.readers.python import from_object
from coretui.runtime.job import Job

SAMPLES = Path(__file__).parent.parent / "sample_graphs"
BOWTIE, KARATE, LESMIS, GENERATED = (
    SAMPLES / f"{name}.txt" for name in ("bowtie", "karate", "lesmis", "generated")
)
COMMAND = [sys.executable, "-m", "coretui"]

_SEEDED = {
    "sparse": lambda seed: nx.gnm_random_graph(36, 44, seed),
    "random": lambda seed: nx.gnm_random_graph(30, 85, seed),
    "dense": lambda seed: nx.gnp_random_graph(20, 0.5, seed),
    "geometric": lambda seed: nx.random_geometric_graph(32, 0.27, seed=seed),
    "preferential": lambda seed: nx.barabasi_albert_graph(30, 2 + seed, seed),
    "small-world": lambda seed: nx.watts_strogatz_graph(30, 4, 0.2, seed),
    "tree": lambda seed: nx.random_labeled_tree(20, seed=seed),
}
FAMILIES = {
    name: nx.convert_node_labels_to_integers(graph)
    for name, graph in {
        **{f"{name}-{seed}": make(seed) for name, make in _SEEDED.items() for seed in range(3)},
        "square-lattice": nx.grid_2d_graph(5, 7),
        "triangular-lattice": nx.triangular_lattice_graph(5, 8),
        "clique": nx.complete_graph(7),
        "clique-less-an-edge": nx.complete_multipartite_graph(2, 1, 1, 1, 1),
        "star": nx.star_graph(9),
        "cycle": nx.cycle_graph(9),
        "isolated-nodes": nx.empty_graph(5),
        "one-node": nx.empty_graph(1),
        "one-edge": nx.path_graph(2),
        "components": nx.disjoint_union_all(
            [nx.complete_graph(5), nx.wheel_graph(7), nx.path_graph(4), nx.empty_graph(2)]
        ),
        "karate": nx.karate_club_graph(),
    }.items()
}
"""Small networkx graphs on the nodes 0..n-1, so that names and node numbers agree."""

every_family = pytest.mark.parametrize("network", FAMILIES.values(), ids=FAMILIES)


def to_graph(network):
    return from_object(network, ReadOptions(), Job())


def analysis_of(network, **settings):
    return Analysis(to_graph(network), Settings(**settings))


def as_pairs(array):
    return [tuple(row) for row in array.tolist()]


def changed_by_each(network, pairs):
    """Per pair, the nodes whose core number changes when that edge alone is removed or added."""
    network = nx.Graph(network)
    before, changed = nx.core_number(network), {}
    for u, v in pairs:
        edits = [network.add_edge, network.remove_edge]
        do, undo = reversed(edits) if network.has_edge(u, v) else edits
        do(u, v)
        changed[u, v] = {node for node, k in nx.core_number(network).items() if k != before[node]}
        undo(u, v)
    return changed


def core_after(network, edits):
    """By networkx, of the nodes that are neither removed nor anchored.

    An anchor is tied to a clique too large to be peeled before any real node.
    """
    network = nx.Graph(network)
    anchored = set()
    for action, u, v in edits:
        if action == "anchor":
            anchored.add(u)
        elif action == "remove-node":
            network.remove_node(u)
        else:
            (network.remove_edge if action == "remove" else network.add_edge)(u, v)
    counted = [u for u in network if u not in anchored]
    if anchored := anchored & set(network):
        clique = [
            ("clique", at)
            for at in range(2 + max(dict(network.degree(counted)).values(), default=0))
        ]
        network.add_edges_from(combinations(clique, 2))
        network.add_edges_from(product(anchored, clique))
    core = nx.core_number(network)
    return {u: core[u] for u in counted}


def score_after(network, edits, goal):
    before = nx.core_number(nx.Graph(network))
    after = core_after(network, edits)
    if goal.name == "core":
        return sum((before[u] >= goal.k) != (k >= goal.k) for u, k in after.items())
    changes = [abs(k - before[u]) for u, k in after.items()]
    return sum(changes if goal.name == "levels" else map(bool, changes))


def dependency_arcs(changed):
    """Sorted (source, target) arcs from the result of `changed_by_each`."""
    return sorted(
        (source, target)
        for pair, nodes in changed.items()
        for source, target in (pair, pair[::-1])
        if target in nodes
    )


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.out)))


def run_cli(*arguments):
    """Run a command line in this process, as if piped."""
    out = io.TextIOWrapper(io.BytesIO(), "utf-8", newline="")
    err = io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        status = run([str(argument) for argument in arguments])
    out.flush()
    return Outcome(status, out.buffer.getvalue().decode(), err.getvalue())


def run_process(*arguments, stdin=b"", command=COMMAND, **options):
    """Run a command line in a process of its own. `options` go to `subprocess.run`."""
    done = subprocess.run(
        [*command, *map(str, arguments)], input=stdin, capture_output=True, timeout=120, **options
    )
    return Outcome(done.returncode, done.stdout.decode(), done.stderr.decode())


def write_edges(path, edges, separator=" "):
    path.write_text("".join(f"{u}{separator}{v}\n" for u, v in edges), encoding="utf-8")
    return path
