"""Stability in the app: its settings, and its chart for the Overview pane."""

from collections.abc import Callable

from rich.text import Text
from textual.app import ComposeResult
from textual.containers import Vertical

from coretui.analysis.base import Answer, Request
from coretui.analysis.stability import ResilienceRequest, StabilityRequest
from coretui.measures.noise_level import Noise
from coretui.report.stability import curve_table, findings, resilience_curves
from coretui.runtime.checks import parse_number, parse_whole
from coretui.runtime.errors import InputError
from coretui.tui.exports import Export, curves_export
from coretui.tui.panes.base import Pane
from coretui.tui.widgets.canvas import Canvas, wrapped
from coretui.tui.widgets.curves import CurveView
from coretui.tui.widgets.dialogs import Form, Question


def noise_form(noise: Noise) -> Form[Noise]:
    questions = [
        Question("Edges lost", f"{100 * noise.remove:g}%"),
        Question("Edges added", f"{100 * noise.insert:g}%"),
        Question("Runs", str(noise.runs)),
    ]

    def parse(remove: str, insert: str, runs: str) -> Noise:
        return Noise(
            _parse_share("edges lost", remove),
            _parse_share("edges added", insert),
            parse_whole("runs", runs),
        )

    return Form("Noise", questions, parse)


def _parse_share(name: str, text: str) -> float:
    share = parse_number(name, text)
    if not 0 <= share <= 1:
        raise InputError(f"{name} must be from 0% to 100%, written like 5% or 0.05")
    return share


class StabilityView(Vertical):
    def __init__(self, pane: Pane) -> None:
        super().__init__()
        workspace = pane.workspace
        self.chart = CurveView(pane.placeholder)

        def if_wanted(request: Callable[[Noise], Request[Answer]]) -> Request[Answer] | None:
            return request(workspace.analysis.noise) if "stability" in workspace.stages else None

        self._noisy = pane.keep_answered("noise", lambda: if_wanted(StabilityRequest), quiet=False)
        self._curve = pane.keep_answered(
            "resilience", lambda: if_wanted(ResilienceRequest), quiet=False
        )

    def compose(self) -> ComposeResult:
        yield Canvas(self._draw_findings, classes="text")
        yield self.chart

    def update(self) -> None:
        curve = self._curve.answer
        self.chart.show(
            resilience_curves(curve, self._noisy.answer) if curve else None, "at {}%", ranked=False
        )

    def exports(self) -> list[Export]:
        if not (curve := self._curve.answer):
            return []
        shown = resilience_curves(curve, self._noisy.answer), curve_table(curve)
        return [curves_export("the resilience curve", "resilience.csv", *shown)]

    def _draw_findings(self, width: int, height: int) -> list[Text]:
        noisy = self._noisy.answer
        return [
            line for text in (findings(noisy) if noisy else ()) for line in wrapped(text, width)
        ]
