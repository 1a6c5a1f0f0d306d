"""Gives the nodes of a file their names, and holds other steps that formats share.

Many formats give a node both an *id*, by which edges refer to it, and a *label* for people to read.
Others only number their nodes. The graph needs one distinct *name* for each.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from coretui.graph.attributes import Attribute
from coretui.graph.build_options import WEIGHT
from coretui.graph.names import Names, labelled_names
from coretui.graph.records import Records
from coretui.readers.source.document import Document
from coretui.runtime.errors import InputError, count
from coretui.runtime.kernel import Array
from coretui.runtime.memory import require_memory
from coretui.runtime.mentions import mention

# What a full analysis needs per node with default settings, even for one without edges.
_BYTES_PER_NODE = 400

# Nothing else in a sparse file vouches for its size, and one damaged byte can add millions of rows.
# A rectangle is doubted if naming its nodes would take seconds, and nearly none has an edge.
_MOST_NODES_UNDOUBTED = 500_000
_MOST_NODES_PER_ENTRY = 10_000


def require_room_for(document: Document, nodes: int, offset: int | None = None) -> None:
    """Refuse a declared number of nodes that could never be analysed in this machine's memory."""
    line = None if offset is None else document.line_number(offset)
    require_memory(_BYTES_PER_NODE * nodes, f"the {count(nodes, 'declared node')}", line)


def refuse_unlikely_size(
    document: Document, entry_count: int, shape: tuple[int, int], format_name: str
) -> None:
    """Raise if a sparse rectangle is huge and all but empty, unless the user names its format."""
    height, width = shape
    if height == width or document.options.format:
        return
    if height + width > max(_MOST_NODES_UNDOUBTED, _MOST_NODES_PER_ENTRY * entry_count):
        entries = count(entry_count, "entry", "entries")
        raise InputError(
            f"a {height:,} by {width:,} matrix with only {entries} is probably damaged; "
            f"if that size is right, give {mention('format', format_name)}"
        )


def choose_names(document: Document, ids: Sequence[str], labels: Sequence[str | None]) -> list[str]:
    """Return a distinct name for each id, and record in the document how they were chosen.

    If at least half of the nodes have a label of their own, the labels are the names: a shared
    label becomes `label (id)`, and a missing one the id. Otherwise the ids are the names.
    """
    # Labels are trimmed; one that only repeats the id must not change it.
    labels = [id if label == id.strip() else label for id, label in zip(ids, labels, strict=True)]
    uses = Counter(labels)
    unique_labels = sum(1 for label in labels if label and uses[label] == 1)
    names = labelled_names(ids, labels)
    if 2 * unique_labels < len(ids) or len(set(names)) < len(names):
        document.choose("names", "ids (labels do not identify nodes)" if any(labels) else "ids")
        return list(ids)
    if unique_labels == len(ids):
        document.choose("names", "labels")
    else:
        document.choose("names", "labels, with ids where missing or shared")
    return names


def id_attribute(names: Sequence[str], ids: Sequence[str]) -> dict[str, Attribute]:
    """Return the file's ids as the attribute `id`, or nothing if they are the names already.

    Tables of nodes are joined on this attribute, so it must keep each id's spelling: the ids 1.10
    and 1.1 stay text, and stay different.
    """
    if names == ids:
        return {}
    return {"id": Attribute.of_ids(ids)}


def numbered_records(ends: Array, nodes: int) -> Records:
    """Return records between the nodes named 1 to `nodes`, isolated ones included.

    `ends` has a row of two such numbers for each edge.
    """
    return Records(ends - 1, Names.of_integers(np.arange(1, nodes + 1)))


def without_reverse_records(document: Document, symmetric: Records) -> Records:
    """Keep one undirected record for each pair that a format lists both ways by rule.

    The reverse record would otherwise be reported as a duplicate. Both are kept where they are
    different edges: in a bipartite reading, or if they differ in weights that will be used.
    """
    options = document.options
    if options.bipartite:
        return symmetric
    uses_weights = WEIGHT in symmetric.fields and (
        options.edges_where or document.keeps_details or document.kept_fields
    )
    if uses_weights and not _has_symmetric_weights(symmetric):
        return symmetric
    sources, targets = symmetric.ends.T
    return replace(symmetric.only(sources <= targets), one_way=False)


def _has_symmetric_weights(symmetric: Records) -> bool:
    """Return whether every record (u, v) weighs the same as its reverse (v, u)."""
    weights = symmetric.fields[WEIGHT].numbers().values
    sources, targets = symmetric.ends.astype(np.int64, copy=False).T
    by_source = np.argsort(sources << 32 | targets, kind="stable")
    by_target = np.argsort(targets << 32 | sources, kind="stable")
    return np.array_equal(weights[by_source], weights[by_target], equal_nan=True)
