"""Samples the first rows of a table, and works out which character separates their cells.

The candidates are the marks (tab, semicolon, pipe and comma) and blanks, meaning any run of spaces
and tabs. A mark is a candidate only if it splits most rows, and blanks are the fallback.
"""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from coretui.readers.options import DELIMITERS
from coretui.readers.source.document import Document
from coretui.readers.source.own_tables import is_saved_graph
from coretui.readers.tables.rivals import Unclear, ask
from coretui.readers.tables.rows import BLANKS, Dialect, split_rows
from coretui.readers.tables.vocabulary import is_number, named_ends

TAB, SEMICOLON, _PIPE, COMMA = b"\t;|,"
_MARKS = (TAB, SEMICOLON, _PIPE, COMMA)
"""In order of preference: the earlier ones are rarer inside names."""

MOST_CAPTION_ROWS = 30
"""How many rows of free text may stand above a table."""

# A larger sample holds more evidence, but is split into Python strings once for each candidate.
_SAMPLE_BYTES = 48 * 1024
_SAMPLE_ROWS = 1500
_LEAST_SAMPLE_ROWS = 4
"""Where rows are very long, the sample grows until it has this many."""

# A separator has to split more than half of the rows below the captions, and a quarter of all.
_LEAST_SPLIT_SHARE_OF_BODY = 0.5
_LEAST_SPLIT_SHARE_OF_ALL = 0.25

_LEAST_COLUMNS_FOR_DECIMAL_COMMAS = 4
"""In a narrower table, the commas between digits may as well separate cells."""
# From a line's first opening bracket to its last closing one. No later bracket is tried again.
_BRACKETED = re.compile(r"(?m)^([^(\n]*+)\(.*\)")


class Row(NamedTuple):
    offset: int
    """Where the row starts in the document, in bytes."""
    cells: list[str]
    """Its cells, up to the last one that is not empty."""


def separator_name(delimiter: int) -> str:
    """Return the word for a delimiter, such as "tab", or else the character in quotes."""
    character = " " if delimiter == BLANKS else chr(delimiter)
    names = {mark: name for name, mark in DELIMITERS.items()}
    return names.get(character, repr(character))


def sample_rows(
    document: Document, dialect: Dialect, start: int, stop: int, size: int = _SAMPLE_BYTES
) -> list[Row]:
    """Return the first rows between two offsets, about `size` bytes of them but at least one."""
    sample: list[Row] = []
    for rows in split_rows(document, dialect, start, stop, size):
        offsets = rows.offsets[:_SAMPLE_ROWS].tolist()
        widths = rows.widths[:_SAMPLE_ROWS].tolist()
        texts = rows.texts(sum(widths))
        first_cell = 0
        for offset, width in zip(offsets, widths, strict=True):
            sample.append(Row(offset, texts[first_cell : first_cell + width]))
            first_cell += width
        if len(sample) >= min(_LEAST_SAMPLE_ROWS, size):
            break
    return sample


def row_widths(document: Document, dialect: Dialect, start: int, stop: int) -> Counter[int]:
    """Return how many of all the rows between two offsets have each number of cells."""
    two_columns = dialect._replace(first=0, second=1)  # The fewer cells are kept, the faster.
    rows_by_width: Counter[int] = Counter()
    for rows in split_rows(document, two_columns, start, stop):
        widths, counts = np.unique(rows.widths, return_counts=True)
        rows_by_width.update(dict(zip(widths.tolist(), counts.tolist(), strict=True)))
    return rows_by_width


def choose_separator(document: Document, comments: int, start: int, stop: int) -> int:
    """Return the delimiter of the rows between two offsets (a byte, or BLANKS), or ask.

    `comments` says which lines to skip, as in a `Dialect`.
    """
    if is_saved_graph(document.data):
        return COMMA
    by_blanks = sample_rows(document, Dialect(BLANKS, comments), start, stop)
    if not by_blanks:
        return BLANKS
    sampled_text = document.data[by_blanks[0].offset : document.next_line(by_blanks[-1].offset)]
    samples = {}
    for mark in _MARKS:
        if mark in sampled_text:
            rows = sample_rows(document, Dialect(mark, comments), start, stop)
            if _splits_most(rows):
                samples[mark] = rows
    if not samples:
        return BLANKS

    for mark, rows in samples.items():
        if mark != TAB and _has_named_header(rows):
            return mark
    if TAB in samples:
        if _is_mixed_white_space(document, by_blanks, samples[TAB], comments, start, stop):
            return BLANKS
        return TAB
    mark = _best_mark(document, samples)
    return BLANKS if _is_only_in_attributes(document, by_blanks, mark) else mark


