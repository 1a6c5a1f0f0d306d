"""The map's two pictures. They are requests, so that drawing them does not block the app."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from rich.text import Text

from coretui.analysis.base import Analysis, Request
from coretui.analysis.core_map import MapRequest, RingsRequest
from coretui.report.rings_text import draw_rings
from coretui.report.skyline_text import SkylineText
from coretui.runtime.job import Job
from coretui.runtime.kernel import Array


class PictureOptions(NamedTuple):
    """How a picture is to be drawn. The size is in terminal cells."""

    width: int
    height: int
    ascii_only: bool
    lit: Request[Array] | None
    """The request for a mask of the nodes to light up, or None to light up none."""

    def lit_mask(self, analysis: Analysis, job: Job) -> Array:
        """Return, for each node, whether it is lit up."""
        if self.lit is None:
            return np.zeros(analysis.graph.node_count, bool)
        return self.lit.answer(analysis, job)


@dataclass(frozen=True)
class SkylinePicture(Request[SkylineText]):
    """Asks for the skyline of the whole graph. One answer serves wherever the cursor is."""

    options: PictureOptions

    def answer(self, analysis: Analysis, job: Job) -> SkylineText:
        options = self.options
        core_map = MapRequest().answer(analysis, job)
        lit = options.lit_mask(analysis, job)
        return SkylineText(core_map, options.width, options.height, options.ascii_only, lit)


@dataclass(frozen=True)
class RingsPicture(Request[list[Text]]):
    """Asks for the nodes of one connected k-core, drawn in rings by their core numbers."""

    options: PictureOptions
    piece: int
    """The k-core's number in the core tree."""

    def answer(self, analysis: Analysis, job: Job) -> list[Text]:
        options = self.options
        rings = RingsRequest(self.piece).answer(analysis, job)
        lit = options.lit_mask(analysis, job)
        return draw_rings(rings, options.width, options.height, options.ascii_only, lit)
