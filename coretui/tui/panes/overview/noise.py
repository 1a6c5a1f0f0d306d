"""The Overview pane's chart of how the cores survive noise, and the form that sets the noise.

Noise is the random loss and addition of edges, repeated for a number of runs.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Vertical

from coretui.analysis.columns import STABILITY
from coretui.analysis.stability import MORE_CURVE_COLUMNS, ResilienceRequest, StabilityRequest
from coretui.graph.confidence import ScaledField
from coretui.measures.noise_level import Noise
from coretui.measures.stability import Resilience
from coretui.report.stability import curve_table, findings, resilience_curves
from coretui.report.text import safe
from coretui.runtime.checks import parse_number, parse_whole
from coretui.runtime.errors import InputError
from coretui.tui.exports import Export, curves_export
from coretui.tui.panes.base import Pane
from coretui.tui.widgets.canvas import Canvas, wrapped
from coretui.tui.widgets.curves import CurveView
from coretui.tui.widgets.dialogs import Form, Question

_CONFIDENCE_HINT = (
    "Confidence is an edge field with each edge's chance of being kept, such as score or "
    "score/1000. It replaces edges lost."
)
# In characters: the fields of a very wide table must not push the form off the screen.
_LONGEST_FIELD_LIST = 300


def noise_form(noise: Noise, fields: Sequence[str] = ()) -> Form[Noise]:
    """Return a form that asks for the noise, and proposes the present one.

    `fields` are the names of the graph's edge fields, which are offered as confidences.
    """
    proposed_loss = "" if noise.confidence else f"{100 * noise.remove:g}%"
    questions = [
        Question("Edges lost", proposed_loss),
        Question("Edges added", f"{100 * noise.insert:g}%"),
        Question("Runs", str(noise.runs)),
        Question("Confidence", noise.confidence or ""),
    ]
    hint = _CONFIDENCE_HINT
    if fields:
        hint += f" Fields: {safe(', '.join(fields))[:_LONGEST_FIELD_LIST]}"
    return Form(
        "Noise: edges lost and added at random",
        questions,
        partial(_parse_noise, proposed_loss),
        hint,
    )


def _parse_noise(proposed_loss: str, lost: str, added: str, runs: str, confidence: str) -> Noise:
    """Read the form. A confidence replaces the share of edges lost, unless that was typed too."""
    noise = Noise(insert=_parse_share("edges added", added), runs=parse_whole("runs", runs))
    if not confidence.strip():
        if not lost.strip():
            return noise
        return replace(noise, remove=_parse_share("edges lost", lost))
    if lost.strip() not in ("", proposed_loss):
        raise InputError("give edges lost or a confidence, not both: clear one of them")
    ScaledField.parse(confidence)  # This refuses a bad divisor while the form is still open.
    return replace(noise, confidence=confidence.strip())


def _parse_share(name: str, text: str) -> float:
    """Read a share such as 5% or 0.05. `name` is what an error calls it."""
    share = parse_number(name, text)
    if not 0 <= share <= 1:
        raise InputError(f"{name} must be from 0% to 100%, written like 5% or 0.05")
    return share


def _nearest_point(curve: Sequence[Resilience], level: float) -> int:
    """Return the index of the curve's point that is nearest to a level of noise."""
    return int(np.argmin([abs(point.level - level) for point in curve]))


class StabilityView(Vertical):
    """Says what the chosen noise does to the cores, above a chart of them under growing noise.

    Both take many runs, so nothing is computed until the user has asked for stability.
    """

    def __init__(self, pane: Pane) -> None:
        super().__init__()
        self._workspace = pane.workspace
        self.chart = CurveView(pane.placeholder)
        self._charted_noise: Noise | None = None
        self._stability_query = pane.keep_answered("noise", self._wanted_stability, quiet=False)
        self._curve_query = pane.keep_answered("resilience", self._wanted_curve, quiet=False)

    def compose(self) -> ComposeResult:
        yield Canvas(self._draw_findings, classes="text")
        yield self.chart

    @property
    def is_wanted(self) -> bool:
        """Whether the user has asked for stability, here or in the Nodes pane."""
        return STABILITY in self._workspace.stages

    def update(self) -> None:
        """Put the answers to hand on the chart. Its cursor starts at the findings' noise."""
        curve = self._curve_query.answer
        noisy = self._stability_query.answer
        curves = resilience_curves(curve, noisy) if curve else None
        if curve and noisy and noisy.stability.resilience.noise != self._charted_noise:
            whole = noisy.stability.resilience
            self._charted_noise = whole.noise
            self.chart.cursor = _nearest_point(curve, whole.level)
        self.chart.show(curves, "at {}%", ranked=False)

    def exports(self) -> list[Export]:
        curve = self._curve_query.answer
        if not curve:
            return []
        curves = resilience_curves(curve, self._stability_query.answer)
        table = curve_table(curve, MORE_CURVE_COLUMNS)
        return [curves_export("the curves under noise", "resilience.csv", curves, table)]

    def _wanted_stability(self) -> StabilityRequest | None:
        return StabilityRequest(self._workspace.analysis.noise) if self.is_wanted else None

    def _wanted_curve(self) -> ResilienceRequest | None:
        return ResilienceRequest(self._workspace.analysis.noise) if self.is_wanted else None

    def _draw_findings(self, width: int, height: int) -> list[Text]:
        noisy_cores = self._stability_query.answer
        if not noisy_cores:
            return []
        lines = []
        for sentence in findings(noisy_cores):
            lines += wrapped(safe(sentence, self._workspace.ascii_only), width)
        return lines
