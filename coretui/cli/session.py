"""One run of a headless command: read the graph, ask, and print or write the answers."""

import shutil
import sys
from collections.abc import Iterable, Sequence

from rich.text import Text

from coretui.analysis.base import Analysis, Answer, Request
from coretui.analysis.insertion import exact_degrees
from coretui.analysis.settings import Settings
from coretui.analysis.warmup import compile_ahead
from coretui.cli.console import hide_progress, notice, show_progress, speaks_utf8
from coretui.cli.options import Output, Source
from coretui.export.content import Content
from coretui.export.figures import as_figure
from coretui.export.guard import Guard
from coretui.export.tables import as_table, check_form
from coretui.readers.reading import read_graph
from coretui.report.chart import Curves, draw_chart
from coretui.report.info import reading_notice
from coretui.report.sampling import sampling_remark, stride_remark
from coretui.report.table import ResultTable
from coretui.runtime.errors import OptionError
from coretui.runtime.job import Job

TERMINAL_ROWS = 20


class Session:
    def __init__(
        self,
        source: Source,
        output: Output,
        request: Request[object],
        settings: Settings | None = None,
        also_written: Iterable[str | None] = (),
        announce: bool = True,
        samples: bool = False,
        ascii_only: bool = False,
    ) -> None:
        """`samples` says that the insertion measures will be wanted."""
        self.output = output
        self.ascii_only = ascii_only or not speaks_utf8(sys.stdout)
        self._has_told_stride = False
        check_form(output.form or "csv")
        if output.form == "xlsx" and output.output in (None, "-") and sys.stdout.isatty():
            raise OptionError("a workbook cannot be shown here; name a file with -o")
        self.job = Job(source.threads)
        if samples:
            compile_ahead(self.job)
        show_progress(self.job)
        graph = read_graph(source.graph, source.reading.options(), self.job, request.needs_details)
        self.analysis = Analysis(graph, settings)
        self._guard = Guard.of(graph, request.inputs)
        self._guard.check(*(path for path in (output.output, *also_written) if path != "-"))
        if output.output in (None, "-"):
            self._guard.check_standard_output()
        if announce:
            notice(reading_notice(graph))
            for warning in graph.origin.warnings:
                notice(f"warning: {warning}")

    @property
    def is_for_people(self) -> bool:
        return self.output.output is None and not self.output.form and sys.stdout.isatty()

    def ask(self, request: Request[Answer]) -> Answer:
        answer, exact = request.answer(self.analysis, self.job), self.analysis.peek(exact_degrees)
        if exact and exact.stride > 1 and not self._has_told_stride:
            self._has_told_stride = True
            notice(stride_remark(exact.stride))
        return answer

    def mark_sampled(self) -> None:
        """Below sampled values that a person is looking at."""
        if self.is_for_people and (remark := sampling_remark(self.analysis.settings)):
            from coretui.cli.terminal import print_lines

            print_lines([Text(remark, "dim")], ascii_only=False)

    def emit(
        self, table: ResultTable, top: int | None = None, key: str = "", asked: Sequence[str] = ()
    ) -> None:
        """For people on a terminal, and otherwise as data.

        `key` is the sort column. It and those `asked` for keep their room on a narrow screen.
        """
        if not self.is_for_people:
            rows, output = table[:top], self.output
            self.write(as_table(rows, output.form or "csv", output.raw_names), output.output)
            return
        from coretui.cli.terminal import print_table

        hide_progress()
        rows = table[: TERMINAL_ROWS if top is None else top]
        print_table(rows, len(table), key, self.ascii_only, asked)

    def write(self, content: Content, path: str | None) -> None:
        hide_progress()
        if path is None or path == "-":
            self._guard.print(content)
        else:
            remark = self._guard.write(path, content)
            notice(f"wrote {path}{remark}")

    def save_figure(self, curves: Curves, path: str | None) -> None:
        if path is not None:
            self.write(as_figure(curves, path), path)


def show_curves(curves: Curves, ascii_only: bool) -> None:
    from coretui.cli.terminal import print_lines

    hide_progress()
    width, height = shutil.get_terminal_size()
    room = max(12, min(30, height - len(curves.lines) - 5))
    smooth = not ascii_only and speaks_utf8(sys.stdout)
    room = max(room, 3 * len(curves.lines) // 2 + 3) if smooth else room  # For the names.
    chart = draw_chart(curves, min(width, 120), room, smooth=smooth)
    print_lines([*chart, Text()], ascii_only=False)
