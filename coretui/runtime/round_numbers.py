"""Chooses round numbers for the ticks of an axis and the edges of a histogram's bins.

A *round step* is 1, 2 or 5 times a power of ten. The ticks or edges are its multiples.
"""

import math
from typing import NamedTuple

_DIGITS = (1, 2, 5)
# In steps. An end of a range that misses a multiple only by a rounding error still counts.
_TOLERANCE = 1e-9


class RoundStep(NamedTuple):
    """The step `digit` * 10 ** `power`."""

    digit: int
    power: int

    @classmethod
    def at_least(cls, size: float) -> "RoundStep":
        """Return the smallest round step that is not below a positive size."""
        step = cls(1, math.floor(math.log10(size)))
        while step.size < size:
            step = step.coarser()
        return step

    @property
    def size(self) -> float:
        return self.digit * 10.0**self.power

    @property
    def decimals(self) -> int:
        """How many decimals it takes to write the step's multiples."""
        return max(0, -self.power)

    def coarser(self, times: int = 1) -> "RoundStep":
        """Return the step that comes `times` later in the series 1, 2, 5, 10, 20, 50..."""
        powers, position = divmod(_DIGITS.index(self.digit) + times, len(_DIGITS))
        return RoundStep(_DIGITS[position], self.power + powers)

    def multiple(self, factor: int) -> float:
        """Return a multiple of the step. It is read from text, so that 3 times 0.1 is 0.3."""
        return float(f"{self.digit * factor}e{self.power}")

    def multiples_within(self, low: float, high: float) -> list[float]:
        """Return the step's multiples from `low` to `high`, both included."""
        first = math.ceil(low / self.size - _TOLERANCE)
        last = math.floor(high / self.size + _TOLERANCE)
        return [self.multiple(factor) for factor in range(first, last + 1)]


def tick_step(span: float, most_intervals: float, whole: bool = False) -> RoundStep:
    """Return the finest round step that cuts a positive span into at most so many intervals.

    With `whole`, the step is at least 1, as an axis of counts needs.
    """
    smallest = span / most_intervals
    if whole:
        smallest = max(smallest, 1.0)
    return RoundStep.at_least(smallest)
