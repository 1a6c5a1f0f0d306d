"""Turns the user's own lists of edits, seeds, pairs and marks into nodes of a graph."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.graph.names import guard_formula, unguard_formula
from coretui.graph.simple import Graph
from coretui.readers.pairs import listed_node, read_new_pairs
from coretui.readers.stored import StoredRow, read_stored_rows
from coretui.runtime.checks import require_whole
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.whatif.actions import Action
from coretui.whatif.edits import Edit, EditList

SeedSets = dict[str, tuple[int, ...]]
"""Sets of seed nodes, each under a name for tables and legends."""

_OWN_SEEDS = "own"
_LONGEST_SET_NAME = 30  # It has to fit in a chart's legend.
# In a copied command, these stand for lists that never were a file.
PAIRS_FILE = "pairs.txt"
SEEDS_FILE = "seeds.txt"


@dataclass(frozen=True, eq=False)
class PairsRequest(Request[Array]):
    """Asks for the user's pairs that could be joined, as an (m, 2) array of nodes."""

    source: str | tuple[tuple[str, str], ...] | Array
    """A file, pairs of names, or an earlier answer."""

    @property
    def inputs(self) -> tuple[str, ...]:
        return (self.source,) if isinstance(self.source, str) else ()

    def file_name(self) -> str:
        """Return the file of the pairs, or a name that stands for one."""
        return self.source if isinstance(self.source, str) else PAIRS_FILE

    def answer(self, analysis: Analysis, job: Job) -> Array:
        graph = analysis.graph
        if isinstance(self.source, str):
            return read_new_pairs(self.source, graph, job)
        if not isinstance(self.source, tuple):
            return self.source
        pairs = [(graph.node(first), graph.node(second)) for first, second in self.source]
        for u, v in pairs:
            graph.require_new_pair(u, v)
        return np.array(pairs, np.int32).reshape(-1, 2)


@dataclass(frozen=True)
class SeedsRequest(Request[SeedSets]):
    """Asks for the user's own sets of seeds."""

    source: str | tuple[str, ...] | SeedSets
    """A file, the names of one set, or an earlier answer."""

    def __post_init__(self) -> None:
        if isinstance(self.source, tuple):
            require_whole("the count of seeds", len(self.source), 1)

    @property
    def inputs(self) -> tuple[str, ...]:
        return (self.source,) if isinstance(self.source, str) else ()

    def file_name(self) -> str:
        """Return the file of the seeds, or a name that stands for one."""
        return self.source if isinstance(self.source, str) else SEEDS_FILE

    def names_by_set(self, graph: Graph) -> dict[str, Sequence[str]]:
        """Return the names in each set of seeds. The source must not be a file."""
        assert not isinstance(self.source, str)
        if isinstance(self.source, tuple):
            return {_OWN_SEEDS: self.source}
        return {name: [graph.names[node] for node in nodes] for name, nodes in self.source.items()}

    def answer(self, analysis: Analysis, job: Job) -> SeedSets:
        if isinstance(self.source, str):
            return read_seeds(self.source, analysis.graph, job)
        if isinstance(self.source, tuple):
            nodes = [analysis.graph.node(name) for name in self.source]
            return {_OWN_SEEDS: _without_repeats(nodes)}
        return self.source


class NodeList(NamedTuple):
    """A file that lists nodes, as one of seeds does, and what is to be done to each of them."""

    action: Action
    """Either "remove-node" or "anchor"."""
    path: str

    @property
    def flag(self) -> str:
        """The flag that takes such a list."""
        return "--anchor-list" if self.action == "anchor" else "--remove-list"

    def add_to(self, edits: EditList, job: Job) -> None:
        """Append an edit for each listed node that has not had it yet."""
        done = {edit.u for edit in edits.edits if edit.action == self.action}
        listed = _listed_nodes(self.path, edits.graph, job)
        if not listed:
            raise InputError("there are no names in it", self.path)
        for record, node in listed:
            if node not in done:
                done.add(node)
                with record.blamed():
                    edits.add(self.action, node)


def node_lists(to_remove: Sequence[str], to_anchor: Sequence[str]) -> tuple[NodeList, ...]:
    """Return the lists at these paths. Removals come first, so a node in both kinds is refused."""
    removals = [NodeList("remove-node", path) for path in to_remove]
    anchors = [NodeList("anchor", path) for path in to_anchor]
    return (*removals, *anchors)


