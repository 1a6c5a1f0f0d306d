"""Edge lists and tables: one edge per row."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from coretui.graph.names import guard_formula, unguard_formula
from coretui.graph.records import Records
from coretui.readers.source.document import Document, Format
from coretui.readers.tables.endpoints import choose_ends
from coretui.readers.tables.headers import Heading, find_heading
from coretui.readers.tables.lookalikes import merge_spellings
from coretui.readers.tables.numbering import number_cells
from coretui.readers.tables.rows import BLANKS, Rows
from coretui.readers.tables.separators import sample_rows
from coretui.readers.tables.text_table import TextTable, table_of
from coretui.readers.tables.vocabulary import implies_direction, is_number
from coretui.runtime.errors import count, quote
from coretui.runtime.kernel import Array

_KONECT = re.compile(r"[%#]\s*(sym|asym|bip)\b")
_KONECT_SIZES = re.compile(r"[%#]\s*(\d{1,18})\s+\d+\s+\d+\s*")
_SNAP_SIZES = re.compile(r"#\s*Nodes:\s*[\d,]+\s+Edges:\s*(\d{1,18})\b")
_ODD_ROWS_CHECKED = 40
_ROWS_TO_TRUST_COUNTS = 20  # With fewer, an edge is near the counts by chance too often.
_WIDEST_PLAIN_ROW = 4  # Two ends, a weight and a time.


@dataclass
class EdgeTable:
    table: TextTable
    heading: Heading
    ends: tuple[int, int]

    @classmethod
    def of(cls, document: Document) -> "EdgeTable":
        table = table_of(document)
        table.record()
        heading = find_heading(table)
        _refuse_brackets(table, heading)
        table.refuse_terminators()
        return cls(table, heading, choose_ends(table, heading))

    def rows(self) -> Iterator[Rows]:
        """Both ends of each row, in the order of their columns."""
        for rows in self.table.batches(self.heading.body[0].offset, self.ends):
            for cell in np.flatnonzero(np.diff(rows.cells.ends) == 0)[:1]:
                raise self._incomplete(rows, cell // 2)
            self._check_widths(rows)
            yield rows

    def _incomplete(self, rows: Rows, row: int) -> Exception:
        document, offset = self.table.document, int(rows.offsets[row])
        found = quote(document.data[offset : document.next_line(offset)].decode().strip())
        sample = self.table.rows
        is_list = len({row.cells[0] for row in sample}) == len(sample) and not self.heading.names
        has_neighbours = any(len(row.cells) > 1 for row in sample)
        remedy = "; for an adjacency list, use --format adjlist" * (is_list and has_neighbours)
        return document.error(f"expected two node names, found {found}{remedy}", offset)

    def _check_widths(self, rows: Rows) -> None:
        """A row with more cells than the others may hold a name that was split in two."""
        table, names = self.table, self.heading.names
        document, by_blanks = table.document, table.dialect.delimiter == BLANKS
        if document.options.format or document.options.columns:
            return
        usual = len(names) if names else min(len(row.cells) for row in self.heading.body)
        wider = np.flatnonzero(rows.widths > max(2, usual))
        spread = wider[:: max(1, len(wider) // _ODD_ROWS_CHECKED)]
        for offset in rows.offsets[[*spread, rows.widths.argmax()] if len(wider) else []].tolist():
            cells = sample_rows(document, table.dialect, offset, table.stop, size=1)[0].cells
            extra = [cell for cell in cells[usual:] if cell]
            if by_blanks and max(self.ends) < 2 and cells[2].startswith("{"):
                continue
            if all(map(is_number, extra)) and len(cells) <= max(_WIDEST_PLAIN_ROW, usual + 1):
                continue
            # Where the cell after the ends is a number in every row, nothing has shifted.
            after = max(self.ends) + 1
            if usual > after and is_number(cells[after]):
                continue
            remedy = "--delimiter or --format" if by_blanks else "--columns, or quote the name"
            raise document.error(
                f"{len(cells)} cells where other rows have {usual}, so a name may have been "
                f"split; settle it with {remedy}",
                offset,
            )


def read(document: Document) -> Records:
    edge_table = EdgeTable.of(document)
    values, names = number_cells(edge_table.rows)
    ends = values.reshape(-1, 2)
    if names is None and not edge_table.heading.names and _starts_with_counts(edge_table, ends):
        ends = ends[1:]
    kind = next(filter(None, map(_KONECT.match, edge_table.table.remarks[:1])), None)
    _describe(edge_table, len(ends))
    two_mode = bool(kind and kind[1] == "bip")
    if names is None:
        return Records(ends, two_mode=two_mode)
    if edge_table.heading.names == ["source", "target"]:
        names = _unguarded(document, names)
    ends, names = merge_spellings(document, ends, names)
    return Records(ends, names, two_mode=two_mode)


def _refuse_brackets(table: TextTable, heading: Heading) -> None:
    """Printed tuples and networkx's multiline lists split into cells, but not into names."""
    body = heading.body
    opened = all(row.cells[0][:1] in ("(", "[") and row.cells[0][-1] not in ")]" for row in body)
    if opened and all(row.cells[-1].rstrip(",")[-1:] in (")", "]") for row in body):
        raise table.document.error("the pairs are in brackets; remove those", body[0].offset)
    for row in body if table.dialect.delimiter == BLANKS else ():
        braces = [at for at, cell in enumerate(row.cells) if cell.startswith(("{}", "{'"))]
        if 1 in braces:
            raise table.document.error(
                "attributes follow a single name; multiline adjacency lists are not read",
                row.offset,
            )
        between = row.cells[2 : braces[0]] if braces else []
        if not table.document.options.columns and not all(map(is_number, between)):
            raise table.document.error(
                "there are more than two words before the attributes, so a name has a space; "
                "save the file with another separator",
                row.offset,
            )