def _splits_most(rows: list[Row]) -> bool:
    """Return whether a mark gave most rows several cells, captions aside.

    A row of one word, as adjacency lists have, says nothing either way.
    """
    telling_rows = [row for row in rows if len(row.cells) > 1 or " " in row.cells[0]]
    is_split = [len(row.cells) > 1 for row in telling_rows]
    if not any(is_split[:MOST_CAPTION_ROWS]):
        return False
    split_count = sum(is_split)
    body_count = len(is_split) - is_split.index(True)
    return (
        split_count > _LEAST_SPLIT_SHARE_OF_BODY * body_count
        and split_count >= _LEAST_SPLIT_SHARE_OF_ALL * len(is_split)
    )


def _best_mark(document: Document, samples: dict[int, list[Row]]) -> int:
    """Return the best of the marks that split most rows, or ask. `samples` has each one's rows."""

    def leaves_clean_names(mark: int) -> bool:
        names = "\n".join(cell for row in samples[mark] for cell in row.cells[:2])
        # A comma with a space after it is usually prose, as in "Smith, J.".
        names = names.replace(", ", " ")
        return not any(chr(other) in names for other in samples if other != mark)

    def gives_even_rows(mark: int) -> bool:
        return _have_one_width(samples[mark])

    def leaves_decimal_commas(mark: int) -> bool:
        rows = samples[mark]
        if len(rows[0].cells) < _LEAST_COLUMNS_FOR_DECIMAL_COMMAS:
            return False
        if any("," in row.cells[0] for row in rows):
            return False
        with_commas = [cell for row in rows for cell in row.cells[1:] if "," in cell]
        return bool(with_commas) and all(map(is_number, with_commas))

    marks = list(samples)
    for test in (leaves_clean_names, gives_even_rows, leaves_decimal_commas):
        passing = [mark for mark in marks if test(mark)]
        if passing:
            marks = passing
    if len(marks) == 1:
        return marks[0]
    # The suffix cannot decide against semicolons, since spreadsheets write those into .csv too.
    if document.source.suffix == ".csv" and SEMICOLON not in marks and COMMA in marks:
        return COMMA
    raise _ask_separator(document, marks, samples[marks[0]][0].offset)


def _ask_separator(document: Document, marks: list[int], offset: int) -> Unclear:
    names = list(map(separator_name, marks))
    question = f"the separator could be {' or '.join(names)}"
    return ask(document, question, offset, [{"delimiter": name} for name in names])


def _is_only_in_attributes(document: Document, by_blanks: list[Row], mark: int) -> bool:
    """Return whether blanks separate the cells, and the mark only occurs after the two names.

    That is so in `a b 0,5` and in `a b {'x': 1, 'y': 2}`. Raises `Unclear` in a doubtful case.
    """
    character = chr(mark)
    names = [_BRACKETED.sub(r"\1", cell) for row in by_blanks for cell in row.cells[:2]]
    if len(names) < 2 * len(by_blanks) or any(character in name for name in names):
        return False
    if all(map(is_number, names[2:])):  # The first two may be titles.
        return True
    marked_cells = [cell for row in by_blanks for cell in row.cells[2:] if character in cell]
    if all(is_number(cell) or cell.startswith("{") for cell in marked_cells):
        return True
    if document.source.suffix == ".csv" or any(row.cells[2:3] == [character] for row in by_blanks):
        return False
    raise _ask_separator(document, [BLANKS, mark], by_blanks[0].offset)


