"""The list from which the user picks which versions of the graph to compare."""

from collections.abc import Callable
from functools import partial

from rich.cells import cell_len
from rich.text import Text
from textual.app import ComposeResult

from coretui.analysis.compare import CompareRequest, RecordVersions
from coretui.analysis.split_choices import SplitChoice, SplitChoicesRequest
from coretui.analysis.whatif import WhatIfRequest
from coretui.graph.fields import as_text
from coretui.graph.splitting import HALF_RECORDS, HALF_SPAN, HALVES, PERIODS
from coretui.runtime.errors import count
from coretui.tui.look import ALARM, BOLD, DIM
from coretui.tui.panes.base import Pane
from coretui.tui.panes.compare.part import Part
from coretui.tui.panes.compare.version_forms import days_form, files_form, filters_form, width_form
from coretui.tui.widgets.canvas import Canvas, wrapped
from coretui.tui.widgets.dialogs import Choice
from coretui.tui.widgets.grid import Grid, GridColumn

_Row = Choice[Callable[[], object]]
"""A line of the menu, with the function that Enter calls on it."""
# The menu's last rows, counted from its end. A row for each field comes before them.
_FILTERS_ROW, _FILES_ROW, _EDITS_ROW = range(-3, 0)
_HOW_TO_EDIT = "There are no edits yet. Press 3 to make some in What-if."


def describe_split(field: str, every: str | float | None) -> str:
    """Say which versions a split makes, as in 'Each month of date'."""
    if every is None:
        return f"Each value of {field}"
    if every == HALF_RECORDS:
        return f"Halves of {field}, equal in records"
    if every == HALF_SPAN:
        return f"Halves of {field}, equal in length"
    if isinstance(every, str):
        return f"Each {every} of {field}"
    return f"Intervals of {field}"


