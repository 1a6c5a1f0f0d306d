"""Names and numbers as they appear on a screen."""

import math
import unicodedata
from functools import lru_cache

from rich.cells import cell_len, set_cell_size

# Control and format characters move the cursor or reorder text; the rest cannot be drawn.
_UNSAFE = {"Cc", "Cf", "Cs", "Zl", "Zp"}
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
    """The text with everything that a terminal would act on, or cannot show, spelled out."""
    if text.isprintable() and (text.isascii() or not ascii_only):
        return text
    return "".join(
        ascii(letter)[1:-1]
        if unicodedata.category(letter) in _UNSAFE or (ascii_only and not letter.isascii())
        else letter
        for letter in text
    )


def arrow(ascii_only: bool) -> str:
    """From one value to another. A bare > would read as a comparison."""
    return "->" if ascii_only else "→"


def sort_mark(is_ascending: bool, ascii_only: bool) -> str:
    return (" (^)" if is_ascending else " (v)") if ascii_only else "▼▲"[is_ascending]


def number(value: float, decimals: int = 2) -> str:
    """For a table, where decimal points should line up. Files carry the full value."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return str(value)
    return "" if math.isnan(value) else f"{value:.{decimals}f}"


def fit(text: str, width: int, ascii_only: bool = False) -> str:
    """Safe text of at most `width` cells, with a mark where it was cut."""
    # Combining marks take no room, so the length alone does not say where to cut.
    shown = safe(text[: 4 * width + 1], ascii_only)
    if cell_len(shown) <= width and len(text) <= 4 * width + 1:
        return shown
    return set_cell_size(shown, max(0, width - 1)) + ("~" if ascii_only else "…")[:width]


@lru_cache(maxsize=4096)
def seven_bit(text: str) -> str:
    """The same width in ASCII."""
    drawn = text.translate(_SEVEN_BIT)
    return "".join(letter if letter.isascii() else "?" * cell_len(letter) for letter in drawn)