def _is_mixed_white_space(
    document: Document,
    by_blanks: list[Row],
    by_tabs: list[Row],
    comments: int,
    start: int,
    stop: int,
) -> bool:
    """Return whether, in a table with tabs, spaces and runs of tabs separate cells too.

    Otherwise spaces are part of names, and two tabs in a row enclose an empty cell. `by_blanks`
    and `by_tabs` are the first rows, split in each way.
    """
    if _has_tabbed_header(by_blanks, by_tabs):
        return False
    if _are_all_numbers(by_blanks):
        if _has_late_name(document, by_tabs[-1], stop):
            return False
        # Blanks would close up empty cells, which is right only if those are padding.
        has_empty_cells = any("" in row.cells for row in by_tabs)
        has_spaces = any(" " in cell for row in by_tabs for cell in row.cells)
        return not has_empty_cells or _have_one_width(by_blanks) or has_spaces
    if any("" in row.cells[:2] for row in by_tabs):
        return _have_one_width(by_blanks)
    if document.data.find(b" ", by_tabs[0].offset, stop) < 0:
        return False

    # The sample does not settle it, so compare the widths of all rows.
    if len(row_widths(document, Dialect(BLANKS, comments), start, stop)) > 1:
        body = _from_first_numeric_row(by_blanks)
        return len(body) > 1 and _are_all_numbers(body)
    widths_by_tabs = row_widths(document, Dialect(TAB, comments), start, stop)
    is_weighted = all(len(row.cells) == 3 and is_number(row.cells[2]) for row in by_blanks[1:])
    if is_weighted and set(widths_by_tabs) == {2}:
        # "a b<tab>0.5" is an edge with a weight, unless names such as "Gate 7" explain it.
        firsts = {row.cells[0] for row in by_blanks}
        seconds = {row.cells[1] for row in by_blanks}
        return not firsts.isdisjoint(seconds)
    has_rows_without_tabs = 1 in widths_by_tabs
    return has_rows_without_tabs or (is_weighted and len(widths_by_tabs) > 1)


def _has_tabbed_header(by_blanks: list[Row], by_tabs: list[Row]) -> bool:
    """Return whether the table has a header that shows that only tabs separate."""
    first, *body = by_tabs
    has_more_than_ends = len(first.cells) > 2
    if _has_named_header(by_tabs) and (has_more_than_ends or not _are_all_numbers(by_blanks[1:])):
        return True
    if not first.cells[0] and all(row.cells[0] for row in body):
        return True  # It starts with the empty corner above row names.
    # Words above even rows of numbers are titles, which may have spaces in them.
    return (
        has_more_than_ends
        and _have_one_width(by_tabs)
        and not is_number(by_blanks[0].cells[0])
        and _are_all_numbers(body)
    )


def _has_late_name(document: Document, last: Row, stop: int) -> bool:
    """Return whether the first space below the sample is inside a name, as in `New York<tab>6`."""
    space = document.data.find(b" ", document.next_line(last.offset), stop)
    if space < 0:
        return False
    line_start = document.data.rfind(b"\n", 0, space) + 1
    line = document.data[line_start : document.next_line(space)].decode().strip()
    if "\t" not in line or "#" in line or "%" in line:
        return False
    words_of_ends = [cell.split() for cell in line.split("\t")[:2]]
    return any(len(words) > 1 and not is_number(words[0]) for words in words_of_ends)


def _has_named_header(rows: list[Row]) -> bool:
    """Return whether one of the first rows has titles for both ends, such as `from` and `to`."""
    return any(named_ends(row.cells) for row in rows[:MOST_CAPTION_ROWS])


def _have_one_width(rows: list[Row]) -> bool:
    return len({len(row.cells) for row in rows}) == 1


def _are_all_numbers(rows: list[Row]) -> bool:
    return all(is_number(cell) for row in rows for cell in row.cells)


def _from_first_numeric_row(rows: list[Row]) -> list[Row]:
    """Return the rows from the first that has only numbers; none if that is not near the top."""
    for index, row in enumerate(rows[:MOST_CAPTION_ROWS]):
        if all(map(is_number, row.cells)):
            return rows[index:]
    return []
