"""Checks and parses the numbers that users give. Each function's `name` is for its message."""

from numbers import Integral, Real

from coretui.runtime.errors import OptionError, quote


def require_whole(name: str, value: object, least: int, most: int | None = None) -> None:
    """Refuse a value that is not a whole number from `least` to `most`."""
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < least:
        raise OptionError(f"{name} must be a whole number, {least} or more, not {_shown(value)}")
    if most is not None and int(value) > most:
        raise OptionError(f"{name} must be at most {most:,}, not {int(value):,}")


def require_share(name: str, value: object) -> None:
    """Refuse a value that is not a number from 0 to 1."""
    if not isinstance(value, Real) or isinstance(value, bool) or not 0 <= float(value) <= 1:
        raise OptionError(f"{name} must be from 0 to 1, not {_shown(value)}")


def _shown(value: object) -> str:
    """Spell a refused value. Text is quoted, so that '5' does not look like the number."""
    if isinstance(value, str):
        return quote(value)
    return str(value)


def parse_number(name: str, text: str) -> float:
    """Read a number, which may be a percentage: '5%' is 0.05."""
    try:
        number = float(text.strip().removesuffix("%"))
    except ValueError:
        raise OptionError(f"{name} must be a number, not {quote(text)}") from None
    if "%" in text:
        return number / 100
    return number


def parse_share(text: str) -> float:
    """Read the value of a flag that takes a share, such as 0.05 or 5%."""
    return parse_number("it", text)


def parse_whole(name: str, text: str) -> int:
    """Read a whole number, which may have commas between its thousands."""
    try:
        return int(text.replace(",", ""))
    except ValueError:
        raise OptionError(f"{name} must be a whole number, not {quote(text)}") from None
