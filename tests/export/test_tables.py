"""Every form of a table holds the user's text as text."""

import csv
import io
import json
import math
import sys
import time

import numpy as np
import openpyxl
import pytest
from openpyxl.utils.escape import unescape

import coretui
from coretui.export.guard import Guard
from coretui.export.tables import TABLE_FORMS, as_table, check_form, form_for
from coretui.export.text_tables import as_csv
from coretui.report.table import NodeCells, ResultTable

NAMES = ["#N/A", "007", "=1+1", "SEPT2"]
TEXTS = ["@cmd", 'a,"b"\tc\nd', None, "é"]
TITLE = '=100%s, "sure"\t\\'


@pytest.fixture
def table():
    graph = coretui.analyze([NAMES[:2], NAMES[2:]]).graph
    return ResultTable(
        {
            "node": NodeCells(graph, np.arange(4)),
            "rs_id": np.array([0.5, np.inf, np.nan, 1]),
            TITLE: np.array(TEXTS, object),
            "mixed": np.array([-3, -math.inf, None, True], object),
        }
    )


def written(table, form, raw_names=False):
    pieces = as_table(table, form, raw_names).pieces
    return b"".join(piece.encode() if isinstance(piece, str) else piece for piece in pieces)


def sheet_of(table):
    return openpyxl.load_workbook(io.BytesIO(written(table, "xlsx"))).active


@pytest.mark.parametrize(("form", "mark"), [("csv", ","), ("tsv", "\t"), ("excel-csv", ",")])
@pytest.mark.parametrize("guard", ["'", ""])
def test_text_and_titles_are_quoted_and_guarded_like_names(table, form, mark, guard):
    data = written(table, form, raw_names=not guard)
    assert data.startswith(b"\xef\xbb\xbf") == (form == "excel-csv")
    assert list(csv.reader(io.StringIO(data.decode("utf-8-sig")), delimiter=mark)) == [
        ["node", "rs_id", guard + TITLE, "mixed"],
        ["#N/A", "0.5", guard + "@cmd", "-3"],
        ["007", "inf", TEXTS[1], "-inf"],
        [guard + "=1+1", "", "", ""],
        ["SEPT2", "1.0", "é", "true"],
    ]


def test_json_is_strict_under_any_title(table):
    rows = json.loads(written(table, "json"), parse_constant=pytest.fail)
    assert [row[TITLE] for row in rows] == TEXTS
    assert [row["mixed"] for row in rows] == [-3, None, None, True]


def test_a_workbook_has_text_and_numbers_but_no_formulas(table):
    sheet = sheet_of(table)
    assert list(sheet.iter_cols(values_only=True)) == [
        ("node", *NAMES),
        ("rs_id", 0.5, "inf", None, 1),
        (TITLE, *TEXTS),
        ("mixed", -3, "-inf", None, True),
    ]
    assert {cell.data_type for row in sheet for cell in row} == {"s", "n", "b"}


def test_a_workbook_escapes_what_xml_cannot_hold():
    texts = ["a\x1b\rb", "_x0041_", "\uffff"]
    cells = sheet_of(ResultTable({"text": np.array(texts, object)}))["A"][1:]
    assert [unescape(cell.value) for cell in cells] == texts


def test_a_workbook_has_the_same_bytes_at_any_time(table, monkeypatch):
    first = written(table, "xlsx")
    later = time.time() + 10**6
    monkeypatch.setattr(time, "time", lambda: later)
    assert written(table, "xlsx") == first
    assert openpyxl.load_workbook(io.BytesIO(first)).properties.modified.year == 1980


@pytest.mark.parametrize(
    ("cells", "message"),
    [(np.zeros(2**20), "1,048,575 rows"), (np.array(["x" * 2**15], object), "32,767 characters")],
)
def test_what_excel_cannot_hold_is_refused(tmp_path, cells, message):
    with pytest.raises(coretui.InputError, match=message):
        Guard().write(str(tmp_path / "out.xlsx"), as_table(ResultTable({"a": cells}), "xlsx"))
    assert not list(tmp_path.iterdir())


def test_a_form_is_checked_early(monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    for form, message in (("xlsx", "xlsx extra"), ("xls", "csv, tsv")):
        with pytest.raises(coretui.InputError, match=message):
            check_form(form)


def test_an_extension_names_each_form():
    paths = "a.txt", "a.TSV", "a.json", "a.excel.csv", "a.xlsx"
    assert tuple(map(form_for, paths)) == TABLE_FORMS


def test_the_remark_names_the_flag_only_where_it_helps(table, tmp_path):
    def remark(name, content):
        return Guard().write(str(tmp_path / name), content)

    assert "--to xlsx" in remark("a.xlsx", as_table(table, "csv"))
    assert remark("a.png", as_table(table, "csv")) == " as CSV, despite its name"
    assert remark("a.xlsx", as_csv(table)) == " as CSV, despite its name"
    assert remark("a.xlsx", as_table(table, "xlsx")) == ""
