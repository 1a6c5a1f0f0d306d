"""The map's two pictures as requests, so that they are drawn off the app's thread."""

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


class Look(NamedTuple):
    width: int
    height: int
    ascii_only: bool
    lit: Request[Array] | None

    def lit_mask(self, analysis: Analysis, job: Job) -> Array:
        if self.lit is None:
            return np.zeros(analysis.graph.node_count, bool)
        return self.lit.answer(analysis, job)


@dataclass(frozen=True)
class SkylinePicture(Request[SkylineText]):
    look: Look

    def answer(self, analysis: Analysis, job: Job) -> SkylineText:
        found, (width, height, ascii_only, _) = MapRequest().answer(analysis, job), self.look
        return SkylineText(found, width, height, ascii_only, self.look.lit_mask(analysis, job))


@dataclass(frozen=True)
class RingsPicture(Request[list[Text]]):
    look: Look
    piece: int

    def answer(self, analysis: Analysis, job: Job) -> list[Text]:
        rings, (width, height, ascii_only, _) = (
            RingsRequest(self.piece).answer(analysis, job),
            self.look,
        )
        return draw_rings(rings, width, height, ascii_only, self.look.lit_mask(analysis, job))
