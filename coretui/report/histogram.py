"""A field's distribution in a few lines."""

import math

from coretui.graph.distribution import Distribution
from coretui.report.text import fit

_EIGHTHS = " ▁▂▃▄▅▆▇█"
_ASCII_EIGHTHS = " ___===##"


def draw_distribution(found: Distribution, width: int, height: int, ascii_only: bool) -> list[str]:
    name = fit(found.name, 24, ascii_only)
    if not found.is_range:
        pairs = zip(found.labels, found.counts.tolist(), strict=True)
        listed = ", ".join(
            f"{fit(text, 20, ascii_only) or '(empty)'} ({uses:,})" for text, uses in pairs
        )
        return [f"{name}: {listed or 'empty'}"]
    counts = found.counts.tolist()
    each, blocks = max(1, min(8, width // len(counts))), _ASCII_EIGHTHS if ascii_only else _EIGHTHS
    # Rounded up, so that a rare value still shows.
    eighths = [math.ceil(8 * height * count / max(counts)) for count in counts]
    bars = [
        "".join(blocks[max(0, min(8, tall - 8 * level))] * each for tall in eighths)
        for level in reversed(range(height))
    ]
    low, high = found.labels
    return [*bars, low + f" {name} ".center(each * len(counts) - len(low) - len(high)) + high]
