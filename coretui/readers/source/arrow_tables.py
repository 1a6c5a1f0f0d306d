"""Parquet and Arrow (Feather) files as CSV text, for the table readers."""

import io
import re
import warnings
from collections.abc import Iterator
from typing import Any

from coretui.readers.source.byte_stream import collect, most_bytes, too_large
from coretui.readers.source.damage import refusing_damage
from coretui.readers.source.document import Document
from coretui.readers.source.extras import import_extra
from coretui.readers.source.record_text import BREAKS, account_for_lists, csv_line, mark_as_records
from coretui.runtime.errors import InputError

_BATCH_ROWS = 2**16
_PANDAS_INDEX = "__index_level_0__"
_STREAM_END = b"\xff\xff\xff\xff\0\0\0\0"
# In an Arrow file, each LZ4 or zstd frame is aligned and follows its unpacked size.
_FRAME = re.compile(rb"\x04\x22\x4d\x18[\x40-\x7f]|\x28\xb5\x2f\xfd[^\0]")


def arrow_table_as_csv(document: Document, container: str) -> None:
    title = "Parquet" if container == "parquet" else "Arrow"
    import_extra("pyarrow", "parquet", title)
    with refusing_damage(title):
        batches = _parquet_batches if container == "parquet" else _arrow_batches
        document.data = collect(_lines(document, batches(document)), "unpacks to", checked=False)
    if not document.data:
        raise InputError("the table has no rows")
    mark_as_records(document, container)


def _require_room(size: int) -> None:
    if size > most_bytes():
        raise too_large("unpacks to")


def _parquet_batches(document: Document) -> Iterator[Any]:
    import pyarrow as pa
    from pyarrow.parquet import ParquetFile

    source = pa.BufferReader(document.data)
    about = ParquetFile(source).metadata
    groups = [about.row_group(group) for group in range(about.num_row_groups)]
    _require_room(about.num_rows * about.num_columns)
    _require_room(sum(group.total_byte_size for group in groups))
    # Repeated text stays in its dictionary until its full size is known.
    texts = [column.path for column in about.schema if not column.max_repetition_level]
    file = ParquetFile(source, read_dictionary=texts, page_checksum_verification=True)
    document.job.begin("reading the table", about.num_rows)
    found = 0
    for group in range(len(groups)):
        for batch in file.iter_batches(_BATCH_ROWS, [group], use_threads=False):
            found += batch.num_rows
            yield batch
    if found != about.num_rows:
        raise EOFError


def _arrow_batches(document: Document) -> Iterator[Any]:
    import pyarrow as pa

    data = document.data
    starts = (frame.start() for frame in _FRAME.finditer(data) if frame.start() % 8 == 0)
    _require_room(sum(int.from_bytes(data[start - 8 : start], "little") for start in starts))
    document.job.begin("reading the table")
    if data.startswith(b"ARROW1"):
        file = pa.ipc.open_file(pa.BufferReader(data))
        yield from map(file.get_batch, range(file.num_record_batches))
    elif data.startswith(b"FEA1"):
        from pyarrow.feather import read_table

        with warnings.catch_warnings(action="ignore"):  # The first version is deprecated.
            table = read_table(pa.BufferReader(data))
        table.validate(full=True)
        yield from table.to_batches()
    else:
        yield from pa.ipc.open_stream(pa.BufferReader(data))
        if not data.endswith(_STREAM_END):
            document.warnings.append("the Arrow stream has no end mark; it may be cut short")


def _lines(document: Document, batches: Iterator[Any]) -> Iterator[bytes]:
    import pyarrow as pa
    from pyarrow import csv

    is_first = True
    for batch in batches:
        _require_room(batch.num_rows * batch.num_columns)
        batch.validate(full=True)  # Arrow trusts its offsets, and would crash on bad ones.
        for start in range(0, batch.num_rows, _BATCH_ROWS):
            part = batch.slice(start, _BATCH_ROWS)
            names, columns = zip(*_columns(part), strict=True)
            if is_first:
                lists = [n for n, c in zip(names, columns, strict=True) if _is_nested(c)]
                account_for_lists(document, len(names), lists)
                yield csv_line(names)
                is_first = False
            _require_room(sum(map(_unpacked_size, columns)))
            text = io.BytesIO()
            table = pa.table(list(map(_cells, columns)), names=names)
            csv.write_csv(table, text, csv.WriteOptions(include_header=False))
            document.job.advance(part.num_rows)
            yield text.getvalue()


def _columns(batch: Any) -> Iterator[tuple[str, Any]]:
    """pandas stores its index last: row names go first, as in its CSV, and row numbers go."""
    import pyarrow as pa

    named = list(zip(batch.schema.names, batch.columns, strict=True))
    for name, column in named:
        if name == _PANDAS_INDEX and not pa.types.is_integer(column.type):
            yield "", column
    for name, column in named:
        if name != _PANDAS_INDEX:
            yield from _flattened(name, column)


def _flattened(name: str, column: Any) -> Iterator[tuple[str, Any]]:
    """A struct's fields are `outer.inner`, and its id stands for the struct itself."""
    import pyarrow as pa

    if isinstance(column, pa.ExtensionArray):
        column = column.storage
    if not pa.types.is_struct(column.type):
        yield name, column
        return
    for field, inner in zip(column.type, column.flatten(), strict=True):
        yield from _flattened(name if field.name == "id" else f"{name}.{field.name}", inner)


def _is_nested(column: Any) -> bool:
    import pyarrow as pa

    return pa.types.is_nested(column.type) and not pa.types.is_run_end_encoded(column.type)


def _unpacked_size(column: Any) -> int:
    import pyarrow as pa
    import pyarrow.compute as pc

    if pa.types.is_dictionary(column.type) and not pa.types.is_primitive(column.type.value_type):
        lengths = pc.binary_length(column.dictionary)
        return pc.sum(lengths.take(column.indices)).as_py() or 0
    return 0


def _cells(column: Any) -> Any:
    """The column as a type that Arrow writes as we would."""
    import pyarrow as pa
    import pyarrow.compute as pc

    if _is_nested(column):
        return pa.nulls(len(column), pa.string())
    if pa.types.is_run_end_encoded(column.type):
        column = pc.run_end_decode(column)
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_integer(column.type):
        return column
    if pa.types.is_floating(column.type):
        return _floats_as_text(column)
    if pa.types.is_timestamp(column.type) and column.type.tz:
        column = column.cast(pa.timestamp(column.type.unit))  # UTC needs no table of zones.
    if "binary" in str(column.type):
        column = pa.array(map(_bytes_as_text, column.to_pylist()), pa.string())
    return pc.replace_substring_regex(column.cast(pa.large_string()), BREAKS, " ")


def _floats_as_text(column: Any) -> Any:
    import pyarrow as pa
    import pyarrow.compute as pc

    wide = column.cast(pa.float64())
    is_whole = pc.and_(pc.equal(pc.floor(wide), wide), pc.less(pc.abs(wide), 2.0**63))
    whole = pc.if_else(is_whole, wide, 0.0).cast(pa.int64(), safe=False).cast(pa.string())
    text = pc.if_else(is_whole, whole, column.cast(pa.string()))
    return pc.if_else(pc.is_nan(wide), pa.scalar(None, pa.string()), text)


def _bytes_as_text(value: bytes | None) -> str | None:
    """Old writers store text as bytes. Other bytes, such as a UUID's, are spelled in hex."""
    if value is None:
        return None
    text = value.decode(errors="surrogateescape")
    return text if text.isprintable() else value.hex()
