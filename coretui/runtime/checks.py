"""Checking and parsing the numbers that users give."""

from numbers import Integral, Real

from coretui.runtime.errors import OptionError, quote


def require_whole(name: str, value: object, least: int, most: int | None = None) -> None:
    if not isinstance(value, Integral) or isinstance(value, bool) or int(value) < least:
        raise OptionError(f"{name} must be a whole number, {least} or more, not {value}")
    if most is not None and int(value) > most:
        raise OptionError(f"{name} must be at most {most:,}, not {int(value):,}")


def require_share(name: str, value: object) -> None:
    if not isinstance(value, Real) or isinstance(value, bool) or not 0 <= float(value) <= 1:
        raise OptionError(f"{name} must be from 0 to 1, not {value}")


def parse_number(name: str, text: str) -> float:
    """Also '5%' for 0.05."""
    try:
        return float(text.strip().removesuffix("%")) / (100 if "%" in text else 1)
    except ValueError:
        raise OptionError(f"{name} must be a number, not {quote(text)}") from None


def parse_whole(name: str, text: str) -> int:
    try:
        return int(text.replace(",", ""))
    except ValueError:
        raise OptionError(f"{name} must be a whole number, not {quote(text)}") from None
