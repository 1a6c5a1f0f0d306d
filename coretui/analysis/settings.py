"""The choices that sampled results depend on."""

from dataclasses import dataclass, field

from coretui.measures.noise_level import Noise
from coretui.runtime.checks import require_whole


@dataclass(frozen=True)
class Settings:
    trials: int = 10
    candidates: int = 5
    """The paper's b."""
    seed: int = 0
    noise: Noise = field(default_factory=Noise)
    """For the columns of `stability`."""

    def __post_init__(self) -> None:
        require_whole("trials", self.trials, 1)
        require_whole("candidates", self.candidates, 1)
        require_whole("seed", self.seed, 0)
