"""Searches the XML of an .xlsx workbook for what calamine does not tell.

calamine gives an error cell such as #N/A as an empty one. It does the same with a *bare* formula:
one stored without its value, as programs do that write formulas but cannot compute them. And it
rounds whole numbers to floats, which would merge long ids.
"""

import posixpath
import re
from typing import NamedTuple
from xml.etree import ElementTree
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

from coretui.readers.source.byte_stream import CHUNK_BYTES
from coretui.runtime.errors import InputError, count
from coretui.runtime.job import Job
from coretui.runtime.memory import require_memory

# A rough allowance, in bytes, by which a workbook is refused before it exhausts the memory.
_MEMORY_PER_XML_BYTE = 10
_ENTITY = b"<!ENTITY"
# Each of these matches the start of a cell. Tags may have a namespace prefix, as in <x:c>.
_ERROR_CELL = re.compile(rb"""<(?:\w+:)?c(?P<attributes>(?=[^<>]*\st=["']e["'])\s[^<>]*+)>""")
_BARE_FORMULA = re.compile(
    rb"""
    <(?:\w+:)?c (?![^<>]*\st=["'](?:str|e)["'])  # A result that is text may well be empty.
    (?P<attributes>(?:\s[^<>]*+)?)> \s*+
    <(?:\w+:)?f\b [^<>]*+ > [^<]*+ (?:</(?:\w+:)?f>)? \s*+
    (?: <(?:\w+:)?v\s*/> | <(?:\w+:)?v></(?:\w+:)?v> )? \s*+
    </(?:\w+:)?c>
    """,
    re.VERBOSE,
)
# A sheet without these is spared the slower search for whole cells.
_SIGNS_OF_ERRORS = (b't="e"', b"t='e'")
_SIGNS_OF_FORMULAS = (b"f>", b"<f ", b":f ")
_ADDRESS = re.compile(rb"""\sr=["']([A-Z]{1,3}\d{1,7})["']""")
# A float holds every whole number of 15 digits.
_LONG_NUMBER = re.compile(rb"v>-?\d{16,}+<")


class Oddities(NamedTuple):
    """What a sheet has that calamine would hide."""

    losses: tuple[str, ...] = ()
    """A phrase for each kind of cell that is read as empty though it is not."""
    has_long_numbers: bool = False


def require_safe_xml(archive: ZipFile, job: Job) -> int:
    """Refuse a zipped workbook that could exhaust the memory. Return its unpacked size."""
    parts = archive.infolist()
    size = sum(part.file_size for part in parts)
    require_memory(_MEMORY_PER_XML_BYTE * size, "this workbook")
    for part in parts:
        if part.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
            raise InputError("the workbook is damaged")
        # Reading in chunks checks the declared size, which the libraries would take on trust.
        with archive.open(part) as file:
            text = b""
            while chunk := file.read(CHUNK_BYTES):
                job.check()
                text = text[-len(_ENTITY) :] + chunk
                if _ENTITY in text:
                    raise InputError("XML entity declarations are not accepted")
    return size


def sheet_paths(archive: ZipFile) -> dict[str, str]:
    """Return where in an .xlsx workbook the XML of each sheet is, by the sheet's title."""
    stored_names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    targets = {}
    for link in ElementTree.fromstring(archive.read(stored_names["xl/_rels/workbook.xml.rels"])):
        path = posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))
        targets[link.get("Id")] = stored_names.get(path.lstrip("/").lower())
    paths = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        for attribute, value in sheet.items():
            if attribute.endswith("}id") and (target := targets.get(value)):
                paths[sheet.get("name", "")] = target
    return paths


def oddities_of(xml: bytes) -> Oddities:
    """Return what the XML of one sheet has that calamine would hide."""
    losses = []
    if errors := _find(_ERROR_CELL, _SIGNS_OF_ERRORS, xml):
        losses.append(f"{count(len(errors), 'error cell')} (first: {_address(errors[0])})")
    if formulas := _find(_BARE_FORMULA, _SIGNS_OF_FORMULAS, xml):
        losses.append(
            f"{count(len(formulas), 'formula')} without a stored value (first: "
            f"{_address(formulas[0])}; saving the workbook in a spreadsheet program stores them)"
        )
    return Oddities(tuple(losses), bool(_LONG_NUMBER.search(xml)))


def _find(cell: re.Pattern[bytes], signs: tuple[bytes, ...], xml: bytes) -> list[bytes]:
    """Return the attributes of each cell that matches, if the XML has any of the signs."""
    if not any(sign in xml for sign in signs):
        return []
    return cell.findall(xml)


def _address(attributes: bytes) -> str:
    """Return a cell's address, such as B2. Some programs store none."""
    address = _ADDRESS.search(attributes)
    return address[1].decode() if address else "unknown"
