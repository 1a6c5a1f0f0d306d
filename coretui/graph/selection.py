"""Selects records by the options that narrow a graph: a filter, mutual pairs and one component.

The builder applies these once, to all records. A comparison applies them to each version.
"""

from typing import NamedTuple

from coretui.graph.adjacency import Adjacency
from coretui.graph.build_options import RECORDS, BuildOptions
from coretui.graph.components import find_components
from coretui.graph.fields import Field, NumberField
from coretui.graph.filter_syntax import names_in, parse_filter
from coretui.graph.filtering import FilterEvaluator
from coretui.graph.pair_records import arcs_of, field_named, has_reverse_arc, records_per_pair
from coretui.graph.records import Records
from coretui.graph.simple import build_adjacency
from coretui.runtime.kernel import Array


class Passing(NamedTuple):
    """The outcome of a filter on some records."""

    kept: Array
    """A mask of the records that pass."""
    evaluator: FilterEvaluator
    """It can say why records failed."""


def passing_records(records: Records, text: str, counts_pairs: bool = True) -> Passing:
    """Test the records against the filter `text`.

    The field `records` counts only those of a pair's records that pass the other conditions. So the
    filter runs once with conditions on `records` taken as true, and then, with `counts_pairs`,
    in full.
    """
    filter = parse_filter(text)
    fields: dict[str, Field | None] = {
        name: None if name.lower() == RECORDS else field_named(records, name)
        for name in names_in(text)
    }
    evaluator = FilterEvaluator(len(records.ends), fields.__getitem__)
    kept = evaluator.passing(filter)
    count_names = [name for name, field in fields.items() if field is None]
    if count_names and counts_pairs:
        counts = NumberField(records_per_pair(records.ends, kept))
        fields.update(dict.fromkeys(count_names, counts))
        kept = evaluator.passing(filter)
    return Passing(kept, evaluator)


def adjacency_of(records: Records) -> Adjacency:
    """Return the simple graph of some records, over all their names."""
    ends = records.ends
    adjacency = build_adjacency(ends[ends[:, 0] != ends[:, 1]], len(records.names or ()))
    for array in adjacency:
        array.flags.writeable = False  # As a graph's are, or kernels are compiled twice.
    return adjacency


def depends_on_other_records(options: BuildOptions) -> bool:
    """Say whether the options may keep or drop a record because of which others are there."""
    counts_pairs = any(name.lower() == RECORDS for name in names_in(options.edges_where or ""))
    return counts_pairs or options.mutual or options.component is not None


def making_edges(records: Records, is_taken: Array, options: BuildOptions) -> Array:
    """Narrow a mask of records to those that would make edges, if they were all that was read."""
    is_kept = is_taken.copy()
    if options.edges_where:
        is_kept[is_kept] = passing_records(records.only(is_kept), options.edges_where).kept
    if options.mutual:
        left = records.only(is_kept)
        arcs = arcs_of(left)
        if arcs is not None:
            is_kept[is_kept] = has_reverse_arc(left.ends, arcs)
    if options.component:
        component = find_components(adjacency_of(records.only(is_kept)))
        is_kept &= component[records.ends[:, 0]] == 1
    return is_kept
