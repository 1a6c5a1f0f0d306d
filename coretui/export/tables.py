"""Lists the file formats, or *forms*, in which a table can be written, and chooses among them."""

from collections.abc import Callable

from coretui.export import workbook
from coretui.export.content import Content
from coretui.export.text_tables import as_csv, as_excel_csv, as_json, as_tsv
from coretui.report.table import ResultTable
from coretui.runtime.errors import OptionError, quote

# Each takes a table, `raw_names` and a number of threads. JSON and workbooks tell text from
# formulas, so their names are always raw.
_WRITERS: dict[str, Callable[[ResultTable, bool, int], Content]] = {
    "csv": as_csv,
    "tsv": as_tsv,
    "json": lambda table, _, threads: as_json(table, threads),
    "excel-csv": as_excel_csv,
    "xlsx": lambda table, *_: workbook.as_workbook(table),
}
TABLE_FORMS = tuple(_WRITERS)
_FORM_BY_ENDING = {".tsv": "tsv", ".json": "json", ".excel.csv": "excel-csv", ".xlsx": "xlsx"}


def form_for(path: str) -> str:
    """Return the form that a file's name asks for: CSV, unless its ending says otherwise."""
    for ending, form in _FORM_BY_ENDING.items():
        if path.lower().endswith(ending):
            return form
    return "csv"


def check_form(form: str) -> None:
    """Raise an error if a form is unknown or needs a missing library. Call it before long work."""
    if form not in _WRITERS:
        raise OptionError(f"`to` is one of {', '.join(TABLE_FORMS)}; not {quote(str(form))}")
    if form == "xlsx":
        workbook.check_workbook()


def as_table(table: ResultTable, form: str, raw_names: bool = False, threads: int = 1) -> Content:
    """Return a table in one of the `TABLE_FORMS`.

    Unless `raw_names` is set, CSV and TSV get a ' before text that a spreadsheet would run.
    """
    check_form(form)
    content = _WRITERS[form](table, raw_names, threads)
    return content._replace(choices=TABLE_FORMS)
