"""Says which insertion values are sampled, on a terminal or a page."""

from coretui.analysis.settings import EXACT, Settings
from coretui.runtime.errors import count
from coretui.runtime.mentions import mention, with_flags


def sampling_remark(settings: Settings) -> str:
    """Return the line to print under sampled values, or "" if the values are exact."""
    if settings.trials == EXACT:
        return ""
    trials = count(settings.trials, "trial")
    option = with_flags(mention("trials", "exact"))
    return f"New edges and is_ values are sampled ({trials}); for exact: {option}"


def stride_remark(stride: int) -> str:
    """Return the caveat for exact values that had to try only one in `stride` of some pairs."""
    return (
        "the is_ values are exact but for the pairs within one shell that are more than two steps "
        f"apart: these are so many that one in {stride:,} was tried"
    )
