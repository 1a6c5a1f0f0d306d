"""The choices that sampled results depend on."""

from dataclasses import dataclass, field
from typing import Final, Literal

from coretui.measures.noise_level import Noise
from coretui.runtime.checks import require_whole
from coretui.runtime.errors import OptionError, quote

EXACT: Final = "exact"


@dataclass(frozen=True)
class Settings:
    trials: int | Literal["exact"] = 10
    """EXACT gives the limit of infinitely many."""
    candidates: int = 5
    """The paper's b."""
    seed: int = 0
    noise: Noise = field(default_factory=Noise)
    """For the columns of `stability`."""

    def __post_init__(self) -> None:
        if isinstance(self.trials, str) and self.trials != EXACT:
            raise OptionError(f"trials is a whole number or exact, not {quote(self.trials)}")
        if self.trials != EXACT:
            require_whole("trials", self.trials, 1)
        require_whole("candidates", self.candidates, 1)
        require_whole("seed", self.seed, 0)


def parse_trials(text: str) -> int | Literal["exact"]:
    text = text.strip().lower()
    try:
        return EXACT if text == EXACT else Settings(int(text)).trials
    except ValueError:
        raise OptionError(f"trials is 1 or more, or exact; not {quote(text)}") from None
