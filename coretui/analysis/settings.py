"""The choices that sampled results depend on."""

from dataclasses import dataclass, field
from typing import Final, Literal

from coretui.measures.noise_level import Noise
from coretui.runtime.checks import require_whole
from coretui.runtime.errors import OptionError, quote
from coretui.runtime.options import option

EXACT: Final = "exact"
"""As the number of trials: the limit of infinitely many."""
SAMPLING_HEADING = "Sampling and threads"


def parse_trials(text: str) -> int | Literal["exact"]:
    """Read a number of trials as a person types it."""
    text = text.strip().lower()
    if text == EXACT:
        return EXACT
    try:
        return Settings(int(text)).trials
    except ValueError:
        raise OptionError(f"trials is 1 or more, or exact; not {quote(text)}") from None


@dataclass(frozen=True)
class Settings:
    """How the insertion measures and the noisy copies of a graph are sampled."""

    trials: int | Literal["exact"] = option(
        10,
        "Candidate graphs to average over; exact is the limit of infinitely many.",
        metavar="N|exact",
        heading=SAMPLING_HEADING,
        parse=parse_trials,
    )
    candidates: int = option(
        5, "New edges tried per node and trial.", metavar="B", heading=SAMPLING_HEADING
    )
    """The paper calls this b."""
    seed: int = option(0, "Seed of every random choice.", metavar="N", heading=SAMPLING_HEADING)
    noise: Noise = field(default_factory=Noise)
    """The noise behind the columns of `stability`, such as `kept`."""

    def __post_init__(self) -> None:
        if not isinstance(self.trials, str):
            require_whole("`trials`", self.trials, 1)
        elif self.trials != EXACT:
            raise OptionError(f"`trials` is a whole number or exact, not {quote(self.trials)}")
        require_whole("`candidates`", self.candidates, 1)
        require_whole("`seed`", self.seed, 0)
