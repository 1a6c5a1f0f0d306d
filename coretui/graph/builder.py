"""From records to the simple graph, the same way for every format."""

from collections import Counter
from dataclasses import replace

import numpy as np

from coretui.graph.attributes import Attribute
from coretui.graph.build_options import RECORDS, BuildOptions
from coretui.graph.components import find_components
from coretui.graph.fields import Field, NumberField, as_text, find_name, unknown_name
from coretui.graph.filter_syntax import names_in, parse_filter
from coretui.graph.filtering import Sieve
from coretui.graph.names import Names, labelled_names
from coretui.graph.node_table import NodeTable, join
from coretui.graph.pair_records import (
    NO_DIRECTIONS,
    arcs_of,
    details_of,
    field_named,
    is_returned,
    records_per_pair,
)
from coretui.graph.records import Records
from coretui.graph.simple import Graph, Origin, build_adjacency
from coretui.runtime.errors import count, quote

TWO_MODE_NOTE = "bipartite: the two sides are named L<id> and R<id>"
_PLAIN = BuildOptions()


def build_graph(
    records: Records,
    origin: Origin,
    options: BuildOptions = _PLAIN,
    node_table: NodeTable | None = None,
    keeps_details: bool = False,
) -> Graph:
    """Each step says in the graph's `origin` what it removed."""
    builder = _Builder(records.named(), origin)
    is_two_mode = records.two_mode if options.bipartite is None else options.bipartite
    if is_two_mode:
        builder.set_sides_apart()
    if options.edges_where:
        builder.keep_passing(options.edges_where)
    if options.mutual:
        builder.keep_mutual()
    if options.component and builder.names:
        builder.keep_largest_component()
    if node_table and builder.names:
        builder.join(node_table, is_two_mode)
    if options.label:
        builder.relabel(options.label)
    if options.weight and options.weight.lower() != RECORDS:
        field_named(records, options.weight)
    return builder.finish(options.weight, keeps_details)


class _Builder:
    def __init__(self, records: Records, origin: Origin) -> None:
        self._records = records
        self._origin = replace(origin, fields=tuple(records.fields))

    @property
    def names(self) -> Names | list[str]:
        names = self._records.names or []
        return names if isinstance(names, Names | list) else list(names)

    def set_sides_apart(self) -> None:
        """A node that is on neither side, since it has no edges, goes to the left."""
        records, names = self._records, self.names
        sources, targets = records.ends.T
        left, right = map(np.unique, records.sides or (sources, targets))
        left = np.union1d(left, np.setdiff1d(np.arange(len(names)), right)).astype(np.int64)
        spelled = [f"L{names[at]}" for at in left.tolist()] + [
            f"R{names[at]}" for at in right.tolist()
        ]
        ends = np.searchsorted(left, sources), len(left) + np.searchsorted(right, targets)
        apart = records.with_nodes(np.append(left, right), np.column_stack(ends), spelled)
        self._records = replace(apart, objects=None)
        self._note(TWO_MODE_NOTE)

    def keep_passing(self, text: str) -> None:
        records, filter = self._records, parse_filter(text)
        fields: dict[str, Field | None] = {
            name: None if name.lower() == RECORDS else field_named(records, name)
            for name in names_in(text)
        }
        sieve = Sieve(len(records.ends), fields.__getitem__)
        kept = sieve.passing(filter)
        if counts := [name for name, field in fields.items() if field is None]:
            fields |= dict.fromkeys(counts, NumberField(records_per_pair(records.ends, kept)))
            kept = sieve.passing(filter)
        self._records = records.only(kept)
        removed = f"{len(kept) - np.count_nonzero(kept):,} of {count(len(kept), 'record')}"
        empty = (
            f" ({failed:,} with no {name})"
            for name, cells in sieve.empty_cells.items()
            if (failed := np.count_nonzero(cells & ~kept))
        )
        self._note(f"{quote(text, 80)} removed {removed}{''.join(empty)}", outdates="weights")
        if len(kept) and not kept.any():
            self._warn(f"no edge is left: {sieve.why_none(filter)}")

    def keep_mutual(self) -> None:
        records, arcs = self._records, arcs_of(self._records)
        if arcs is None:
            self._note(f"every pair is mutual, since {NO_DIRECTIONS}")
            return
        kept = is_returned(records.ends, arcs)
        self._records = records.only(kept)
        removed = count(int(np.count_nonzero(~kept)), "one-way record")
        self._note(f"keeping mutual pairs removed {removed}", outdates="directions")
        if len(kept) and not kept.any():
            self._warn("no edge is left: no pair is listed in both directions")

    def keep_largest_component(self) -> None:
        self._sort_names()  # So that a tie does not depend on the order of the lines.
        ends, nodes = self._records.ends, len(self.names)
        adjacency = build_adjacency(ends[ends[:, 0] != ends[:, 1]], nodes)
        for array in adjacency:
            array.flags.writeable = False  # As a graph's are, or the kernel is compiled twice.
        component = find_components(adjacency)
        self._records, is_left_out = self._records.among(component == 1), component > 1
        lost = count(nodes - len(self.names), "node")
        edges = count(int(np.diff(adjacency.offsets)[is_left_out].sum()) // 2, "edge")
        others = count(int(component.max()) - 1, "other")
        self._note(f"keeping the largest component removed {others}, with {lost} and {edges}")

    def join(self, table: NodeTable, is_two_mode: bool) -> None:
        self._records, note, warnings = join(self._records, table, is_two_mode)
        self._note(note)
        self._warn(*warnings)

    def relabel(self, asked: str) -> None:
        """The former names stay, as the attribute `id`."""
        attributes, ids = dict(self._records.attributes), list(self.names)
        if (name := find_name(asked, attributes)) is None:
            raise unknown_name("node attribute", asked, list(attributes))
        labels = list(map(as_text, attributes[name].cells()))
        names = labelled_names(ids, labels)
        while clashes := {each for each, uses in Counter(names).items() if uses > 1}:
            # A label is also another node's id.
            pairs = zip(names, ids, strict=True)
            names = [
                f"{each} ({id})" if each in clashes and each != id else each for each, id in pairs
            ]
        attributes.setdefault("id", Attribute.of(ids))
        self._records = replace(self._records, names=names, attributes=attributes, objects=None)
        is_whole = names == labels
        named = name if is_whole else f"{name}, with ids where it is missing or shared"
        self._origin = replace(self._origin, choices=self._origin.choices | {"names": named})

    def finish(self, weight: str | None, keeps_details: bool) -> Graph:
        names = self._sort_names()
        records = self._records
        graph = Graph.from_ends(records.ends, names, self._origin)
        graph.objects, graph.attributes = records.objects, records.attributes
        graph.details = details_of(records, weight) if keeps_details else None
        return graph

    def _sort_names(self) -> Names:
        """From now on the ends are node numbers."""
        if isinstance(self.names, Names):
            return self.names
        names, numbers = Names.sort(self.names)
        self._records = self._records.with_nodes(
            np.argsort(numbers), numbers[self._records.ends], names
        )
        return names

    def _note(self, note: str, outdates: str | None = None) -> None:
        """A reader's note that weights or directions were ignored is untrue once they are used."""
        kept = (
            each
            for each in self._origin.notes
            if not (outdates and outdates in each and each.endswith("ignored"))
        )
        self._origin = replace(self._origin, notes=(*kept, note))

    def _warn(self, *warnings: str) -> None:
        self._origin = replace(self._origin, warnings=(*self._origin.warnings, *warnings))
