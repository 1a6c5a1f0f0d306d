"""Builds the simple graph from a reader's records, in the same way for every format."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from coretui.graph.attributes import Attribute
from coretui.graph.build_options import RECORDS, BuildOptions
from coretui.graph.components import find_components
from coretui.graph.fields import find_name, unknown_name
from coretui.graph.filter_syntax import parse_filter
from coretui.graph.integer_names import renumber
from coretui.graph.kept_records import KeptRecords, Reading
from coretui.graph.names import Names, labelled_names
from coretui.graph.node_table import KEY_WITHOUT_TABLE, NodeTable, join
from coretui.graph.notes import TWO_MODE_NOTE, Note, NoteKind
from coretui.graph.pair_records import (
    NO_DIRECTIONS,
    arcs_of,
    details_of,
    field_named,
    has_reverse_arc,
)
from coretui.graph.records import Records
from coretui.graph.selection import adjacency_of, passing_records
from coretui.graph.simple import Graph, Origin
from coretui.runtime.errors import count, quote
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array

_DEFAULT_OPTIONS = BuildOptions()
# A note repeats up to this many characters of a filter, so that it stays about one line long.
_FILTER_CHARACTERS_SHOWN = 80


def build_graph(
    records: Records,
    origin: Origin,
    options: BuildOptions = _DEFAULT_OPTIONS,
    node_table: NodeTable | None = None,
    keeps_details: bool = False,
    kept_fields: Collection[str] | None = None,
    job: Job | None = None,
) -> Graph:
    """Apply the options to the records, then drop self-loops and merge repeated edges.

    Each step adds a note on what it did to the graph's `origin`. With `keeps_details`, the graph
    also holds the directions and weights. With `kept_fields`, the names of the fields whose cells
    were read, it also holds the records. Without a `job`, the work stays on this thread.
    """
    job = job or Job(threads=1)
    builder = _built(records, origin, options, node_table, job)
    graph = builder.finish(options.weight, keeps_details)
    kept = None
    if kept_fields is not None:
        used = builder.sorted_records()
        unfiltered = used
        all_options = replace(options, edges_where=None, mutual=False, component=None)
        if all_options != options:
            unfiltered = _built(records, origin, all_options, node_table, job).sorted_records()
        kept = KeptRecords(used, unfiltered, frozenset(name.casefold() for name in kept_fields))
    graph.reading = Reading(options, kept)
    return graph


def _built(
    records: Records, origin: Origin, options: BuildOptions, node_table: NodeTable | None, job: Job
) -> "_Builder":
    """Return a builder that has taken each step that the options ask for."""
    if options.bipartite is False:
        records = replace(records, is_left=None)
    builder = _Builder(records.named(job), origin, job)
    is_two_mode = records.two_mode if options.bipartite is None else options.bipartite
    if is_two_mode:
        builder.set_sides_apart()
    if options.edges_where:
        builder.keep_passing(options.edges_where)
    if options.mutual:
        builder.keep_mutual()
    if options.component and builder.names:
        builder.keep_largest_component()
    if builder.names:
        builder.join(node_table, is_two_mode, options.key)
    if options.label:
        builder.relabel(options.label)
    if options.weight and options.weight.lower() != RECORDS:
        field_named(records, options.weight)  # Refuse a misspelled name now, not at its first use.
    return builder


class _Builder:
    """Holds the records and their origin while each step replaces them with changed ones."""

    def __init__(self, records: Records, origin: Origin, job: Job) -> None:
        self._job = job
        self._records = records
        self._origin = replace(origin, fields=tuple(records.fields), end_fields=records.end_fields)

    @property
    def names(self) -> Names | list[str]:
        """The present node names: `Names` if they are sorted, and otherwise a list."""
        names = self._records.names or []
        return names if isinstance(names, Names | list) else list(names)

    def set_sides_apart(self) -> None:
        """Make sources and targets different nodes, named L<name> and R<name>.

        A node that is on neither side, since it has no edges, goes to the left.
        """
        records = self._records
        names = self.names
        sources, targets = records.ends.T
        left, right = map(np.unique, records.sides or (sources, targets))
        not_on_the_right = np.setdiff1d(np.arange(len(names)), right)
        left = np.union1d(left, not_on_the_right).astype(np.int64)

        new_names = [f"L{names[node]}" for node in left.tolist()]
        new_names += [f"R{names[node]}" for node in right.tolist()]
        new_sources = np.searchsorted(left, sources)
        new_targets = len(left) + np.searchsorted(right, targets)
        new_ends = np.column_stack((new_sources, new_targets))
        apart = records.with_nodes(np.append(left, right), new_ends, new_names)
        self._records = replace(apart, objects=None, is_left=np.arange(len(new_names)) < len(left))
        self._note(TWO_MODE_NOTE)

    def keep_passing(self, text: str) -> None:
        """Keep the records that pass the filter `text`."""
        kept, evaluator = passing_records(self._records, text)
        self._records = self._records.only(kept)
        self._withdraw_notes(NoteKind.WEIGHTS)
        self._note(Note(_describe_filtering(text, kept, evaluator.empty_cells)))
        if len(kept) and not kept.any():
            self._warn(f"no edge is left: {evaluator.why_none(parse_filter(text))}")

    def keep_mutual(self) -> None:
        """Keep the records whose pair is listed in both directions."""
        arcs = arcs_of(self._records)
        if arcs is None:
            self._note(Note(f"every pair is mutual, since {NO_DIRECTIONS}"))
            return
        kept = has_reverse_arc(self._records.ends, arcs)
        self._records = self._records.only(kept)
        removed = count(int(np.count_nonzero(~kept)), "one-way record")
        self._withdraw_notes(NoteKind.DIRECTIONS)
        self._note(Note(f"keeping mutual pairs removed {removed}"))
        if len(kept) and not kept.any():
            self._warn("no edge is left: no pair is listed in both directions")

    def keep_largest_component(self) -> None:
        """Keep the nodes of the largest connected component, and the records between them."""
        self._sort_names()  # So that a tie does not depend on the order of the lines.
        adjacency = adjacency_of(self._records)
        component = find_components(adjacency)
        self._records = self._records.among(component == 1)

        lost_degrees = np.diff(adjacency.offsets)[component > 1]
        others = count(int(component.max()) - 1, "other")
        nodes = count(len(lost_degrees), "node")
        edges = count(int(lost_degrees.sum()) // 2, "edge")
        removed = f"{others}, with {nodes} and {edges}"
        self._note(Note(f"keeping the largest component removed {removed}"))

    def join(self, table: NodeTable | None, is_two_mode: bool, key: str | None) -> None:
        """Add the columns of a node table as attributes, if there is one."""
        if table is None:
            if key is not None:
                self._warn(KEY_WITHOUT_TABLE)
            return
        joined = join(self._records, table, is_two_mode, key)
        self._records = joined.records
        self._note(Note(joined.note))
        self._warn(*joined.warnings)

    def relabel(self, asked: str) -> None:
        """Name the nodes after the attribute `asked`. The former names stay, as attribute `id`."""
        attributes = dict(self._records.attributes)
        title = find_name(asked, attributes)
        if title is None:
            raise unknown_name("node attribute", asked, list(attributes))
        ids = list(self.names)
        labels = attributes[title].as_typed()
        names = _made_distinct(labelled_names(ids, labels), ids)
        attributes.setdefault("id", Attribute.of_ids(ids))
        self._records = replace(self._records, names=names, attributes=attributes, objects=None)

        choice = title
        if names != labels:
            choice += ", with ids where it is missing or shared"
        self._origin = replace(self._origin, choices=self._origin.choices | {"names": choice})

    def finish(self, weight: str | None, keeps_details: bool) -> Graph:
        """Return the simple graph of the records that are left."""
        names = self._sort_names()
        records = self._records
        graph = Graph.from_ends(records.ends, names, self._origin, self._job)
        graph.objects = records.objects
        graph.attributes = records.attributes
        graph.is_left = records.is_left
        if keeps_details:
            graph.details = details_of(records, weight)
        return graph

    def sorted_records(self) -> Records:
        """Return the records that are left, with their nodes numbered as a graph's are."""
        self._sort_names()
        return self._records

    def _sort_names(self) -> Names:
        """Sort the names, which makes the records' ends the graph's node numbers."""
        if isinstance(self.names, Names):
            return self.names
        names, numbers = Names.sort(self.names)
        ends = np.empty(self._records.ends.shape, np.int32)
        renumber(self._records.ends, numbers, ends, self._job)
        self._records = self._records.with_nodes(np.argsort(numbers), ends, names)
        return names

    def _note(self, note: Note) -> None:
        self._origin = replace(self._origin, typed_notes=(*self._origin.typed_notes, note))

    def _withdraw_notes(self, kind: NoteKind) -> None:
        """Drop the reader's notes on weights or directions, which a step has just made untrue."""
        kept = tuple(note for note in self._origin.typed_notes if note.kind is not kind)
        self._origin = replace(self._origin, typed_notes=kept)

    def _warn(self, *warnings: str) -> None:
        self._origin = replace(self._origin, warnings=(*self._origin.warnings, *warnings))


def _describe_filtering(text: str, kept: Array, empty_cells: dict[str, Array]) -> str:
    """Say how many records a filter removed, and how many of those for lack of a value."""
    removed = len(kept) - np.count_nonzero(kept)
    shown = quote(text, _FILTER_CHARACTERS_SHOWN)
    description = f"{shown} removed {removed:,} of {count(len(kept), 'record')}"
    for name, is_empty in empty_cells.items():
        if lacking := np.count_nonzero(is_empty & ~kept):
            description += f" ({lacking:,} with no {name})"
    return description


def _made_distinct(names: list[str], ids: Sequence[str]) -> list[str]:
    """Append its id to each name that clashes, as when a label is also another node's id.

    A node that is named by its id keeps that name. A longer name may clash anew, so this repeats.
    """
    while True:
        clashing = {name for name, uses in Counter(names).items() if uses > 1}
        if not clashing:
            return names
        names = [
            f"{name} ({id})" if name in clashing and name != id else name
            for name, id in zip(names, ids, strict=True)
        ]
