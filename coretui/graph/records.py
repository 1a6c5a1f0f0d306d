"""What a reader finds in a file, before the builder makes a simple graph of it."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from coretui.graph.attributes import Attribute
from coretui.graph.fields import Field, PickedField
from coretui.graph.integer_names import number_integers
from coretui.graph.names import Names
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array


@dataclass
class Records:
    """The edges as the file lists them, with self-loops, repeats and directions still there.

    A record is one listed edge, such as a row of an edge table. For the lines `a b 3` and
    `b a 5`, `names` is ['a', 'b'], `ends` is [[0, 1], [1, 0]], and a field holds 3 and 5.
    """

    ends: Array
    """An (m, 2) array of each record's source and target, as positions in `names`.

    If `names` is None, the numbers are themselves the names.
    """
    names: Sequence[str] | None = None
    """The distinct node names, in any order. Each is a node, with or without edges."""
    sides: tuple[Array, Array] | None = None
    """For a matrix, the positions in `names` of its rows and of its columns."""
    two_mode: bool = False
    """Whether the file says that sources and targets are different nodes, even if named alike."""
    one_way: bool | Array = True
    """Whether records are directed: one answer for all, or a mask with an answer for each."""
    fields: Mapping[str, Field] = field(default_factory=dict)
    """The data on the records, by name. Only fields that were asked for need have their cells."""
    aliases: Mapping[str, str] = field(default_factory=dict)
    """Further names for fields, such as {'col4': 'score'}."""
    attributes: Mapping[str, Attribute] = field(default_factory=dict)
    """The data on the nodes, in the order of `names`.

    Where labels became the names, the attribute `id` has the file's own ids.
    """
    objects: Sequence[Hashable] | None = None
    """For a graph from Python, the caller's own node objects, in the order of `names`."""
    is_left: Array | None = None
    """In a two-mode graph whose sides share no node, a mask of the left nodes.

    A reader sets it if the file says each node's side, and the builder when it sets sides apart.
    """
    titles: Sequence[str] = ("", "")
    """The titles of the two columns that held the ends."""
    end_fields: tuple[str, ...] = ()
    """The names of those two columns among `fields`, if they are there."""

    def named(self, job: Job | None = None, may_overwrite: bool = False) -> "Records":
        """Return the same records with `names` filled in, if the ends were integer names.

        With `may_overwrite`, they may reuse the memory of these records, which are then spoiled.
        """
        if self.names is not None:
            return self
        ends, names = number_integers(self.ends, job, may_overwrite)
        return replace(self, ends=ends, names=names)

    def only(self, kept: Array) -> "Records":
        """Return the records that a mask or a list of positions selects. All nodes stay."""
        named = self.named()
        # For rows of two, these are several times faster than indexing.
        if kept.dtype == bool:
            ends = named.ends.compress(kept, axis=0)
        else:
            ends = named.ends.take(kept, axis=0)
        return replace(
            named,
            ends=ends,
            one_way=self.one_way if isinstance(self.one_way, bool) else self.one_way[kept],
            fields={name: PickedField(cells, kept) for name, cells in self.fields.items()},
        )

    def with_nodes(self, positions: Array, ends: Array, names: Sequence[str]) -> "Records":
        """Return the same records with new `ends` and `names`.

        New node i takes over the attributes and the object of old node `positions[i]`.
        """
        attributes = {name: values.take(positions) for name, values in self.attributes.items()}
        objects = self.objects
        if objects:
            objects = [objects[position] for position in positions.tolist()]
        return replace(
            self,
            ends=ends,
            names=names,
            sides=None,
            attributes=attributes,
            objects=objects,
            is_left=None if self.is_left is None else self.is_left[positions],
        )

    def among(self, is_kept: Array) -> "Records":
        """Return the nodes that the mask `is_kept` selects, and the records between them."""
        inside = self.only(is_kept[self.ends[:, 0]] & is_kept[self.ends[:, 1]])
        old_names = inside.names or ()
        positions = np.flatnonzero(is_kept)
        names = [old_names[position] for position in positions.tolist()]
        new_position = np.cumsum(is_kept) - 1
        return inside.with_nodes(positions, new_position[inside.ends], names)

    @classmethod
    def of_matrix(cls, cells: Array, height: int, width: int) -> "Records":
        """Return the records of a matrix without labels, whose nodes are named 1, 2 and so on.

        `cells` holds each edge's row and column, counted from 0. A matrix that is not square is
        bipartite.
        """
        names = Names.of_integers(np.arange(1, max(height, width) + 1))
        sides = (np.arange(height), np.arange(width))
        return cls(cells, names, sides, two_mode=height != width)

    @classmethod
    def of_named_matrix(
        cls, cells: Array, rows: Sequence[str], columns: Sequence[str], two_mode: bool = False
    ) -> "Records":
        """Return the records of a matrix whose rows and columns have labels.

        `cells` holds each edge's row and column, counted from 0. A row and a column of the same
        name are one node, unless `two_mode`.
        """
        names = list(dict.fromkeys([*rows, *columns]))
        position_of = {name: position for position, name in enumerate(names)}
        row_nodes = np.array([position_of[name] for name in rows], int)
        column_nodes = np.array([position_of[name] for name in columns], int)
        ends = np.column_stack((row_nodes[cells[:, 0]], column_nodes[cells[:, 1]]))
        return cls(ends, names, (row_nodes, column_nodes), two_mode)
