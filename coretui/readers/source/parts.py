"""Joins the parts of a table into one text, and refuses parts whose columns differ.

Each part arrives as text of its own. The joined text has the header once, and a column for each
Hive folder. The source remembers where each part starts, so that messages name its own lines.
"""

import csv
import json
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

from coretui.readers.source.byte_stream import collect
from coretui.readers.source.document import Document
from coretui.readers.source.part_names import hive_columns
from coretui.readers.source.source import PartStart, Source
from coretui.readers.tables.vocabulary import is_number, named_ends
from coretui.runtime.errors import InputError, count, quote
from coretui.runtime.mentions import mention

# A part's columns are judged by this many rows.
_ROWS_SAMPLED = 50
# In fewer rows than this, a name that does not recur or a column of numbers is no evidence.
_LEAST_ROWS_OF_EVIDENCE = 3
# In the order of preference. Hive's own separator is Ctrl-A.
_SEPARATORS = "\t,;|\x01"
_COMMENTS_AT_START = re.compile(rb"(?:[ \t]*\n|[#%][ \t#%][^\n]*\n|[#%]\n)*+")
# A row of CSV, in which a line break may be quoted. Spark puts a backslash before an inner quote.
_ROW = re.compile(rb'(?:[^"\n]++|(?<![^,;|\t\n])"(?:[^"\\]++|\\.|"")*+"|")++')
_LINE = re.compile(rb"[^\n]++")
_END_OF_JSON_OBJECT = re.compile(rb"\}[ \t]*$", re.MULTILINE)
_START_OF_WHOLE_GRAPH = re.compile(
    rb"(?i)\s*(?:<\?xml|<graphml|<gexf|%%MatrixMarket|\*(?:vertices|network)|graph\s*\[|dl\s+n)"
)
_LONGEST_HEADER_SHOWN = 60


@dataclass
class Part:
    """One file of a table, unpacked and decoded."""

    name: str
    source: Source

    @property
    def start(self) -> int:
        """The offset of the first row, below any comments."""
        comments = _COMMENTS_AT_START.match(self.source.data)
        return comments.end() if comments else 0

    def first_lines(self) -> list[str]:
        """Return the first lines that are not blank, from the first row on."""
        lines = islice(self.source.lines(self.start), _ROWS_SAMPLED)
        return [line for _, line in lines if line.strip()]


def join_parts(document: Document, parts: list[Part]) -> Document:
    """Return the document with the parts as its text. The list is emptied, to free their own."""
    parts[:] = [part for part in parts if part.first_lines()]
    if not parts:
        raise InputError("all its parts are empty")
    first = parts[0]
    _require_one_kind(parts)
    source = replace(first.source, data=b"")
    separator = None
    repeats: set[str] = set()
    if _kind_of(first) == "JSON Lines":
        _require_shared_keys(parts)
        source = replace(source, suffix=".jsonl")
        has_header = False
    else:
        separator = source.separator or document.options.separator or _separator_of(first)
        has_header, repeats = _find_headers(parts, separator, document.options.header)
        if repeats:
            source = replace(source, has_header=True)
    new_titles = _new_titles(parts, separator, has_header)
    starts: list[PartStart] = []

    def texts() -> Iterator[bytes]:
        lines_before = 0
        while parts:
            document.job.check()
            part = parts.pop(0)
            start = part.source.next_line(part.start) if part.name in repeats else 0
            starts.append(PartStart(part.name, lines_before, part.source.line_number(start)))
            text = part.source.data[start:]
            if new_titles:
                is_titled = has_header and not lines_before
                text = _with_hive_columns(part, text, new_titles, separator, is_titled)
            lines_before += text.count(b"\n")
            yield text

    data = collect(texts(), "holds", checked=False)
    outer = document.source
    source = replace(
        outer,
        data=data,
        parts=tuple(starts),
        suffix=source.suffix,
        container=source.container,
        separator=source.separator,
        has_header=source.has_header,
    )
    return document.with_source(source)


