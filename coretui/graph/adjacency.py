"""The form in which kernels see a graph. It stands alone, since a change here recompiles them."""

from typing import NamedTuple

from coretui.runtime.kernel import Array


class Adjacency(NamedTuple):
    """The edges as compressed sparse rows (CSR), with each edge listed at both of its ends.

    Node u's neighbours, sorted, are `neighbours[offsets[u]:offsets[u + 1]]`. A position in
    `neighbours` is called a slot, and the node whose list holds it is the slot's owner.
    """

    offsets: Array  # int64
    neighbours: Array  # uint32, which spares kernels the check for negative indices
