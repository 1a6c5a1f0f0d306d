"""One run of a command: it reads the graph, asks its questions, and gives the answers."""

import sys
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from coretui.analysis.base import Analysis, Answer, Request
from coretui.analysis.insertion import exact_degrees
from coretui.analysis.settings import Settings
from coretui.cli.console import hide_progress, notice, show_progress, speaks_utf8
from coretui.cli.idle_options import TABLE_OPTIONS, present_use
from coretui.cli.options import EditedInput, GraphInput, Output
from coretui.export.content import Content
from coretui.export.session import Session
from coretui.export.tables import TABLE_FORMS, as_table, check_form
from coretui.graph.simple import Graph
from coretui.readers.reading import read_graph
from coretui.report.info import reading_notice
from coretui.report.sampling import sampling_remark, stride_remark
from coretui.report.table import ResultTable
from coretui.report.two_mode import is_two_mode, within_one_side
from coretui.runtime.errors import OptionError, count
from coretui.runtime.job import Job

if TYPE_CHECKING:
    from coretui.analysis.subgraph import Subgraph

TERMINAL_ROWS = 20
"""How many rows a table shows on a terminal unless --top says otherwise: they fit in 24 lines."""
STANDARD_OUTPUT = "-"
_FORMATS_WITH_GUARDED_NAMES = ("csv", "tsv")
# These are nested documents. Any other format may have rows that the options for tables shape.
_FORMATS_WITHOUT_ROWS = ("graphml", "gexf", "xgmml", "gml", "dot", "cx", "cx2", "json")


class CommandSession(Session):
    """A session that reads its own graph, shows progress, and tells the person what it does.

    It notes in `use` each option that it reads, so that the others can be warned of at the end.
    """

    def __init__(
        self,
        source: GraphInput,
        output: Output,
        request: Request[object],
        settings: Settings | None = None,
        *,
        also_written: Iterable[str | None] = (),
        announce: bool = True,
        ascii_only: bool = False,
    ) -> None:
        """Read the graph, and refuse outputs that could not be written.

        Args:
            also_written: The files that the command writes besides its table.
            announce: Whether to print the notice on what was read.
        """
        _check_output(output)
        job = Job(source.loading.threads)
        show_progress(job)
        graph = read_graph(
            source.graph, source.loading.reading, job, request.needs_details, request.record_fields
        )
        files = [path for path in (output.output, *also_written) if path != STANDARD_OUTPUT]
        edits_file = source.edits if isinstance(source, EditedInput) else None
        lists = [] if edits_file is None else [edits_file]
        super().__init__(Analysis(graph, settings), job, request, files, output.raw_names, lists)
        self.output = output
        self.use = present_use()
        self._settings = settings or Settings()
        self._ascii_only = ascii_only or not speaks_utf8(sys.stdout)
        self._told: set[str] = set()
        if output.output in (None, STANDARD_OUTPUT):
            self.guard.check_standard_output()
        self._note_reading_options(request)
        if announce:
            announce_reading(graph)
        if edits_file is not None:
            self._apply_edits(edits_file)

    def _apply_edits(self, path: str) -> None:
        """Put the graph that a file's edits leave in the place of the one that was read."""
        from coretui.analysis.lists import read_edits
        from coretui.whatif.edits import applied_graph

        edits = read_edits(path, self.analysis.graph, self.job)
        edited = applied_graph(self.analysis.graph, edits)
        self.analysis = self.analysis.with_graph(edited)
        size = f"{count(edited.node_count, 'node')}, {count(edited.edge_count, 'edge')}"
        notice(f"after {count(len(edits), 'edit')}: {size}")

    def _note_reading_options(self, request: Request[object]) -> None:
        """Note the reading options that may matter for this graph and this request."""
        graph = self.analysis.graph
        if request.needs_details or graph.reading.options.weight in (request.record_fields or ()):
            self.use.note("weight")
        # A request's other inputs may be tables, which are read with the same options.
        if request.inputs or graph.origin.format not in _FORMATS_WITHOUT_ROWS:
            self.use.note(*TABLE_OPTIONS)

    @property
    def ascii_only(self) -> bool:
        """Whether to draw with 7-bit characters only. Ask only when something is to be drawn."""
        self.use.note("ascii_only")
        return self._ascii_only

    @property
    def is_for_people(self) -> bool:
        """Whether the output goes to a terminal, with no format asked for."""
        return self.output.output is None and not self.output.form and sys.stdout.isatty()

    def ask(self, request: Request[Answer]) -> Answer:
        """Return a request's answer, and say once whatever limits its insertion measures."""
        computed = self.analysis.watch(lambda watched: request.answer(watched, self.job))
        self.use.note_request(request)
        self.use.note(*computed.settings)
        exact = self.analysis.peek(exact_degrees)
        if exact and exact.stride > 1:
            self._tell_once(stride_remark(exact.stride))
        has_tried_pairs = exact or self.analysis.peek(Analysis.partners) is not None
        if has_tried_pairs and is_two_mode(self.analysis.graph):
            self._tell_once(f"warning: {within_one_side('the is_ values and sampled new edges')}")
        return computed.value

    def _tell_once(self, message: str) -> None:
        if message not in self._told:
            self._told.add(message)
            notice(message)

    def write(self, path: str, content: Content) -> None:
        hide_progress()
        if content.format in _FORMATS_WITH_GUARDED_NAMES:
            self.use.note("raw_names")
        if path == STANDARD_OUTPUT:
            self.guard.print(content)
        else:
            remark = self.guard.write(path, content)
            notice(f"wrote {path}{remark}")

    def emit(
        self, table: ResultTable, top: int | None = None, key: str = "", asked: Sequence[str] = ()
    ) -> None:
        """Give the command's table: laid out for people on a terminal, and otherwise as data.

        `key` is the sort column. It and the columns `asked` for keep their room on a narrow screen.
        """
        if not self.is_for_people:
            form = self.output.form or "csv"
            content = as_table(table[:top], form, self.raw_names, self.job.threads)
            self._write_output(content._replace(choices=self.output.forms_on_offer))
            return
        # Laying tables out takes rich, which a piped command need not import.
        from coretui.cli.terminal import print_table

        hide_progress()
        rows = table[: TERMINAL_ROWS if top is None else top]
        print_table(rows, len(table), key, self.ascii_only, asked)

    def emit_graph(self, part: "Subgraph", form: str) -> None:
        """Give the command's answer as a graph file, in place of its table."""
        from coretui.export.graph_files import as_graph

        self._write_output(as_graph(part, form))

    def _write_output(self, content: Content) -> None:
        path = self.output.output
        self.write(STANDARD_OUTPUT if path is None else path, content)

    def mark_sampled(self) -> None:
        """Say, below values that a person is looking at, that they are sampled."""
        remark = sampling_remark(self._settings)
        if self.is_for_people and remark:
            from coretui.cli.terminal import print_remark

            print_remark(remark)


def announce_reading(graph: Graph) -> None:
    """Say what was read, and warn of anything doubtful in it."""
    notice(reading_notice(graph))
    for warning in graph.origin.warnings:
        notice(f"warning: {warning}")


def _check_output(output: Output) -> None:
    """Refuse a format that cannot be written, or a workbook that would go to the screen."""
    if output.form in TABLE_FORMS:
        check_form(output.form)
    goes_to_screen = output.output in (None, STANDARD_OUTPUT) and sys.stdout.isatty()
    if output.form == "xlsx" and goes_to_screen:
        raise OptionError("a workbook cannot be shown here; name a file with -o")