def _kind_of(part: Part) -> str:
    """Return the name of a part's format, or refuse a file that cannot be joined to others."""
    source = part.source
    if source.container and not source.binary:
        return source.container
    if not source.binary and not _START_OF_WHOLE_GRAPH.match(source.data):
        line = part.first_lines()[0].strip()
        if not line.startswith(("{", '["', "[{")) and line != "[":
            return "text"
        record = _parsed(line)
        if record is not None and not {"nodes", "links", "edges"} & _keys_of_lists(record):
            return "JSON Lines"
    raise InputError(
        f"{quote(part.name)} is no part of a table; choose one file with {mention('sheet')}"
    )


def _parsed(line: str) -> object:
    """Return the JSON value on a line, or None if there is none."""
    try:
        return json.loads(line)
    except (ValueError, RecursionError):
        return None


def _keys_of_lists(record: object) -> set[str]:
    if not isinstance(record, dict):
        return set()
    return {key for key, value in record.items() if isinstance(value, list)}


def _require_one_kind(parts: list[Part]) -> None:
    kinds = list(map(_kind_of, parts))
    for part, kind in zip(parts, kinds, strict=True):
        if kind != kinds[0]:
            raise _differing("formats", parts[0], f"is {kinds[0]}", part, f"is {kind}")


def _differing(what: str, first: Part, of_first: str, other: Part, of_other: str) -> InputError:
    """Return the error for two parts that do not fit together, with a phrase on each."""
    return InputError(
        f"its parts have different {what}: {_shown(first)} {of_first}, "
        f"but {_shown(other)} {of_other}"
    )


def _shown(part: Part) -> str:
    return quote(part.name, _LONGEST_HEADER_SHOWN)


def _differing_titles(first: Part, titles: list[str], other: Part, others: list[str]) -> InputError:
    of_first = quote(",".join(titles), _LONGEST_HEADER_SHOWN)
    of_other = quote(",".join(others), _LONGEST_HEADER_SHOWN)
    return _differing("columns", first, f"has {of_first}", other, f"has {of_other}")


def _json_keys(part: Part) -> list[str]:
    """Return the keys of a part's first records, in the order in which they appear."""
    records = [record for record in map(_parsed, part.first_lines()) if isinstance(record, dict)]
    return list(dict.fromkeys(key for record in records for key in record))


def _require_shared_keys(parts: list[Part]) -> None:
    """Refuse JSON parts with other keys. Some may be absent, since writers leave out nulls."""
    keys = _json_keys(parts[0])
    for part in parts[1:]:
        others = _json_keys(part)
        shared = set(keys) & set(others)
        if len(shared) < min(2, len(keys), len(others)):
            raise _differing_titles(parts[0], keys, part, others)


def _separator_of(part: Part) -> str:
    """Return the mark that is in most of a part's first lines. A space stands for any blanks."""
    lines = part.first_lines()
    for mark in _SEPARATORS + " ":
        if 2 * sum(mark in line for line in lines) > len(lines):
            return mark
    return ","


def _first_rows(part: Part, separator: str) -> list[list[str]]:
    lines = part.first_lines()
    if separator == " ":
        return [line.split() for line in lines]
    try:
        return [[cell.strip() for cell in row] for row in csv.reader(lines, delimiter=separator)]
    except csv.Error:  # A cell is longer than the csv module allows.
        return [line.split(separator) for line in lines]


