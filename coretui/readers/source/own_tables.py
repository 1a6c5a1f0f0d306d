"""Quotes the cells of the tables that coretui writes, and recognises such a table when it returns.

In other text, a CR is a line end and a zero byte is damage. But a name can hold either. In our own
tables every line ends in LF alone and such names are quoted, so the text can be taken as it is.
"""

import codecs
import re

# Besides the usual reasons: readers trim bare cells, and take a leading # or % for a comment.
_NEEDS_QUOTES = r'["{separator}\n\r\0\ufeff]|^[\s#%]|\s$'
_OWN_HEADER = re.compile(
    rb"""
    (?: \xef\xbb\xbf )?                                     # The mark of excel-csv.
    (?: source [,\t] target (?: [,\t] weight )?             # A saved graph.
      | (?: \w+ [,\t] )?
        (?: action | node ) (?: [,\t] [^\r\n\0]* )?         # Edits, seeds, or rows of nodes.
    ) \n
    """,
    re.VERBOSE,
)
_SAVED_GRAPH_START = re.compile(
    rb"""
    source,target (?: ,weight )? \n
    (?: (?: " [^"]*+ " )++ | [^",\n]++ ) ,                  # The first name, and its comma.
    """,
    re.VERBOSE,
)
_FRAGILE_ONLY_IN_QUOTES = re.compile(
    rb"""
    (?: [^"\r\0\xef]++
      | \xef (?! \xbb\xbf )                                 # Anything but a byte order mark.
      | (?<= [,\t\n"] ) " [^"]*+ "                          # A quoted cell, up to its next quote.
    )*+
    """,
    re.VERBOSE,
)


def quoting_pattern(separator: str) -> re.Pattern[str]:
    """Return the pattern that is found in each cell that has to be quoted."""
    return re.compile(_NEEDS_QUOTES.format(separator=separator))


def quoted(cell: str) -> str:
    """Return a cell in quotes, as CSV has them."""
    return '"' + cell.replace('"', '""') + '"'


def starts_like_own_table(data: bytes) -> bool:
    """Tell whether the first line is the header of a table that coretui writes and reads back."""
    return _OWN_HEADER.match(data) is not None


def is_saved_graph(data: bytes) -> bool:
    """Tell whether a text starts as our graphs in CSV do, so that only commas separate cells."""
    return _SAVED_GRAPH_START.match(data) is not None


def has_fragile_names(data: bytes) -> bool:
    """Tell whether this is a table of ours with names that the usual decoding would damage."""
    header = _OWN_HEADER.match(data)
    if header is None:
        return False
    start = header.end()
    # A search for one byte is far faster than one for the whole mark, and rarely finds it.
    if all(data.find(byte, start) < 0 for byte in (b"\r", b"\0", codecs.BOM_UTF8[:1])):
        return False
    if not _FRAGILE_ONLY_IN_QUOTES.fullmatch(data, start):
        return False
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return any(data.find(part, start) >= 0 for part in (b"\r", b"\0", codecs.BOM_UTF8))
