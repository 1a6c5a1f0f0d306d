"""ISO dates as seconds since 1970. Without a zone, they are taken as UTC."""

import math
import re
from datetime import UTC, datetime, timedelta

import numpy as np

from coretui.runtime.kernel import Array

_ISO = re.compile(r"(\d{4})[-/](\d\d)(?:[-/](\d\d)([T ]\d\d.*)?)?")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def period_of(text: str) -> tuple[float, float] | None:
    """The start and end of the month, day, minute or second that it names."""
    if not (match := _ISO.fullmatch(text)):
        return None
    year, month, day, time = match.groups()
    try:
        start = datetime.fromisoformat(f"{year}-{month}-{day or '01'}{time or ''}")
        start = start if start.tzinfo else start.replace(tzinfo=UTC)
        if not day:
            end = (start + timedelta(31)).replace(day=1)
        else:
            is_exact = bool(re.match(r".\d\d:\d\d:", time or ""))
            end = start + timedelta(seconds=1 if is_exact else 60 if time else 86_400)
    except (ValueError, OverflowError):
        return None
    return (start - _EPOCH).total_seconds(), (end - _EPOCH).total_seconds()


def seconds_of(text: str) -> float:
    """NaN if it is no date."""
    period = period_of(text)
    return period[0] if period else math.nan


def unix_seconds(numbers: Array) -> Array | None:
    """From seconds, or thousandths and so on, whichever gives dates. None for years or steps."""
    largest = np.abs(numbers).max(initial=0, where=np.isfinite(numbers))
    if largest < 1e8:  # 20240517 is no time in August 1970.
        return None
    return numbers / 1000 ** max(0, math.ceil(math.log(largest / 1e11, 1000)))


def date_text(seconds: float) -> str:
    return str(np.datetime64(int(seconds), "s"))[:10]
