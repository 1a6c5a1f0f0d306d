"""Saying which insertion values are sampled."""

from coretui.analysis.settings import EXACT, Settings
from coretui.runtime.errors import count


def sampling_remark(settings: Settings) -> str:
    if settings.trials == EXACT:
        return ""
    trials = count(settings.trials, "trial")
    return f"New edges and is_ values are sampled ({trials}); for exact: --trials exact"


def stride_remark(stride: int) -> str:
    return (
        "the is_ values are exact but for the pairs within one shell that are more than two steps "
        f"apart: these are so many that one in {stride:,} was tried"
    )
