"""The user's own lists of edits, seeds and pairs, from a file or by name, against a graph."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from coretui.analysis.base import Analysis, Request
from coretui.graph.names import guard_formula, unguard_formula
from coretui.graph.simple import Graph
from coretui.readers.pairs import listed_node, read_new_pairs
from coretui.readers.stored import Record, read_records
from coretui.runtime.checks import require_whole
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.whatif.edits import Edit, EditList

SeedSets = dict[str, tuple[int, ...]]


@dataclass(frozen=True, eq=False)
class PairsRequest(Request[Array]):
    """Pairs that could be joined, as an (m, 2) array of nodes."""

    source: str | tuple[tuple[str, str], ...] | Array
    """A file, pairs of names, or an earlier answer."""

    @property
    def inputs(self) -> tuple[str, ...]:
        return (self.source,) if isinstance(self.source, str) else ()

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
    """The user's seed sets, by name."""

    source: str | tuple[str, ...] | SeedSets
    """A file, the names of one set, or an earlier answer."""

    def __post_init__(self) -> None:
        if isinstance(self.source, tuple):
            require_whole("the count of seeds", len(self.source), 1)

    @property
    def inputs(self) -> tuple[str, ...]:
        return (self.source,) if isinstance(self.source, str) else ()

    def answer(self, analysis: Analysis, job: Job) -> SeedSets:
        if isinstance(self.source, str):
            return read_seeds(self.source, analysis.graph, job)
        if isinstance(self.source, tuple):
            return {"own": tuple(dict.fromkeys(map(analysis.graph.node, self.source)))}
        return self.source


@dataclass(frozen=True)
class MarksRequest(Request[tuple[list[int], list[str]]]):
    """The nodes that a file lists, one name a line or in a `node` column; and the names of none."""

    path: str

    @property
    def inputs(self) -> tuple[str, ...]:
        return (self.path,)

    def answer(self, analysis: Analysis, job: Job) -> tuple[list[int], list[str]]:
        cells = [record.cells["node"] for record in read_records(self.path, job, ("node",), "node")]
        find = analysis.graph.names.find
        found = [
            next(
                (
                    node
                    for node in map(find, (unguard_formula(cell), cell, cell.strip()))
                    if node is not None
                ),
                None,
            )
            for cell in cells
        ]
        unknown = [cell for cell, node in zip(cells, found, strict=True) if node is None]
        return [node for node in found if node is not None], unknown


def read_edits(path: str, graph: Graph, job: Job, earlier: Sequence[Edit] = ()) -> list[Edit]:
    """`earlier` and then the file's edits. One that is not possible refuses the whole file."""
    records = read_records(path, job, ("action", "source"), may_be_empty=("target",))
    edits, node = EditList(graph, earlier), _name_reader(graph, records, ("source", "target"))
    for record in records:
        with record.blamed():
            cells = record.cells
            names = filter(None, (cells["source"], cells.get("target")))
            edits.add(cells["action"].strip().lower(), *map(node, names))
    return edits.edits


def read_seeds(path: str, graph: Graph, job: Job) -> SeedSets:
    """One name a line, or a table with a `node` column: one set, or one for each `method`."""
    records = read_records(path, job, ("node",), bare="node")
    node, sets = _name_reader(graph, records, ("node",)), dict[str, dict[int, None]]()
    for record in records:
        with record.blamed():
            # The name goes into tables and legends as it is, so it is kept plain.
            name = re.sub(r"\W+", "_", record.cells.get("method", "").strip())[:30] or "own"
            sets.setdefault(name, {})[node(record.cells["node"])] = None
    if not sets:
        raise InputError("there are no seeds in it", path)
    return {name: tuple(nodes) for name, nodes in sets.items()}


def _name_reader(
    graph: Graph, records: list[Record], columns: Sequence[str]
) -> Callable[[str], int]:
    """A file with any unguarded formula was written with raw names, so its ' are real."""
    cells = {record.cells.get(column, "") for record in records for column in columns}
    is_raw = any(guard_formula(unguard_formula(cell)) != cell for cell in cells)
    if is_raw or not all(record.is_guarded for record in records):
        return graph.typed_node
    return lambda cell: listed_node(graph, cell)