class VersionMenu(Part):
    """Lists the kinds of versions. Enter on a field lists the ways to split the records by it."""

    def __init__(self, pane: Pane, chosen: Callable[[CompareRequest], object]) -> None:
        """`chosen` gets the request for the versions that the user picks."""
        super().__init__(pane, Grid())
        self.is_open = False
        """Whether the user has asked for the menu. It also shows while nothing is chosen."""
        self._chosen = chosen
        self._field: str | None = None
        """The field whose splits are listed, or None while the kinds of versions are."""
        self._problem = ""
        """Why the last choice could not be used, if it could not."""
        self._filters: tuple[str, ...] = ()
        self._files: tuple[str, ...] = ()
        """The filters and files that were given last, which their forms propose again."""
        self._splits_query = self.keep_answered(
            "reading a field", self._wanted_splits, of_original=True, failed=self._refuse_field
        )

    def compose(self) -> ComposeResult:
        yield Canvas(self._draw_heading, classes="text")
        yield self.grid

    def start_from(self, request: CompareRequest | None, problem: str = "") -> None:
        """Open the menu with the cursor on the kind of versions that a request has."""
        self.is_open = True
        self._field = None
        self._problem = problem
        if request is None:
            return
        row_count = len(self._kinds())
        if request.records.when:
            self._filters = request.records.when
            self.grid.row = row_count + _FILTERS_ROW
        elif request.others:
            self._files = request.inputs
            self.grid.row = row_count + _FILES_ROW
        elif request.edits is not None:
            self.grid.row = row_count + _EDITS_ROW
        else:
            self._go_to_field(request.records.split)

    def update(self) -> None:
        rows = self._rows()
        details = [self.displayable(row.detail) for row in rows]
        detail_width = max(map(cell_len, details), default=1)
        columns = [
            self.name_column("", [row.label for row in rows]),
            GridColumn("", detail_width, details.__getitem__, left=True, shrinks=True),
        ]
        self.grid.show(columns, len(rows), empty=self._splits_query.placeholder)

    def can(self, action: str) -> bool:
        has_way_back = self._field is not None or self.workspace.compared is not None
        return action == "back" and has_way_back

    def open(self) -> None:
        if rows := self._rows():
            rows[self.grid.row].value()

    def back(self) -> None:
        """Return from a field's splits to the kinds of versions, or from those to the table."""
        if self._field is None:
            self.is_open = False
        self._go_to_field(self._field)
        self._field = None
        self._problem = ""
        self.workspace.changed()

    # The rows

    @property
    def _fields(self) -> tuple[str, ...]:
        """The fields to split by. A version for each source or target would only be a star."""
        origin = self.workspace.original.graph.origin
        return tuple(field for field in origin.fields if field not in origin.end_fields)

    def _rows(self) -> list[_Row]:
        if self._field is None:
            return self._kinds()
        return self._splits(self._field)

    def _kinds(self) -> list[_Row]:
        rows: list[_Row] = []
        for field in self._fields:
            list_splits = partial(self._list_splits, field)
            rows.append(Choice(f"Split by {field}", "halves, periods or values", list_splits))
        edits = self.workspace.history.edits
        on_edits = count(len(edits), "edit") if edits else "none yet; make them in What-if"
        return [
            *rows,
            Choice("Two or more filters", "such as all edges beside the strong", self._ask_filters),
            Choice("Other files", "later versions of this graph", self._ask_files),
            Choice("Before and after your edits", on_edits, self._choose_edits),
        ]

    def _splits(self, field: str) -> list[_Row]:
        """List a field's splits. Times go by periods, since nobody thinks in 5000000 seconds."""
        splits = self._splits_query.answer or []
        has_periods = any(split.every in PERIODS for split in splits)
        rows = []
        for split in splits:
            if not (has_periods and isinstance(split.every, float)):
                rows.append(self._split_row(field, split))
        for split in splits:
            if isinstance(split.every, float):
                ask = partial(self._ask_width, field, split.every, split.units_per_second)
                unit = "any number of days" if split.units_per_second else "in the field's units"
                rows.append(Choice("Intervals of another width", unit, ask))
        return rows

    def _split_row(self, field: str, split: SplitChoice) -> _Row:
        request = CompareRequest(records=RecordVersions(split=field, every=split.every))
        detail = f"{count(len(split.names), 'version')}: {split.names[0]} ... {split.names[-1]}"
        label = describe_split(field, split.every)
        if split.every in HALVES:
            detail = f"{split.names[0]}, and the rest"
        elif isinstance(split.every, float):
            label += f", {as_text(split.every)} wide"
        return Choice(label, detail, partial(self._finish, request))

    def _go_to_field(self, field: str | None) -> None:
        if field in self._fields:
            self.grid.row = self._fields.index(field)

    # What Enter does

    def _list_splits(self, field: str) -> None:
        self._field = field
        self._problem = ""
        self.grid.row = 0
        self.workspace.changed()

    def _ask_filters(self) -> None:
        self.pane.app.ask(filters_form(self.workspace.original.graph, self._filters), self._finish)

    def _ask_files(self) -> None:
        self.pane.app.ask(files_form(self.workspace.title, self._files), self._finish)

    def _ask_width(self, field: str, proposed: float, units_per_second: int | None) -> None:
        if units_per_second is None:
            form = width_form(field, proposed)
        else:
            form = days_form(field, proposed, units_per_second)
        self.pane.app.ask(form, self._finish)

    def _choose_edits(self) -> None:
        if self.workspace.history.edits:
            self._finish(CompareRequest(edits=WhatIfRequest()))
        else:
            self.pane.app.say(_HOW_TO_EDIT)

    def _finish(self, request: CompareRequest) -> None:
        self.start_from(request)  # So that the forms propose it next time.
        self.is_open = False
        self._chosen(request)

    def _wanted_splits(self) -> SplitChoicesRequest | None:
        return None if self._field is None else SplitChoicesRequest(self._field)

    def _refuse_field(self, request: SplitChoicesRequest, problem: str) -> None:
        self._go_to_field(request.field)
        self._field = None
        self._problem = problem
        self.workspace.changed()

    def _draw_heading(self, width: int, height: int) -> list[Text]:
        if self._field is not None:
            question = self.displayable(f"How should {self._field} split the records?")
            return wrapped(Text(question, BOLD), width)
        lines = wrapped(Text("Which versions of the graph do you want to compare?", BOLD), width)
        if self._problem:
            lines += wrapped(Text(self.displayable(self._problem), ALARM), width)
            advice = "Enter lets you correct it. Or choose another row."
        elif self._fields:
            advice = "Enter chooses. A split makes versions from a field of the file's edges."
        else:
            advice = "Enter chooses. This file's edges have no field, such as a date, to split by."
        return lines + wrapped(Text(advice, DIM), width)
