"""Escapes the text cells of CSV and TSV.

Names, titles and text cells all come from the user's data. So any of them that a spreadsheet would
run as a formula gets a ' in front, unless `raw_names` is set.
"""

import math

import numpy as np

from coretui.graph.names import guard_formula
from coretui.readers.source.own_tables import quoted, quoting_pattern
from coretui.runtime.kernel import Array

# Besides the separator, these have a cell quoted wherever they stand in it.
_QUOTED_ANYWHERE = '"\n\r\0\ufeff'


class Escaper:
    """Spells cells for one separator."""

    def __init__(self, separator: str, raw_names: bool) -> None:
        self._needs_quotes = quoting_pattern(separator).search
        self._quoted_anywhere = separator + _QUOTED_ANYWHERE
        self._raw_names = raw_names

    def text(self, text: str) -> str:
        """Return a text with the guard and the quotes that it needs, if any."""
        if not self._raw_names:
            text = guard_formula(text)
        return quoted(text) if self._needs_quotes(text) else text

    def texts(self, texts: list[str]) -> list[str]:
        """Do the same for many texts, without a look at each of the plain ones."""
        escaped = texts.copy()
        for row in np.flatnonzero(self._may_need_escaping(texts)).tolist():
            escaped[row] = self.text(texts[row])
        return escaped

    def value(self, value: object) -> str:
        """Return any cell as text. Numbers keep every digit, and a missing value is empty."""
        if isinstance(value, int | float):  # A flag too, which becomes true or false.
            return "" if math.isnan(value) else str(value).lower()
        return "" if value is None else self.text(str(value))

    def _may_need_escaping(self, texts: list[str]) -> Array:
        """Return a mask of the texts that are not plain.

        A plain text starts with a letter or digit, does not end in a space, and has none of the
        characters that are always quoted.
        """
        # The extra space gives an empty text at the end something to index.
        joined = "".join(texts) + " "
        characters = np.frombuffer(joined.encode("utf-32-le", "surrogatepass"), "<U1")
        lengths = np.fromiter(map(len, texts), np.int64, len(texts))
        ends = np.cumsum(lengths)
        is_doubtful = ~np.strings.isalnum(characters[ends - lengths])
        is_doubtful |= np.strings.isspace(characters[ends - 1])
        for character in self._quoted_anywhere:
            if character in joined:
                positions = np.flatnonzero(characters.view("<u4") == ord(character))
                is_doubtful[np.searchsorted(ends, positions, side="right")] = True
        return is_doubtful
