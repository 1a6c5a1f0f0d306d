"""What a reader finds in a file, before it is made a simple graph."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from coretui.graph.attributes import Attribute
from coretui.graph.fields import Field, PickedField
from coretui.graph.names import Names, number_integers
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
    one_way: bool | Array = True
    """Whether a record leads only from its source to its target: for all, or for each."""
    fields: Mapping[str, Field] = field(default_factory=dict)
    """Each has a cell per record. One that was not asked for need only be there by name."""
    aliases: Mapping[str, str] = field(default_factory=dict)
    """Further names for fields, such as col4."""
    attributes: Mapping[str, Attribute] = field(default_factory=dict)
    """Each has a value per name. Where labels became the names, `id` has the file's ids."""
    objects: Sequence[Hashable] | None = None
    """Per name, the caller's own node, when the graph came from Python."""
    titles: Sequence[str] = ("", "")
    """Of the columns that held the ends."""

    def named(self) -> "Records":
        """With `names`, also if they are integers."""
        if self.names is not None:
            return self
        ends, names = number_integers(self.ends)
        return replace(self, ends=ends, names=names)

    def only(self, kept: Array) -> "Records":
        """The records that a mask keeps. All nodes stay."""
        whole = self.named()
        return replace(
            whole,
            ends=whole.ends.compress(kept, axis=0),
            one_way=self.one_way if isinstance(self.one_way, bool) else self.one_way[kept],
            fields={name: PickedField(each, kept) for name, each in self.fields.items()},
        )

    def with_nodes(self, positions: Array, ends: Array, names: Sequence[str]) -> "Records":
        """The same records between new nodes, each of which stands for the one at its position."""
        attributes = {name: each.take(positions) for name, each in self.attributes.items()}
        objects = self.objects and [self.objects[at] for at in positions.tolist()]
        return replace(
            self, ends=ends, names=names, sides=None, attributes=attributes, objects=objects
        )

    def among(self, is_kept: Array) -> "Records":
        """The nodes that a mask keeps, and the records between them."""
        inside = self.only(is_kept[self.ends[:, 0]] & is_kept[self.ends[:, 1]])
        positions = np.flatnonzero(is_kept)
        names = [(inside.names or ())[at] for at in positions.tolist()]
        return inside.with_nodes(positions, (np.cumsum(is_kept) - 1)[inside.ends], names)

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
