"""Which character separates the cells of a table."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from coretui.readers.options import DELIMITERS
from coretui.readers.source.document import Document
from coretui.readers.tables.rivals import Unclear, ask
from coretui.readers.tables.rows import BLANKS, Dialect, split_rows
from coretui.readers.tables.vocabulary import is_number, named_ends

TAB, COMMA = ord("\t"), ord(",")
_MARKS = tuple(b"\t;|,")
_SAMPLE_BYTES = 48 * 1024
_SAMPLE_ROWS = 1500
_TITLE_ROWS = 30
_BRACKETED = re.compile(r"\(.*\)")


class Row(NamedTuple):
    offset: int
    cells: list[str]


def separator_name(delimiter: int) -> str:
    names = {ord(mark): name for name, mark in DELIMITERS.items()}
    return names.get(delimiter or ord(" "), repr(chr(delimiter)))


def sample_rows(
    document: Document, dialect: Dialect, start: int, stop: int, size: int = _SAMPLE_BYTES
) -> list[Row]:
    """The first rows, about `size` bytes of them, split as the whole file would be."""
    sample: list[Row] = []
    for rows in split_rows(document, dialect, start, stop, size):
        texts, cell = rows.texts(int(rows.widths[:_SAMPLE_ROWS].sum())), 0
        for offset, width in zip(
            rows.offsets.tolist(), rows.widths[:_SAMPLE_ROWS].tolist(), strict=False
        ):
            sample.append(Row(offset, texts[cell : cell + width]))
            cell += width
        if len(sample) >= min(4, size):
            break
    return sample


def row_widths(document: Document, dialect: Dialect, start: int, stop: int) -> Counter[int]:
    """How many rows there are of each width, in the whole file."""
    widths: Counter[int] = Counter()
    for rows in split_rows(document, dialect._replace(first=0, second=1), start, stop):
        values, counts = np.unique(rows.widths, return_counts=True)
        widths.update(dict(zip(values.tolist(), counts.tolist(), strict=True)))
    return widths


def choose_separator(document: Document, comments: int, start: int, stop: int) -> int:
    def split(delimiter: int) -> list[Row]:
        return sample_rows(document, Dialect(delimiter, comments), start, stop)

    words = split(BLANKS)
    if not words:
        return BLANKS
    stretch = document.data[words[0].offset : document.next_line(words[-1].offset)]
    samples = {mark: split(mark) for mark in _MARKS if mark in stretch}
    samples = {mark: rows for mark, rows in samples.items() if _splits_most(rows)}
    if not samples:
        return BLANKS
    for mark, rows in samples.items():
        if mark != TAB and any(named_ends(row.cells) for row in rows[:_TITLE_ROWS]):
            return mark
    mark = TAB if TAB in samples else _best_mark(document, samples)
    if mark == TAB:
        mixed = _is_mixed_white_space(document, words, samples[TAB], comments, start, stop)
        return BLANKS if mixed else TAB
    return BLANKS if _only_in_attributes(document, words, mark) else mark


def _splits_most(rows: list[Row]) -> bool:
    """Titles aside. A lone word, as adjacency lists have, says nothing either way."""
    split = [len(row.cells) > 1 for row in rows if len(row.cells) > 1 or " " in row.cells[0]]
    if True not in split[:_TITLE_ROWS]:
        return False
    below_title = split[split.index(True) :]
    return 2 * sum(below_title) > len(below_title) and 4 * sum(split) >= len(split)


def _best_mark(document: Document, samples: dict[int, list[Row]]) -> int:
    """Of several that occur throughout, the one that leaves the others out of the names."""

    def names(mark: int) -> str:
        return "\n".join(cell for row in samples[mark] for cell in row.cells[:2])

    def is_clean(mark: int) -> bool:
        # A comma with a space after it is usually prose, as in "Smith, J.".
        text = names(mark).replace(", ", " ")
        return not any(chr(other) in text for other in samples if other != mark)

    def is_even(mark: int) -> bool:
        return len({len(row.cells) for row in samples[mark]}) == 1

    def leaves_decimal_commas(mark: int) -> bool:
        rows = [row.cells for row in samples[mark]]
        cells = [cell for cells in rows for cell in cells[1:] if "," in cell]
        is_wide = len(rows[0]) > 3 and not any("," in cells[0] for cells in rows)
        return is_wide and bool(cells) and all(map(is_number, cells))

    marks = list(samples)
    for test in (is_clean, is_even, leaves_decimal_commas):
        marks = list(filter(test, marks)) or marks
    if len(marks) == 1:
        return marks[0]
    if document.suffix == ".csv" and ord(";") not in marks and COMMA in marks:
        return COMMA
    raise _ask_separator(document, marks, samples[marks[0]][0].offset)


def _ask_separator(document: Document, marks: list[int], offset: int) -> Unclear:
    names = list(map(separator_name, marks))
    question = f"the separator could be {' or '.join(names)}"
    return ask(document, question, offset, [{"delimiter": name} for name in names])


def _only_in_attributes(document: Document, words: list[Row], mark: int) -> bool:
    """Is this a list separated by blanks, with the mark only after the two names?"""
    names = [_BRACKETED.sub("", cell) for row in words for cell in row.cells[:2]]
    if len(names) < 2 * len(words) or any(chr(mark) in name for name in names):
        return False
    rest = [cell for row in words for cell in row.cells[2:] if chr(mark) in cell]
    if all(map(is_number, names[2:])) or all(is_number(cell) or cell[0] == "{" for cell in rest):
        return True
    if document.suffix == ".csv" or any(row.cells[2:3] == [chr(mark)] for row in words):
        return False
    raise _ask_separator(document, [BLANKS, mark], words[0].offset)


def _is_mixed_white_space(
    document: Document, words: list[Row], tabbed: list[Row], comments: int, start: int, stop: int
) -> bool:
    """Do spaces and runs of tabs separate cells too, rather than being part of them?"""
    has_header = any(named_ends(row.cells) for row in tabbed[:_TITLE_ROWS])
    if has_header and (len(tabbed[0].cells) > 2 or not _all_numbers(words[1:])):
        return False
    if not tabbed[0].cells[0] and all(row.cells[0] for row in tabbed[1:]):
        return False  # The empty corner above row names.
    is_even = len({len(row.cells) for row in tabbed}) == 1 and len(tabbed[0].cells) > 2
    if is_even and not is_number(words[0].cells[0]) and _all_numbers(tabbed[1:]):
        return False  # A header with spaces in its names.
    if _all_numbers(words):
        if _has_late_name(document, tabbed[-1], stop):
            return False
        has_gaps = any("" in row.cells for row in tabbed)
        is_padded = len({len(row.cells) for row in words}) == 1
        return not has_gaps or is_padded or any(" " in cell for row in tabbed for cell in row.cells)
    if any("" in row.cells[:2] for row in tabbed):
        return len({len(row.cells) for row in words}) == 1
    if document.data.find(b" ", tabbed[0].offset, stop) < 0:
        return False
    by_blanks = row_widths(document, Dialect(BLANKS, comments), start, stop)
    if len(by_blanks) > 1:
        return (
            _all_numbers(words[_first_numeric(words) :]) and _first_numeric(words) < len(words) - 1
        )
    by_tabs = row_widths(document, Dialect(TAB, comments), start, stop)
    weighted = all(len(row.cells) == 3 and is_number(row.cells[2]) for row in words[1:])
    if weighted and set(by_tabs) == {2}:
        # "a b<tab>0.5" is an edge with a weight, unless names such as "Gate 7" explain it.
        firsts, seconds = ({row.cells[side] for row in words} for side in (0, 1))
        return bool(firsts & seconds)
    return 1 in by_tabs or (weighted and len(by_tabs) > 1)


def _has_late_name(document: Document, last: Row, stop: int) -> bool:
    """Is the first space below the sampled rows inside a name, as in `New York<tab>6`?"""
    space = document.data.find(b" ", document.next_line(last.offset), stop)
    if space < 0:
        return False
    start = document.data.rfind(b"\n", 0, space) + 1
    line = document.data[start : document.next_line(space)].decode().strip()
    ends = [cell.split() for cell in line.split("\t")[:2]]
    is_row = len(ends) == 2 and not {"#", "%"} & set(line)
    return is_row and any(len(words) > 1 and not is_number(words[0]) for words in ends)


def _all_numbers(rows: list[Row]) -> bool:
    return all(is_number(cell) for row in rows for cell in row.cells)


def _first_numeric(rows: list[Row]) -> int:
    numeric = (index for index, row in enumerate(rows[:_TITLE_ROWS]) if _all_numbers([row]))
    return next(numeric, len(rows))
