"""The forms in which a table can be written."""

from collections.abc import Callable

from coretui.export.content import Content
from coretui.export.text_tables import as_csv, as_excel_csv, as_json, as_tsv
from coretui.export.workbook import as_workbook, check_workbook
from coretui.report.table import ResultTable
from coretui.runtime.errors import OptionError, quote

# JSON and workbooks tell text from formulas, so their names are always raw.
_WRITERS: dict[str, Callable[[ResultTable, bool], Content]] = {
    "csv": as_csv,
    "tsv": as_tsv,
    "json": lambda table, _: as_json(table),
    "excel-csv": as_excel_csv,
    "xlsx": lambda table, _: as_workbook(table),
}
TABLE_FORMS = tuple(_WRITERS)
_ENDINGS = {".tsv": "tsv", ".json": "json", ".excel.csv": "excel-csv", ".xlsx": "xlsx"}


def form_for(path: str) -> str:
    return next((form for end, form in _ENDINGS.items() if path.lower().endswith(end)), "csv")


def check_form(form: str) -> None:
    """Before any long work is done for it."""
    if form not in _WRITERS:
        raise OptionError(f"`to` is one of {', '.join(TABLE_FORMS)}; not {quote(str(form))}")
    if form == "xlsx":
        check_workbook()


def as_table(table: ResultTable, form: str, raw_names: bool = False) -> Content:
    check_form(form)
    return _WRITERS[form](table, raw_names)._replace(choices=TABLE_FORMS)
