"""Makes versions of a graph from the records of its source: by filters, or by splitting a field.

Each version is the graph that its records alone would give under the same reading options. So a
pair is mutual, or a component the largest, within each version.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from coretui.analysis.base import Analysis
from coretui.analysis.versions import Version, Versions
from coretui.graph.build_options import BuildOptions
from coretui.graph.fields import RememberedField
from coretui.graph.filter_syntax import names_in
from coretui.graph.names import Names
from coretui.graph.pair_records import field_named
from coretui.graph.records import Records
from coretui.graph.selection import depends_on_other_records, making_edges, passing_records
from coretui.graph.simple import Graph, build_adjacency, pack_pairs
from coretui.graph.splitting import HALF_RECORDS, NO_PART, split_by
from coretui.measures.dealing import changed_by_dealing
from coretui.measures.profile import measure_profile
from coretui.runtime.errors import InputError, quote
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.runtime.streams import stream_key

_ALL_RECORDS = "all"
"""The name of the version whose filter is empty."""


class _Source(NamedTuple):
    """All records of a graph's source, and the options that narrow each version of them."""

    records: Records
    options: BuildOptions
    nodes: Graph
    """A graph without edges, which names the nodes of the records."""

    @classmethod
    def of(cls, graph: Graph, fields: Sequence[str], job: Job) -> "_Source":
        records = graph.reading.records(fields, job).unfiltered
        assert isinstance(records.names, Names)
        nodes = Graph.from_ends(records.ends[:0], records.names, graph.origin)
        nodes.objects = records.objects
        return cls(_remembering(records), graph.reading.options, nodes)


def _remembering(records: Records) -> Records:
    """Return the same records with fields that are parsed once, however often they are used."""
    fields = {name: RememberedField(each) for name, each in records.fields.items()}
    return replace(records, fields=fields)


def filtered_versions(filters: Sequence[str], analysis: Analysis, job: Job) -> Iterator[Versions]:
    """Yield the comparison as it gains a version for the records that pass each filter."""
    fields = [name for text in filters for name in names_in(text)]
    source = _Source.of(analysis.graph, fields, job)
    comparison = Versions("filters", source.nodes, planned=len(filters), has_order=False)
    everything = np.ones(len(source.records.ends), bool)
    for text in filters:
        name = text.strip() or _ALL_RECORDS
        # As one filter, so that a condition on `records` counts within the version.
        parts = [f"({part})" for part in (source.options.edges_where, text.strip()) if part]
        options = replace(source.options, edges_where=" ".join(parts))
        with _blaming(analysis.graph):
            is_kept = making_edges(source.records, everything, options)
        ends = source.records.ends.compress(is_kept, axis=0)
        comparison = comparison.with_version(_version_of(name, ends, source.nodes, job))
        yield comparison


def split_versions(
    field: str, every: str | float | None, analysis: Analysis, job: Job
) -> Iterator[Versions]:
    """Yield the comparison as it gains a version for each part into which a field splits."""
    source = _Source.of(analysis.graph, [field], job)
    job.begin("splitting the records")
    with _blaming(analysis.graph):
        records = _candidates(source)
        if not len(records.ends):
            raise InputError("no edge is left to split into versions")
        split = split_by(field_named(records, field), field, every)
        if not split.names:
            raise InputError(f"no record has a value of {quote(field)} to split by")
    comparison = Versions(
        "values" if every is None else "periods",
        source.nodes,
        planned=len(split.names),
        unplaced_records=int(np.count_nonzero(split.part_of == NO_PART)),
        span=split.span,
        has_uneven_periods=every not in (None, HALF_RECORDS),
        has_order=split.has_order,
    )
    earlier = None
    for name, positions in zip(split.names, split.positions(), strict=True):
        ends = _edges_of_part(records, positions, source.options)
        version = _version_of(name, ends, source.nodes, job)
        by_chance = np.nan
        if earlier is not None:
            key = stream_key(analysis.seed, f"deal {len(comparison.versions)}")
            with job.labelled(name):
                by_chance = _changed_by_chance(records, earlier, positions, source, key, job)
        comparison = comparison.with_version(version, by_chance)
        earlier = positions
        yield comparison


@contextmanager
def _blaming(graph: Graph) -> Iterator[None]:
    """Have an error about a cell name the graph's file."""
    try:
        yield
    except InputError as error:
        error.file = error.file or graph.origin.name
        raise


def _candidates(source: _Source) -> Records:
    """Return the records that could make an edge in a version: not loops, nor filtered out."""
    records = source.records
    is_kept = records.ends[:, 0] != records.ends[:, 1]
    if source.options.edges_where:
        is_kept &= passing_records(records, source.options.edges_where, counts_pairs=False).kept
    return records if is_kept.all() else records.only(is_kept)


def _edges_of_part(records: Records, positions: Array, options: BuildOptions) -> Array:
    """Return the ends of those of some candidate records that make edges."""
    if not depends_on_other_records(options):
        return records.ends.take(positions, axis=0)
    part = records.only(positions)
    return part.ends[making_edges(part, np.ones(len(positions), bool), options)]


def _version_of(name: str, ends: Array, all_nodes: Graph, job: Job) -> Version:
    """Measure the graph of some records."""
    ends = ends.compress(ends[:, 0] != ends[:, 1], axis=0)
    nodes, own_ends = _renumbered(ends, all_nodes.node_count)
    adjacency = build_adjacency(own_ends, len(nodes))
    for array in adjacency:
        array.flags.writeable = False  # As a graph's are, or kernels are compiled twice.
    with job.labelled(name):
        profile, cores = measure_profile(adjacency, job)
    return Version(name, profile, nodes, cores.core)


def _renumbered(ends: Array, node_count: int) -> tuple[Array, Array]:
    """Return the nodes that some records touch, and the ends as positions among those.

    One day of a long log has few of its nodes, and its work should not grow with the others.
    """
    is_touched = np.zeros(node_count, bool)
    is_touched[ends] = True
    position = np.cumsum(is_touched, dtype=np.int32) - 1
    return np.flatnonzero(is_touched), position[ends]


def _changed_by_chance(
    records: Records, earlier: Array, later: Array, source: _Source, key: np.uint64, job: Job
) -> float:
    """Return how many nodes change on average when two parts' records are dealt at random."""
    positions = np.concatenate((earlier, later))
    nodes, ends = _renumbered(records.ends.take(positions, axis=0), source.nodes.node_count)
    keys = pack_pairs(np.minimum(*ends.T), np.maximum(*ends.T))
    if not depends_on_other_records(source.options):
        keys.sort()
        return changed_by_dealing(keys, len(nodes), len(earlier), lambda taken: taken, key, job)
    order = np.argsort(keys, kind="stable")
    pooled = _remembering(records.only(positions[order]))

    def narrowed(is_taken: Array) -> Array:
        return making_edges(pooled, is_taken, source.options)

    return changed_by_dealing(keys[order], len(nodes), len(earlier), narrowed, key, job)
