"""Turns a table's rows into lines of text, a block at a time and on several threads.

A kernel writes the numbers. All that differs between CSV, TSV and JSON is in a `LineFormat`.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from coretui.graph.simple import sorted_distinct
from coretui.report.table import Cells, NodeCells, ResultTable
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array
from coretui.runtime.lines import INTEGER, TEXT, Block, put_decimals, write_lines

# Larger blocks need fewer calls to numpy, but no longer fit in the processor's cache.
_BLOCK_ROWS = 16_000
# Threads start anew for each batch of blocks, and the text of a whole batch is held in memory.
_BLOCKS_PER_THREAD = 4
# Python prepares the blocks on one thread at a time, so more threads would only hold more text.
_MOST_THREADS = 8


class LineFormat(NamedTuple):
    """How one format spells a row."""

    delimiters: list[str]
    """What stands before each column's cell, and lastly what ends the row."""
    spell_value: Callable[[Any], str]
    """Spells any one cell. It must give a finite number as `repr` does."""
    spell_texts: Callable[[list[str]], list[str]]
    """Does the same for many strings, but faster."""
    has_bare_integer_names: bool
    """Whether a name such as 17 is spelled just like the number."""


def table_lines(table: ResultTable, line_format: LineFormat, threads: int) -> Iterator[str]:
    """Yield the text of each block of rows, in order."""
    job = Job(min(threads, _MOST_THREADS))
    blocks = [table[start : start + _BLOCK_ROWS] for start in range(0, len(table), _BLOCK_ROWS)]
    batch_size = job.threads * _BLOCKS_PER_THREAD
    for start in range(0, len(blocks), batch_size):
        yield from _batch_lines(blocks[start : start + batch_size], line_format, job)


def _batch_lines(blocks: list[ResultTable], line_format: LineFormat, job: Job) -> list[str]:
    lines = [""] * len(blocks)

    def work(_: None, block: int) -> None:
        lines[block] = _BlockWriter(blocks[block], line_format).lines()

    job.run_tasks("writing", len(blocks), 0, lambda: None, work)
    return lines


class _BlockWriter:
    """Puts the columns of a short table into the form that the kernel takes."""

    def __init__(self, table: ResultTable, line_format: LineFormat) -> None:
        self._table = table
        self._line_format = line_format
        self._block = Block.empty(len(table.cells), len(table))
        self._texts = list(line_format.delimiters)

    def lines(self) -> str:
        for column, cells in enumerate(self._table.cells.values()):
            self._put_column(column, cells)
        return write_lines(self._block, self._texts)

    def _put_column(self, column: int, cells: Cells) -> None:
        if isinstance(cells, NodeCells):
            self._put_nodes(column, cells)
        elif cells.dtype.kind == "f":
            self._put_floats(column, cells.astype(np.float64, copy=False))
        elif cells.dtype != bool and np.can_cast(cells.dtype, np.int64):
            self._put_integers(column, cells)
        else:
            self._put_objects(column, cells.tolist())

    def _put_nodes(self, column: int, cells: NodeCells) -> None:
        integers = cells.graph.names.integers
        if integers is not None and self._line_format.has_bare_integer_names:
            self._put_integers(column, integers[cells.nodes])
        else:
            self._put_texts(column, self._line_format.spell_texts(cells.names()))
        is_empty = cells.nodes < 0
        self._block.kinds[column, is_empty] = TEXT
        self._block.values[column, is_empty] = self._add_texts(
            [self._line_format.spell_value(None)]
        )

    def _put_integers(self, column: int, integers: Array) -> None:
        self._block.kinds[column] = INTEGER
        self._block.values[column] = integers

    def _put_floats(self, column: int, floats: Array) -> None:
        """Put in the short decimals, and spell each distinct one of the other floats once."""
        put_decimals(self._block, column, floats)
        rows = np.flatnonzero(self._block.kinds[column] == TEXT)
        # Unlike a float, its bit pattern equals itself even if it is NaN.
        patterns = floats[rows].view(np.int64)
        distinct = sorted_distinct(patterns.copy())
        spelled = map(self._line_format.spell_value, distinct.view(np.float64).tolist())
        first = self._add_texts(list(spelled))
        self._block.values[column, rows] = first + np.searchsorted(distinct, patterns)

    def _put_objects(self, column: int, values: list[Any]) -> None:
        if set(map(type, values)) == {str}:
            self._put_texts(column, self._line_format.spell_texts(values))
        else:
            self._put_texts(column, list(map(self._line_format.spell_value, values)))

    def _put_texts(self, column: int, texts: list[str]) -> None:
        self._block.kinds[column] = TEXT
        self._block.values[column] = self._add_texts(texts) + np.arange(len(texts))

    def _add_texts(self, texts: list[str]) -> int:
        """Add to the block's list of texts, and return the position of the first new one."""
        first = len(self._texts)
        self._texts += texts
        return first
