"""Reads and writes lists of column names, as in `--with cost,"size, m"`."""

import csv
import io
from collections.abc import Iterable, Sequence


def split_names(lists: Iterable[str]) -> tuple[str, ...]:
    """Return the names in some texts, each of which is quoted like a row of CSV."""
    lines = [" ".join(text.splitlines()) for text in lists]
    names = []
    for row in csv.reader(lines, skipinitialspace=True):
        names += [name.strip() for name in row if name.strip()]
    return tuple(names)


def join_names(names: Sequence[str]) -> str:
    """Return one text from which `split_names` gets the names back."""
    text = io.StringIO()
    csv.writer(text, lineterminator="").writerow(names)
    return text.getvalue()