def _find_headers(parts: list[Part], separator: str, stated: bool | None) -> tuple[bool, set[str]]:
    """Return whether the table surely has a header, and the later parts that repeat it.

    `stated` is the option `header`. Raise an InputError if the parts have different columns.
    """
    samples = [_first_rows(part, separator) for part in parts]
    titles = samples[0][0]
    values = {cell for rows in samples for row in rows[1:] for cell in row}
    later = list(zip(parts[1:], samples[1:], strict=True))
    repeats = {part.name for part, rows in later if rows[0] == titles}
    is_declared = bool(parts[0].source.has_header)
    if is_declared or stated is not None:
        has_header = is_declared or bool(stated)
    elif later and len(repeats) == len(later):
        # pandas titles unnamed columns 0, 1, 2. Other numbers are a row that happens to recur.
        cells = [title for title in titles if title]
        has_header = not all(map(is_number, cells)) or cells == list(map(str, range(len(cells))))
    else:
        has_header = _starts_with_titles(samples[0], values)
    if not has_header:
        repeats = set()
    for part, rows in later:
        if rows[0] == titles:
            continue
        is_titled = _starts_with_titles(rows, values) or _shares_title(rows, titles, values)
        if is_declared or (is_titled and stated is not False):
            raise _differing_titles(parts[0], titles, part, rows[0])
    _require_one_width(parts, samples)
    return has_header, repeats


def _starts_with_titles(rows: list[list[str]], values: set[str]) -> bool:
    """Tell whether a part's first row is plainly a header. `values` are the cells of later rows."""
    first, *body = rows
    if any(cell in values or is_number(cell) for cell in first if cell):
        return False
    if named_ends(first):
        return True
    columns = zip(first, *body, strict=False)
    has_titled_numbers = any(title and all(map(is_number, cells)) for title, *cells in columns)
    return has_titled_numbers and len(body) >= _LEAST_ROWS_OF_EVIDENCE


def _shares_title(rows: list[list[str]], titles: list[str], values: set[str]) -> bool:
    """Tell whether a part starts with a word that starts the first part, and is nowhere else."""
    if len(rows) <= _LEAST_ROWS_OF_EVIDENCE or any(cell in values for cell in rows[0] if cell):
        return False
    if any(map(is_number, rows[0])) or any(cell in values for cell in titles if cell):
        return False
    return any(cell and cell in titles for cell in rows[0])


def _require_one_width(parts: list[Part], samples: list[list[list[str]]]) -> None:
    """Refuse parts of different widths, unless rows vary within a part, as lists of neighbours."""
    widths = [Counter(map(len, rows)) for rows in samples]
    if any(len(each) > 1 for each in widths):
        return
    (first_width,) = widths[0]
    for part, (width,) in zip(parts, widths, strict=True):
        if width != first_width:
            of_first = f"has {count(first_width, 'column')}"
            raise _differing("columns", parts[0], of_first, part, f"has {width:,}")


def _new_titles(parts: list[Part], separator: str | None, has_header: bool) -> list[str]:
    """Return the titles of the Hive folders, but for columns that the parts have themselves."""
    first = parts[0]
    titles = list(hive_columns(first.name))
    for part in parts:
        others = list(hive_columns(part.name))
        if others != titles:
            raise _differing_titles(first, titles, part, others)
    if separator is None:
        present = _json_keys(first)
    else:
        present = _first_rows(first, separator)[0] if has_header else []
    return [title for title in titles if title not in present]


def _with_hive_columns(
    part: Part, text: bytes, titles: list[str], separator: str | None, starts_with_header: bool
) -> bytes:
    """Return a part's text with its folders' values after each row. JSON has no `separator`."""
    columns = hive_columns(part.name)
    values = [columns[title] for title in titles]
    if separator is None:
        fields = json.dumps(dict(zip(titles, values, strict=True)))
        ending = b"," + fields.removeprefix("{").encode()
        return _END_OF_JSON_OBJECT.sub(lambda _: ending, text)
    header = b""
    if starts_with_header:
        end = text.index(b"\n", part.start)
        header = text[:end] + _further_cells(titles, separator)
        text = text[end:]
    cells = _further_cells(values, separator)
    row = _ROW if b'"' in text else _LINE
    return header + row.sub(lambda match: match[0] + cells, text)


def _further_cells(cells: list[str], separator: str) -> bytes:
    """Return the text that adds cells to the end of a row."""
    text = ""
    for cell in cells:
        one_line = " ".join(cell.splitlines())
        if separator in one_line or '"' in one_line:
            one_line = '"' + one_line.replace('"', '""') + '"'
        text += separator + one_line
    return text.encode(errors="replace")
