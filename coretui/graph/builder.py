"""From records to the simple graph, the same way for every format."""

from dataclasses import replace

import numpy as np

from coretui.graph.names import Names
from coretui.graph.records import Records
from coretui.graph.simple import Graph, Origin

TWO_MODE_NOTE = "bipartite: the two sides are named L<id> and R<id>"


def build_graph(records: Records, origin: Origin, bipartite: bool | None = None) -> Graph:
    """`bipartite` overrules what the file says."""
    if records.two_mode if bipartite is None else bipartite:
        records = _sides_apart(records)
        origin = replace(origin, notes=(*origin.notes, TWO_MODE_NOTE))
    if records.names is None:
        return Graph.from_integers(records.ends, origin)
    if isinstance(records.names, Names):
        return Graph.from_ends(records.ends, records.names, origin)
    return Graph.from_names(records.ends, records.names, origin)


def _sides_apart(records: Records) -> Records:
    """A node that is on neither side, since it has no edges, goes to the left."""
    sources, targets = records.ends.T
    left, right = map(np.unique, records.sides or (sources, targets))
    names = records.names
    if names is not None:
        left = np.union1d(left, np.setdiff1d(np.arange(len(names)), right))
    spelled = [
        f"{letter}{value if names is None else names[value]}"
        for letter, side in (("L", left), ("R", right))
        for value in side.tolist()
    ]
    ends = np.searchsorted(left, sources), len(left) + np.searchsorted(right, targets)
    return Records(np.column_stack(ends), spelled)
