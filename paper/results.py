"""The folder of results: a table for each experiment, curves for each graph, and the summary."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np

from coretui.export.content import Content
from coretui.export.figures import as_figure
from coretui.export.guard import Guard
from coretui.export.tables import as_table
from coretui.report.chart import Curves
from coretui.report.table import ResultTable
from coretui.runtime.kernel import Array
from paper.experiment import Experiment, Facts, FactsByGraph, Findings

_DECIMALS = 6


class Results:
    def __init__(self, folder: Path, figure_format: str, inputs: Iterable[Path]) -> None:
        self._folder = folder
        self._figure_format = figure_format
        self._guard = Guard().knowing(map(str, inputs))
        self._facts: dict[Experiment, dict[str, Facts]] = {}

    def add(self, experiment: Experiment, graph_name: str, findings: Findings) -> None:
        """Written at once, so that a long run that is stopped leaves what it has found."""
        graphs = self._facts.setdefault(experiment, {})
        # Rounded before they are compared, so that the summary ties what the table ties.
        graphs[graph_name] = {name: round(fact, _DECIMALS) for name, fact in findings.facts.items()}
        self._write_table(self._folder / f"{experiment.name}.csv", _fact_columns(graphs))
        if curves := findings.curves:
            stem = self._folder / "graphs" / graph_name / experiment.name
            self._write_table(stem.with_suffix(".csv"), _curve_columns(curves))
            figure = stem.with_suffix(f".{self._figure_format}")
            self._write(figure, as_figure(curves, str(figure)))

    def write_summary(self) -> Path:
        sections = (
            "\n".join((f"## {experiment.name}", *experiment.summarise(graphs), ""))
            for experiment, graphs in self._facts.items()
        )
        path = self._folder / "summary.txt"
        self._write(path, Content("text", ["\n".join(sections).encode(errors="replace")]))
        return path

    def _write_table(self, path: Path, columns: Mapping[str, Array]) -> None:
        self._write(path, as_table(ResultTable(columns), "csv"))

    def _write(self, path: Path, content: Content) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        self._guard.write(str(path), content)


def _fact_columns(graphs: FactsByGraph) -> dict[str, Array]:
    rows = list(graphs.values())
    return {
        "graph": np.array(list(graphs)),
        **{title: np.array([row[title] for row in rows]) for title in rows[0]},
    }


def _curve_columns(curves: Curves) -> dict[str, Array]:
    errors = {f"{name}_stderr": error for name, error in curves.errors.items()}
    lines = {name: line.round(_DECIMALS) for name, line in (curves.lines | errors).items()}
    return {curves.x_label: curves.x, **lines}