def _starts_with_counts(edge_table: EdgeTable, ends: Array) -> bool:
    """Is the first row `nodes edges` or `nodes nodes edges`, as contest data often has it?"""
    document, (first, *body), rest = edge_table.table.document, edge_table.heading.body, ends[1:]
    if document.options.header is not None or len(rest) < 3 or not body:
        return False
    if not all(cell.isdecimal() and len(cell) < 19 for cell in first.cells):
        return False
    sizes = list(map(int, first.cells))
    is_square = len(sizes) == 3 and sizes[0] == sizes[1]
    if len(sizes) != 2 and not is_square:
        return False
    nodes, edges = sizes[0], sizes[-1]
    highest, is_long = int(rest.max()), len(rest) >= _ROWS_TO_TRUST_COUNTS
    if is_long and nodes == len(rest) and edges in (highest, highest + 1):
        nodes, edges = edges, nodes
    stands_out = all(len(row.cells) != len(first.cells) for row in body)
    nodes_fit = nodes in (highest, highest + 1)
    if edges == len(rest) and (nodes_fit or (nodes > highest and (is_long or stands_out))):
        is_sure = stands_out or (edges > nodes and (is_long or not is_square))
    elif nodes_fit and is_long and edges > nodes + 1:
        is_sure = edges == 2 * len(rest)
    else:
        return False
    if not is_sure:
        raise document.error(
            f"{quote(' '.join(first.cells))} could be the counts of nodes and edges, or an edge; "
            "choose with --header or --no-header",
            first.offset,
        )
    document.choices["header"] = f"line {document.line_number(first.offset)} (counts)"
    if nodes > highest + 1:
        document.warnings.append(f"it declares {nodes:,} nodes; those without edges are left out")
    return True


def _describe(edge_table: EdgeTable, rows: int) -> None:
    document, names, remarks = (
        edge_table.table.document,
        edge_table.heading.names,
        edge_table.table.remarks,
    )
    titles = [names[end] if names and end < len(names) else "" for end in edge_table.ends]
    first = edge_table.table.margin + 1
    document.choices["columns"] = ", ".join(
        f"{first + end} ({title})" if title else str(first + end)
        for end, title in zip(edge_table.ends, titles, strict=True)
    )
    said = " ".join(remarks).lower()
    if re.search(r"\b(directed|asym)\b", said) or (
        implies_direction(titles[0]) and "undirected" not in said
    ):
        document.notes.append("directions ignored")
    others = (
        cell
        for row in edge_table.heading.body
        for at, cell in enumerate(row.cells)
        if at not in edge_table.ends
    )
    if any(cell not in ("", "{}") for cell in others):
        document.notes.append("weights and other columns ignored")
    sizes = [_SNAP_SIZES.match(remark) for remark in remarks]
    if len(remarks) > 1 and _KONECT.match(remarks[0]):
        sizes.append(_KONECT_SIZES.fullmatch(remarks[1]))
    for size in filter(None, sizes):
        if rows < int(size[1]):
            document.warnings.append(
                f"it declares {count(int(size[1]), 'edge')} but has {rows:,}; is it cut off?"
            )


def _unguarded(document: Document, names: list[str]) -> list[str]:
    """Our own edge tables put a ' before names that a spreadsheet would run."""
    if not any(name.startswith("'") for name in names):
        return names
    plain = list(map(unguard_formula, names))
    if plain == names or list(map(guard_formula, plain)) != names:
        return names
    document.notes.append("the ' before formula-like names removed")
    return plain


EDGE_LIST = Format("edgelist", "edge list or table", lambda _: True, read)
