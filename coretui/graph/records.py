"""What a reader finds in a file, before it is made a simple graph."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from coretui.graph.names import Names
from coretui.runtime.kernel import Array


@dataclass
class Records:
    """One record per edge as the file lists it: loops, repeats and directions are still there."""

    ends: Array
    """(m, 2), the source first: positions in `names`, or without those, integer names."""
    names: Sequence[str] | None = None
    """Distinct, in any order. Each is a node, with or without edges."""
    sides: tuple[Array, Array] | None = None
    """For a matrix, the positions of the names on its rows and on its columns."""
    two_mode: bool = False
    """The file says that the two ends are separate id spaces."""

    def only(self, kept: Array) -> "Records":
        """The records that a mask keeps. All nodes stay."""
        ends, names = self.ends, self.names
        if names is None:
            values, positions = np.unique(ends, return_inverse=True)
            ends, names = positions.reshape(-1, 2), Names.of_integers(values)
        return replace(self, ends=ends[kept], names=names)

    @classmethod
    def of_matrix(cls, cells: Array, height: int, width: int) -> "Records":
        """Rows and columns are named from 1. `cells` holds each edge's row and column, from 0."""
        names = Names.of_integers(np.arange(1, max(height, width) + 1))
        return cls(cells, names, (np.arange(height), np.arange(width)), height != width)

    @classmethod
    def of_named_matrix(
        cls, cells: Array, rows: Sequence[str], columns: Sequence[str], two_mode: bool = False
    ) -> "Records":
        """A row and a column of the same name are one node, unless `two_mode`."""
        position = {name: at for at, name in enumerate(dict.fromkeys([*rows, *columns]))}
        left, right = (np.array([position[name] for name in side], int) for side in (rows, columns))
        ends = np.column_stack((left[cells[:, 0]], right[cells[:, 1]]))
        return cls(ends, list(position), (left, right), two_mode)
