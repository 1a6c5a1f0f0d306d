"""Prepares names and numbers for a screen, where the width of text is counted in cells."""

import math
import unicodedata
from functools import lru_cache

from rich.cells import cell_len, set_cell_size

# Control and format characters move the cursor or reorder text; the rest cannot be drawn.
_UNSAFE_CATEGORIES = {"Cc", "Cf", "Cs", "Zl", "Zp"}
# Combining marks take no room, so text may have more characters than cells. `fit` allows for so
# many in a cell, and never looks at the rest of a huge text.
_MOST_CHARACTERS_PER_CELL = 4
# The ASCII stand-in for each character that the app draws with.
_SEVEN_BIT = str.maketrans(
    {
        **dict.fromkeys("─━▔▁–", "-"),
        **dict.fromkeys("│▏▕▎▊", "|"),
        **dict.fromkeys("┌┐└┘├┤┬┴┼╭╮╰╯±", "+"),
        **dict.fromkeys("█┃", "#"),
        **dict.fromkeys("◀‹←", "<"),
        **dict.fromkeys("▶›→", ">"),
        **dict.fromkeys("▲↑", "^"),
        **dict.fromkeys("▼↓", "v"),
        **dict.fromkeys("▂▃▄▅▆▇▉▋▌▍", " "),
        "░": ".",
        "·": "|",
        "…": "~",
    }
)


def safe(text: str, ascii_only: bool = False) -> str:
    """Return the text with all that a terminal would act on, or cannot show, as Python escapes."""
    if text.isprintable() and (text.isascii() or not ascii_only):
        return text
    return "".join(_safe_character(character, ascii_only) for character in text)


def escaped(character: str) -> str:
    """Return a character as Python spells it in ASCII, without the quotes."""
    return ascii(character)[1:-1]


def arrow(ascii_only: bool) -> str:
    """Return the sign between an old value and a new one. A bare > would read as a comparison."""
    return "->" if ascii_only else "→"


def sort_mark(is_ascending: bool, ascii_only: bool) -> str:
    """Return the sign that follows the title of the column by which a table is sorted."""
    if ascii_only:
        return " (^)" if is_ascending else " (v)"
    return "▲" if is_ascending else "▼"


def number(value: float, decimals: int = 2) -> str:
    """Return a value for a table on the screen, where decimal points should line up."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return str(value)
    return "" if math.isnan(value) else f"{value:.{decimals}f}"


def fit(text: str, width: int, ascii_only: bool = False) -> str:
    """Return the text made `safe` and at most `width` cells wide, with a mark where it was cut."""
    longest = _MOST_CHARACTERS_PER_CELL * width + 1
    shown = safe(text[:longest], ascii_only)
    if cell_len(shown) <= width and len(text) <= longest:
        return shown
    if width <= 0:
        return ""
    cut_mark = "~" if ascii_only else "…"
    return set_cell_size(shown, width - 1) + cut_mark


@lru_cache(maxsize=4096)
def seven_bit(text: str) -> str:
    """Return ASCII text of the same width. Each cell of a character without a stand-in gets a ?."""
    drawn = text.translate(_SEVEN_BIT)
    return "".join(letter if letter.isascii() else "?" * cell_len(letter) for letter in drawn)


def _safe_character(character: str, ascii_only: bool) -> str:
    if unicodedata.category(character) in _UNSAFE_CATEGORIES:
        return escaped(character)
    if ascii_only and not character.isascii():
        return escaped(character)
    return character
