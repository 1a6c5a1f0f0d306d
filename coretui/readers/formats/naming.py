"""Names for nodes that a file identifies in more than one way, or not at all."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from coretui.graph.names import Names, labelled_names
from coretui.graph.records import Records
from coretui.readers.source.document import Document
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array
from coretui.runtime.memory import require_memory

# What a full analysis needs per node with default settings, even for one without edges.
_BYTES_PER_NODE = 400


def require_room_for(document: Document, nodes: int, offset: int | None = None) -> None:
    """Refuse a declared number of nodes that could never be analysed here."""
    line = None if offset is None else document.line_number(offset)
    require_memory(_BYTES_PER_NODE * nodes, f"the {count(nodes, 'declared node')}", line)


def choose_names(document: Document, ids: Sequence[str], labels: Sequence[str | None]) -> list[str]:
    """One distinct name per distinct id: its label where labels identify most nodes.

    A shared label becomes `label (id)`, and a missing one the id.
    """
    # Labels are trimmed; one that only repeats the id must not change it.
    labels = [id if label == id.strip() else label for id, label in zip(ids, labels, strict=True)]
    uses = Counter(labels)
    identifying = sum(1 for label in labels if label and uses[label] == 1)
    names = labelled_names(ids, labels)
    if 2 * identifying < len(ids) or len(set(names)) < len(names):
        document.choices["names"] = "ids (labels do not identify nodes)" if any(labels) else "ids"
        return list(ids)
    whole = identifying == len(ids)
    document.choices["names"] = "labels" if whole else "labels, with ids where missing or shared"
    return names


def once_each(document: Document, symmetric: Array) -> Array:
    """Pairs that are listed both ways by rule, so that neither is a duplicate: one of each.

    With two id spaces, the two ways are different edges.
    """
    if document.options.bipartite:
        return symmetric
    return symmetric[symmetric[:, 0] <= symmetric[:, 1]]


def numbered_records(ends: Array, nodes: int) -> Records:
    """Nodes 1 to `nodes`, isolated ones included. `ends` is (m, 2) and within that range."""
    return Records(ends - 1, Names.of_integers(np.arange(1, nodes + 1)))