class Marks(NamedTuple):
    """The nodes that a file lists, and the names in it that are no node's."""

    nodes: list[int]
    unknown_names: list[str]


@dataclass(frozen=True)
class MarksRequest(Request[Marks]):
    """Asks for the nodes that a file lists, one name a line or in a `node` column."""

    path: str

    @property
    def inputs(self) -> tuple[str, ...]:
        return (self.path,)

    def answer(self, analysis: Analysis, job: Job) -> Marks:
        marks = Marks([], [])
        records = read_stored_rows(self.path, job, ("node",), "node")
        is_guarded = _are_guarded(records, ("node",))
        for record in records:
            cell = record.cells["node"]
            node = _find_node(analysis.graph, cell, is_guarded)
            if node is None:
                marks.unknown_names.append(cell)
            else:
                marks.nodes.append(node)
        return marks


def _find_node(graph: Graph, cell: str, is_guarded: bool) -> int | None:
    """Find the node that a cell names, whether coretui exported the cell or a person typed it."""
    likeliest = unguard_formula(cell) if is_guarded else cell
    for spelling in (likeliest, unguard_formula(cell), cell, cell.strip()):
        node = graph.names.find(spelling)
        if node is not None:
            return node
    return None


def read_edits(path: str, graph: Graph, job: Job, earlier: Sequence[Edit] = ()) -> list[Edit]:
    """Return `earlier` and then a file's edits. One impossible edit refuses the whole file."""
    records = read_stored_rows(path, job, ("action", "source"), may_be_empty=("target",))
    node_named = _name_reader(graph, records, ("source", "target"))
    edits = EditList(graph, earlier)
    for record in records:
        with record.blamed():
            action = record.cells["action"].strip().lower()
            names = (record.cells["source"], record.cells.get("target"))
            nodes = [node_named(name) for name in names if name]
            edits.add(action, *nodes)
    return edits.edits


def read_seeds(path: str, graph: Graph, job: Job) -> SeedSets:
    """Read seeds from one name a line, or from a `node` column with a set for each `method`."""
    sets: dict[str, list[int]] = {}
    for record, node in _listed_nodes(path, graph, job):
        name = _plain_set_name(record.cells.get("method", ""))
        sets.setdefault(name, []).append(node)
    if not sets:
        raise InputError("there are no seeds in it", path)
    return {name: _without_repeats(nodes) for name, nodes in sets.items()}


def _listed_nodes(path: str, graph: Graph, job: Job) -> list[tuple[StoredRow, int]]:
    """Return each row of a list of names with its node. An unknown name refuses the whole file."""
    records = read_stored_rows(path, job, ("node",), bare="node")
    node_named = _name_reader(graph, records, ("node",))
    listed = []
    for record in records:
        with record.blamed():
            listed.append((record, node_named(record.cells["node"])))
    return listed


def _plain_set_name(cell: str) -> str:
    """Make a name that is safe in tables and legends, where it is shown as it is."""
    plain = re.sub(r"\W+", "_", cell.strip())
    return plain[:_LONGEST_SET_NAME] or _OWN_SEEDS


def _without_repeats(nodes: list[int]) -> tuple[int, ...]:
    return tuple(dict.fromkeys(nodes))


def _name_reader(
    graph: Graph, records: list[StoredRow], columns: Sequence[str]
) -> Callable[[str], int]:
    """Return a function that gives the node that a cell of this file names."""
    if _are_guarded(records, columns):
        return partial(listed_node, graph)
    return graph.typed_node


def _are_guarded(records: list[StoredRow], columns: Sequence[str]) -> bool:
    """Tell whether a ' before a formula in these columns is a guard, and no part of the name.

    Exports put a ' before each name that a spreadsheet would run as a formula, and reading takes it
    off again. A file with any such name left bare was written with raw names, so its ' are real.
    """
    cells = {record.cells.get(column, "") for record in records for column in columns}
    has_raw_names = any(guard_formula(unguard_formula(cell)) != cell for cell in cells)
    return not has_raw_names and all(record.is_guarded for record in records)
