"""Names for nodes that a file identifies in more than one way, or not at all."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from coretui.graph.attributes import Attribute
from coretui.graph.build_options import WEIGHT
from coretui.graph.names import Names, labelled_names
from coretui.graph.records import Records
from coretui.readers.source.document import Document
from coretui.runtime.errors import count
from coretui.runtime.kernel import Array
from coretui.runtime.memory import require_memory

# What a full analysis needs per node with default settings, even for one without edges.
_BYTES_PER_NODE = 400
_PLAIN_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,14}")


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


def ids_beside(names: Sequence[str], ids: Sequence[str]) -> dict[str, Attribute]:
    """The attribute `id`, if the names are not the ids. It is joined on, so 1.10 is not 1.1."""
    if names == ids:
        return {}
    if all(map(_PLAIN_NUMBER.fullmatch, ids)):
        return {"id": Attribute(np.array(ids, float), "whole")}
    order = sorted(range(len(ids)), key=[id.casefold() for id in ids].__getitem__)
    return {"id": Attribute(np.argsort(order).astype(float), "text", [ids[at] for at in order])}


def once_each(document: Document, symmetric: Records) -> Records:
    """Pairs that are listed both ways by rule, so that neither is a duplicate: one of each.

    Both stay where they are different edges: between two id spaces, or with two weights in use.
    """
    options, (sources, targets) = document.options, symmetric.ends.T
    uses_weights = WEIGHT in symmetric.fields and (options.edges_where or document.keeps_details)
    if options.bipartite or (uses_weights and not _has_mirrored_weights(symmetric)):
        return symmetric
    return replace(symmetric.only(sources <= targets), one_way=False)


def _has_mirrored_weights(symmetric: Records) -> bool:
    weights = symmetric.fields[WEIGHT].numbers().values
    sources, targets = symmetric.ends.astype(np.int64, copy=False).T
    forth = np.argsort(sources << 32 | targets, kind="stable")
    back = np.argsort(targets << 32 | sources, kind="stable")
    return np.array_equal(weights[forth], weights[back], equal_nan=True)


def numbered_records(ends: Array, nodes: int) -> Records:
    """Nodes 1 to `nodes`, isolated ones included. `ends` is (m, 2) and within that range."""
    return Records(ends - 1, Names.of_integers(np.arange(1, nodes + 1)))
