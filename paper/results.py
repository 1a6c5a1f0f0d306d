"""Writes the results: a table for each experiment, curves for each graph, and the summary."""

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

# Values are rounded to this many decimals, so that floating-point noise does not break a tie.
_DECIMALS = 6


class Results:
    """The folder of results, which is kept up to date as the findings come in.

    It holds `summary.txt`, `EXPERIMENT.csv` with a row for each graph, and each graph's curves as
    a table and a figure in `graphs/GRAPH/`. None of the `inputs` is ever overwritten.
    """

    def __init__(self, folder: Path, figure_format: str, inputs: Iterable[Path]) -> None:
        self._folder = folder
        self._figure_format = figure_format
        self._guard = Guard().knowing(map(str, inputs))
        self._facts: dict[Experiment, dict[str, Facts]] = {}

    def add(self, experiment: Experiment, graph_name: str, findings: Findings) -> None:
        """Record an experiment's findings on one graph, and write its table and curves.

        They are written at once, so that a long run that is stopped leaves what it has found.
        """
        graphs = self._facts.setdefault(experiment, {})
        # The summary compares the rounded values, so that it sees the same ties as the table.
        graphs[graph_name] = {name: round(fact, _DECIMALS) for name, fact in findings.facts.items()}
        self._write_table(self._folder / f"{experiment.name}.csv", _fact_columns(graphs))
        curves = findings.curves
        if curves is not None:
            stem = self._folder / "graphs" / graph_name / experiment.name
            self._write_table(stem.with_suffix(".csv"), _curve_columns(curves))
            figure = stem.with_suffix(f".{self._figure_format}")
            self._write(figure, as_figure(curves, str(figure)))

    def write_summary(self) -> Path:
        """Write a section for each experiment, over the graphs so far, and return the path."""
        lines = []
        for experiment, graphs in self._facts.items():
            lines.append(f"## {experiment.name}")
            lines.extend(experiment.summarise(graphs))
            lines.append("")
        text = "\n".join(lines)
        path = self._folder / "summary.txt"
        # A graph is named after its file, whose name may not be valid Unicode.
        self._write(path, Content("text", [text.encode(errors="replace")]))
        return path

    def _write_table(self, path: Path, columns: Mapping[str, Array]) -> None:
        self._write(path, as_table(ResultTable(columns), "csv"))

    def _write(self, path: Path, content: Content) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        self._guard.write(str(path), content)


def _fact_columns(graphs: FactsByGraph) -> dict[str, Array]:
    """Return the columns of an experiment's table: the graphs' names, then each fact."""
    rows = list(graphs.values())
    columns = {"graph": np.array(list(graphs))}
    for title in rows[0]:
        columns[title] = np.array([row[title] for row in rows])
    return columns


def _curve_columns(curves: Curves) -> dict[str, Array]:
    """Return the columns of a figure's table: x, then each line, then any standard errors."""
    columns = {curves.x_label: curves.x}
    for name, line in curves.lines.items():
        columns[name] = line.round(_DECIMALS)
    for name, error in curves.errors.items():
        columns[f"{name}_stderr"] = error.round(_DECIMALS)
    return columns
