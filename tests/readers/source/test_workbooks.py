"""Workbooks as other programs write them, and the choice of a sheet or an archive's member."""

import io
import tempfile
import zipfile
from datetime import date

import openpyxl
import pytest

from coretui.export import workbook as writer
from coretui.readers.options import ReadOptions
from coretui.readers.source.opening import open_bytes
from coretui.runtime.errors import InputError
from coretui.runtime.job import Job

ROWS = [["from", "to"], ["a", "b"], ["b", "c"]]
TEXT = b"from,to\na,b\nb,c\n"


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def workbook(sheets):
    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def edited(data, old, new):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return zipped({name: archive.read(name).replace(old, new) for name in archive.namelist()})


def with_row(xml):
    return edited(workbook({"a": ROWS}), b"</sheetData>", xml + b"</sheetData>")


def load(data, sheet=None):
    return open_bytes("g", data, ReadOptions(sheet=sheet), Job())


def test_strict_open_xml_and_escapes():
    data = workbook({"a": [["from", "to"], ["a", "b_x000D_"], ["b", "c"]]})
    for old, new in (
        (b"spreadsheetml/2006/main", b"spreadsheetml/main"),
        (b"officeDocument/2006/relationships", b"officeDocument/relationships"),
    ):
        old = b"schemas.openxmlformats.org/" + old
        data = edited(data, old, b"purl.oclc.org/ooxml/" + new)
    assert load(data).data == TEXT


def test_cells_keep_their_columns_dates_and_digits():
    data = workbook({"a": [[], [None, date(2020, 3, 1), True]]})
    assert load(data).data == b"\n,2020-03-01 00:00:00,True\n"
    ids = b'<row r="4"><c r="A4"><v>1234567890123456789</v></c><c r="B4"><v>7</v></c></row>'
    assert load(with_row(ids)).data == TEXT + b"1234567890123456789,7\n"


def test_a_far_away_cell_needs_little_memory(capfd):
    data = load(with_row(b'<row r="50000"><c r="XFD50000"><v>1</v></c></row>')).data
    assert data.startswith(TEXT + b"\n")
    assert data.endswith(b"\n" + b"," * 16383 + b"1\n")
    assert capfd.readouterr().err == ""


def test_a_damaged_workbook_gets_a_short_message(capfd):
    with pytest.raises(InputError, match=r"\.xlsx workbook is damaged"):
        load(with_row(b'<row r="4"><c r="A4" t="s"><v>99999</v></c></row>'))
    with pytest.raises(InputError, match=r"\.xls workbook is damaged"):
        load(b"\xd0\xcf\x11\xe0" + bytes(999) + "Workbook\0".encode("utf-16-le"))
    assert capfd.readouterr().err == ""


def test_lost_cells_are_found_in_any_spelling():
    cells = b"""<row r="4"><c t='e' r="A4"><f>X</f><v>#SPILL!</v></c>
        <c r="B4"><f t="shared" si="0"/></c><c r="C4"><f>1</f><v>1</v></c></row>"""
    errors, formulas = load(with_row(cells)).log.warnings
    assert "1 error cell (first: A4)" in errors.cause
    assert "1 formula without a stored value (first: B4" in formulas.cause


def test_open_document_spreadsheets():
    def row(cells):
        cell = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        return f"<table:table-row>{''.join(map(cell.format, cells))}</table:table-row>"

    files = {
        "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
        "META-INF/manifest.xml": "<manifest:manifest/>",
        "content.xml": f'<table:table table:name="a">{"".join(map(row, ROWS))}</table:table>',
    }
    assert load(zipped(files)).data == TEXT


def test_files_that_only_accompany_the_edges():
    nodexl = workbook({"Edges": ROWS, "Group Edges": [["G1", "G2"]]})
    assert load(nodexl).data == TEXT
    netzschleuder = load(zipped({"edges.csv": TEXT, "nodes.csv": "x", "gprops.csv": "y"}))
    assert (netzschleuder.data, netzschleuder.source.node_table.name) == (TEXT, "nodes.csv")


def test_a_sheet_or_a_member_is_named():
    book = workbook({"Edges": [[1, 2]], "Wave 2": ROWS})
    assert load(book, "wave 2").data == TEXT
    assert load(zipped({"b.xlsx": book, "README": "x"}), "Wave 2").data == TEXT
    files = {"d/b.xlsx": book, "d/x_edges.csv": TEXT, "d/x_nodes.csv": "x", "d/y_nodes.csv": "y"}
    assert load(zipped(files), "d/b.xlsx/Wave 2").data == TEXT
    assert load(zipped(files), "x_edges.csv").source.node_table.name == "d/x_nodes.csv"
    with pytest.raises(InputError, match="no sheet 'x'; `sheet` takes 'Edges', 'Wave 2'"):
        load(book, "x")
    with pytest.raises(InputError, match=r"no member 'x'; `sheet` takes 'a\.csv'"):
        load(zipped({"a.csv": TEXT}), "x")
    with pytest.raises(InputError, match="leave out `sheet`"):
        load(TEXT, "x")


def test_writing_keeps_no_named_temporary_file(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(writer, "_rows", lambda _: iter(ROWS))
    pieces = writer._pieces(None)
    assert next(pieces) == b""
    assert list(tmp_path.iterdir()) == []
    assert load(b"".join(pieces)).data == TEXT
