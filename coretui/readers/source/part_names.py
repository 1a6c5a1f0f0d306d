"""Tells from their names which files are the parts of one table.

Spark, Hadoop, Dask, BigQuery and others save a table as many files, its *parts*. Hive's layout
also sorts the parts into folders such as `year=2024`, which stand for a column.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import unquote

_TABLE_SUFFIX = r"\.(?:csv|tsv|txt|json|jsonl|ndjson|parquet|parq|pq|feather|arrow)"
_PACKING = r"(?:\.(?:gz|bz2|xz|zstd?|snappy|lz4|deflate))?"
_ENDING = rf"(?P<suffix>{_PACKING}(?:{_TABLE_SUFFIX})?{_PACKING})"
# Names that only parts have. With these, a table is a whole folder.
_FOLDER_PART = re.compile(
    rf"""
    (?: part-(?:[mr]-)?\d{{5,}} (?:[-_.][\w.-]*?)??  # Spark and Hadoop
      | part[.-]\d+ (?=\.par|\.arrow|\.feather)      # Dask and Arrow
      | \d+\.part                                    # Dask
      | \d{{6}}_\d+ (?:_copy_\d+)?                   # Hive
    ) (?:\.(?:orc|avro)|{_ENDING})
    """,
    re.VERBOSE,
)
# Names that only parts have, after a stem that tells the tables in one folder apart.
_SHARD = re.compile(
    rf"""
    (?P<stem>.*?) (?<!\d)
    (?: (?P<number>000000\d{{6}})                     # BigQuery
      | (?P<shard>\d{{4,}})-of-(?P<total>\d{{4,}})    # Beam and Hugging Face
      | \d{{4}}_part_\d\d                             # Redshift
    ) {_ENDING}
    """,
    re.VERBOSE,
)
# Dask's `edges-*.csv`. A series of graphs may be named so too.
_NUMBERED = re.compile(
    rf"(?P<stem>.*[-_.]|.*(?:part|shard|chunk))(?P<number>\d{{1,9}})(?={_TABLE_SUFFIX}){_ENDING}"
)
# Of those names, this is the one in Dask's manual.
_DASK_TABLE = re.compile(r".*-\*\.(?:csv|json)(?:\.\w+)?")
_SAYS_PART = re.compile(r"(?i)(?<![a-z])(?:part|shard|chunk)[-_.]?$")
_TABLE_FILE = re.compile(rf".*{_TABLE_SUFFIX}{_PACKING}")
# What DuckDB, polars, Arrow and Trino call the files in Hive folders: a number or a random id.
_GENERATED_NAME = re.compile(r"(?:data_|part[-.])?\d+[._]|(?:data_)?[0-9a-f]{8}")
_HIVE_FOLDER = re.compile(r"(?P<key>[^=]+)=(?P<value>.*)")
_HIVE_NULL = "__HIVE_DEFAULT_PARTITION__"
# Runs of up to 18 digits sort by value. Longer ones are parts of hashes.
_DIGITS = re.compile(r"([0-9]{1,18})")
_ALL_FILES = "*"


class PartGroup(NamedTuple):
    """The files that together are one table."""

    name: str
    """What messages and the option `sheet` call the table: its folder, or as in `edges-*.csv`."""
    paths: list[str]
    """The parts, in order."""
    is_sure: bool
    """If not, the files may also be a series of separate graphs."""
    missing: int
    """How many parts are absent, as far as their numbers tell."""


class _PartName(NamedTuple):
    """What the path of one file says."""

    table: str
    is_sure: bool
    number: int | None = None
    """Its number, if its writer leaves no gaps. Spark skips the numbers of empty parts."""
    total: int = 0
    first_number: int = 0


def is_hive_folder(name: str) -> bool:
    """Tell whether a folder is named like `year=2024`."""
    return bool(_HIVE_FOLDER.fullmatch(name))


def hive_columns(path: str) -> dict[str, str]:
    """Return the titles and values that the innermost folders of a part's path stand for."""
    folders = path.split("/")[:-1]
    columns = {}
    for folder in folders[len(_table_folders(folders)) :]:
        key, _, value = folder.partition("=")
        columns[unquote(key)] = "" if value == _HIVE_NULL else unquote(value)
    return columns


def may_be_part(path: str) -> bool:
    """Tell whether a file is named as parts are, and as few other files are."""
    name = _read_name(path)
    return name is not None and (name.is_sure or bool(_DASK_TABLE.fullmatch(name.table)))


def group_parts(paths: Sequence[str]) -> list[PartGroup]:
    """Return the tables whose parts are among the paths. One may have a single part."""
    names_by_table: dict[str, dict[str, _PartName]] = {}
    for path in paths:
        if name := _read_name(path):
            names_by_table.setdefault(name.table, {})[path] = name
    groups = []
    for table, names in names_by_table.items():
        is_sure = any(name.is_sure for name in names.values())
        if is_sure or _is_series(list(names.values())):
            missing = _count_missing(list(names.values()))
            groups.append(PartGroup(table, sorted(names, key=_natural_order), is_sure, missing))
    return groups


def _read_name(path: str) -> _PartName | None:
    """Return what a path says of the table that it is a part of, or None if it is no part."""
    *folders, file = path.split("/")
    if file.startswith((".", "_")):
        return None
    table_folders = _table_folders(folders)
    folder = "/".join(table_folders)
    if _FOLDER_PART.fullmatch(file):
        return _PartName(folder or _ALL_FILES, is_sure=True)
    shard = _SHARD.fullmatch(file)
    if table_folders != folders and (shard or _TABLE_FILE.fullmatch(file)):
        table = folder or _ALL_FILES
        if not shard and not _GENERATED_NAME.match(file):  # As edges.csv beside nodes.csv.
            table = "/".join([*table_folders, _ALL_FILES, file])
        # Results of experiments are also kept in folders such as n=100, but not as Parquet.
        return _PartName(table, is_sure=bool(shard) or ".par" in file)
    match = shard or _NUMBERED.fullmatch(file)
    if not match:
        return None
    table = "/".join([*folders, f"{match['stem']}*{match['suffix']}"])
    if not shard:
        may_start_at_one = bool(_SAYS_PART.search(match["stem"]))
        return _PartName(table, False, int(match["number"]), first_number=int(may_start_at_one))
    digits = shard["number"] or shard["shard"]
    return _PartName(table, True, int(digits) if digits else None, int(shard["total"] or 0))


def _table_folders(folders: list[str]) -> list[str]:
    """Return the folders of a path without the Hive folders at its end."""
    depth = len(folders)
    while depth and is_hive_folder(folders[depth - 1]):
        depth -= 1
    return folders[:depth]


def _is_series(names: list[_PartName]) -> bool:
    """Tell whether files that are not surely parts are several, and numbered as parts would be."""
    numbers = sorted(name.number for name in names if name.number is not None)
    if len(names) < 2 or not numbers:
        return len(names) > 1
    has_no_gap = numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    return has_no_gap and numbers[0] <= names[0].first_number


def _count_missing(names: list[_PartName]) -> int:
    numbers = {name.number for name in names if name.number is not None and name.is_sure}
    if not numbers:
        return 0
    expected = names[0].total or max(numbers) + 1
    return max(0, expected - len(numbers))


def _natural_order(path: str) -> list[int | str]:
    """Return a key by which part 2 sorts before part 10."""
    pieces = _DIGITS.split(path)
    return [int(piece) if position % 2 else piece for position, piece in enumerate(pieces)]
