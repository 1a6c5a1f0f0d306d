"""Recognises a table in long form, which spreads each edge over several rows.

    id,attribute,value
    1,from,Ada
    1,to,Bob
    1,weight,3

No two of its columns are the ends. Read as triples, it would join each edge's id to its values.
"""

from collections import Counter

from coretui.readers.source.log import ReadingWarning
from coretui.readers.tables.header_evidence import has_edge_header
from coretui.readers.tables.text_table import TextTable
from coretui.readers.tables.title_words import are_foreign_ends
from coretui.readers.tables.vocabulary import is_attribute, is_number, named_ends, words_of
from coretui.runtime.errors import InputError, quote
from coretui.runtime.mentions import mention

_KEY_TITLES = frozenset(
    ("attribute", "attr", "variable", "key", "field", "property", "name", "parameter", "column")
)
_VALUE_TITLES = frozenset(("value", "values", "val"))
_MOST_KEYS = 30
_MOST_COLUMNS = 10
"""A table in long form is narrow. This also bounds the search for its column of keys."""
_LEAST_IDS = 3
_LEAST_COMPLETE_SHARE = 0.6
"""So many of the ids must have each key just once. A sample may cut off an id's rows."""


def check_for_long_form(table: TextTable) -> None:
    """Raise if the table is plainly in long form, and warn if it may be."""
    document = table.document
    titles = table.rows[0].cells
    if document.options.columns or document.options.format or len(table.rows) <= _LEAST_IDS:
        return
    if not 2 < len(titles) <= _MOST_COLUMNS or has_edge_header(table):
        return
    for key_column in range(1, len(titles) - 1):
        _check_column(table, key_column)


def _check_column(table: TextTable, key_column: int) -> None:
    """Raise or warn if a column holds the keys for the values that are in the next one."""
    first, *body = table.rows
    has_long_titles = _are_key_and_value(*first.cells[key_column : key_column + 2])
    # pandas' melt lists all sources before the first target, so the first rows may have one key.
    sample = table.sample_across(body) if has_long_titles else [row.cells for row in body]
    rows = [cells for cells in sample if len(cells) > key_column + 1]
    keys = list(dict.fromkeys(cells[key_column] for cells in rows))
    if not 2 <= len(keys) <= _MOST_KEYS or any(map(is_number, keys)):
        return

    end_keys = _keys_of_ends(keys)
    if end_keys and has_long_titles:
        raise _refusal(table, end_keys)
    if not (end_keys or has_long_titles or any(map(is_attribute, keys))):
        return
    for id_column in range(key_column):
        if not _has_each_key_once(rows, id_column, key_column, end_keys or keys):
            continue
        if end_keys and _has_numbers_beside_names(rows, id_column, key_column, end_keys):
            raise _refusal(table, end_keys)
        listed = " and ".join(map(quote, end_keys or keys[:2]))
        cause = (
            f"each row was read as an edge, but {listed} come once for each id; "
            "if this table is in long form, pivot it to one row for each edge"
        )
        table.document.log.warnings.append(ReadingWarning(cause, is_guess=True))
        return


def _refusal(table: TextTable, end_keys: list[str]) -> InputError:
    source, target = map(quote, end_keys)
    return table.document.error(
        f"each edge is spread over several rows, with its ends under {source} and {target}; "
        "pivot the table to one row for each edge, "
        f"or name two columns to join with {mention('columns')}",
        table.rows[1].offset,
    )


def _has_numbers_beside_names(
    rows: list[list[str]], id_column: int, key_column: int, end_keys: list[str]
) -> bool:
    """Return whether the ids are numbers and the ends are not, so that no id can be a node."""
    return all(
        is_number(cells[id_column]) and not is_number(cells[key_column + 1])
        for cells in rows
        if cells[key_column] in end_keys
    )


def _are_key_and_value(key_title: str, value_title: str) -> bool:
    is_key = not _KEY_TITLES.isdisjoint(words_of(key_title))
    return is_key and not _VALUE_TITLES.isdisjoint(words_of(value_title))


def _keys_of_ends(keys: list[str]) -> list[str]:
    """Return the two keys that name the ends, as `from` and `to` do, or an empty list."""
    ends = named_ends(keys)
    if ends:
        return [keys[end] for end in ends]
    return keys[:2] if are_foreign_ends(*keys[:2]) else []


def _has_each_key_once(
    rows: list[list[str]], id_column: int, key_column: int, keys: list[str]
) -> bool:
    """Return whether most ids have exactly one row for each of these keys."""
    uses = Counter((cells[id_column], cells[key_column]) for cells in rows)
    ids = {id for id, _ in uses}
    complete_count = sum(all(uses[id, key] == 1 for key in keys) for id in ids)
    return complete_count >= max(_LEAST_IDS, _LEAST_COMPLETE_SHARE * len(ids))
