"""Converts Parquet and Arrow (Feather) files to CSV text, for the table readers.

These formats compress very well, so a small file can unpack to more than the memory holds. Each
size that a file declares is therefore checked before the data behind it is unpacked. pyarrow is
optional, so every function imports it for itself.
"""

import io
import re
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from coretui.readers.narrow_floats import widen
from coretui.readers.source.arrow_index import with_pandas_index
from coretui.readers.source.byte_stream import collect, require_room_to_unpack
from coretui.readers.source.damage import refusing_damage
from coretui.readers.source.document import Document
from coretui.readers.source.extras import import_extra
from coretui.readers.source.record_text import (
    BREAKS,
    account_for_lists,
    converted_from_records,
    csv_line,
    list_as_cell,
)
from coretui.runtime.errors import InputError

# Rows are converted this many at a time. More need more memory, and fewer need more calls.
_BATCH_ROWS = 2**16
_STREAM_END = b"\xff\xff\xff\xff\0\0\0\0"
# The start of an LZ4 or zstd frame. In an Arrow file, each is aligned to 8 bytes, and the 8 bytes
# before it hold its unpacked size.
_COMPRESSED_FRAME = re.compile(rb"\x04\x22\x4d\x18[\x40-\x7f]|\x28\xb5\x2f\xfd[^\0]")


def arrow_table_as_csv(document: Document, container: str) -> Document:
    """Return the document as CSV text with a header. `container` is 'parquet' or 'feather'."""
    title = "Parquet" if container == "parquet" else "Arrow"
    import_extra("pyarrow", "parquet", title)
    read_batches = _parquet_batches if container == "parquet" else _arrow_batches
    strings: list[str] = []
    with refusing_damage(title):
        batches, numbers = with_pandas_index(map(_checked, read_batches(document)))
        chunks = _csv_chunks(document, batches, strings)
        text = collect(chunks, "unpacks to", checked=False)
    if not text:
        raise InputError("the table has no rows")
    return converted_from_records(
        document, text, container, string_titles=strings, column_numbers=numbers
    )


def _parquet_batches(document: Document) -> Iterator[Any]:
    """Yield the record batches of a Parquet file, and check that no row is missing."""
    import pyarrow as pa
    from pyarrow.parquet import ParquetFile

    buffer = pa.BufferReader(document.data)
    metadata = ParquetFile(buffer).metadata
    groups = range(metadata.num_row_groups)
    require_room_to_unpack(metadata.num_rows * metadata.num_columns)
    require_room_to_unpack(sum(metadata.row_group(group).total_byte_size for group in groups))
    # Repeated text stays in its dictionary until its full size is known.
    flat_columns = [column.path for column in metadata.schema if not column.max_repetition_level]
    file = ParquetFile(buffer, read_dictionary=flat_columns, page_checksum_verification=True)
    document.job.begin("reading the table", metadata.num_rows)
    rows_found = 0
    for group in groups:
        for batch in file.iter_batches(_BATCH_ROWS, [group], use_threads=False):
            rows_found += batch.num_rows
            yield batch
    if rows_found != metadata.num_rows:
        raise EOFError


def _arrow_batches(document: Document) -> Iterator[Any]:
    """Yield the record batches of an Arrow file, a Feather 1 file or an Arrow stream."""
    import pyarrow as pa

    data = document.data
    require_room_to_unpack(_declared_size_of_frames(data))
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
            document.warn("the Arrow stream has no end mark; it may be cut short")


def _declared_size_of_frames(data: bytes) -> int:
    """Return the total size that the compressed frames of an Arrow file would unpack to."""
    total = 0
    for frame in _COMPRESSED_FRAME.finditer(data):
        start = frame.start()
        if start % 8 == 0:
            total += int.from_bytes(data[start - 8 : start], "little")
    return total


def _csv_chunks(document: Document, batches: Iterator[Any], strings: list[str]) -> Iterator[bytes]:
    """Yield the header line and then the rows, as CSV. A table without rows yields nothing.

    The titles of the columns that hold strings are added to `strings`.
    """
    has_written_header = False
    for batch in batches:
        for start in range(0, batch.num_rows, _BATCH_ROWS):
            part = batch.slice(start, _BATCH_ROWS)
            named_columns = list(_named_columns(part))
            names, columns = zip(*named_columns, strict=True)
            if not has_written_header:
                lists = [name for name, column in named_columns if _is_nested(column)]
                account_for_lists(document, names, lists)
                strings += [name for name, column in named_columns if "string" in str(column.type)]
                yield csv_line(names)
                has_written_header = True
            if document.options.members:
                columns = tuple(map(_with_lists_as_text, columns))
            text = _csv_rows(names, columns)
            document.job.advance(part.num_rows)
            yield text


def _checked(batch: Any) -> Any:
    """Return a batch that is sound and fits in memory, with no column of a *view* type."""
    import pyarrow as pa

    require_room_to_unpack(batch.num_rows * batch.num_columns)
    batch.validate(full=True)  # Arrow trusts its offsets, and would crash on bad ones.
    if not any("_view" in str(field.type) for field in batch.schema):
        return batch
    columns = list(map(_without_views, batch.columns))
    plain = pa.RecordBatch.from_arrays(columns, names=batch.schema.names)
    return plain.replace_schema_metadata(batch.schema.metadata)


def _without_views(column: Any) -> Any:
    """Return a column with ordinary text or bytes in place of the views that polars writes.

    Few of pyarrow's functions take views, and before version 18 it cannot even cast them.
    """
    import pyarrow as pa

    if pa.types.is_dictionary(column.type):
        return pa.DictionaryArray.from_arrays(column.indices, _without_views(column.dictionary))
    is_text = pa.types.is_string_view(column.type)
    if not is_text and not pa.types.is_binary_view(column.type):
        return column
    # Many views may share one long text. Each view is four integers, and the first is its length.
    views = np.frombuffer(column.buffers()[1] or b"", np.uint32, 4 * (column.offset + len(column)))
    require_room_to_unpack(int(views[4 * column.offset :: 4].sum(dtype=np.int64)))
    plain_type = pa.large_string() if is_text else pa.large_binary()
    try:
        return column.cast(plain_type)
    except pa.ArrowNotImplementedError:
        return pa.array(column.to_pylist(), plain_type)


def _csv_rows(names: Sequence[str], columns: Sequence[Any]) -> bytes:
    """Return columns of equal length as CSV lines, without a header."""
    import pyarrow as pa
    from pyarrow import csv

    require_room_to_unpack(sum(map(_size_of_dictionary_texts, columns)))
    table = pa.table(list(map(_writable_column, columns)), names=names)
    text = io.BytesIO()
    csv.write_csv(table, text, csv.WriteOptions(include_header=False))
    return text.getvalue()


def _named_columns(batch: Any) -> Iterator[tuple[str, Any]]:
    """Yield the title and the values of each column that the CSV is to have."""
    for name, column in zip(batch.schema.names, batch.columns, strict=True):
        yield from _flattened(name, column)


def _flattened(name: str, column: Any) -> Iterator[tuple[str, Any]]:
    """Yield a column as it is, or a struct as one column per field, titled `outer.inner`.

    A struct's field `id` stands for the struct itself, and takes its title.
    """
    import pyarrow as pa

    if isinstance(column, pa.ExtensionArray):
        column = column.storage
    if not pa.types.is_struct(column.type):
        yield name, _without_views(column)
        return
    for field, inner in zip(column.type, column.flatten(), strict=True):
        title = name if field.name == "id" else f"{name}.{field.name}"
        yield from _flattened(title, inner)


def _is_nested(column: Any) -> bool:
    """Tell whether a column's cells hold several values each, as lists and maps do."""
    import pyarrow as pa

    return pa.types.is_nested(column.type) and not pa.types.is_run_end_encoded(column.type)


def _with_lists_as_text(column: Any) -> Any:
    """Return a column of lists as JSON texts, and any other as it is."""
    import pyarrow as pa

    if not _is_nested(column):
        return column
    return pa.array(map(list_as_cell, column.to_pylist()), pa.large_string())


def _size_of_dictionary_texts(column: Any) -> int:
    """Return the bytes that a dictionary-encoded text column takes in full; 0 for any other."""
    import pyarrow as pa
    import pyarrow.compute as pc

    if pa.types.is_dictionary(column.type) and not pa.types.is_primitive(column.type.value_type):
        lengths = pc.binary_length(column.dictionary)
        return pc.sum(lengths.take(column.indices)).as_py() or 0
    return 0


def _writable_column(column: Any) -> Any:
    """Return a column as integers or one-line texts, which Arrow's CSV writer leaves as they are.

    A column of lists becomes empty.
    """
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
    if "binary" in str(column.type):  # Arrow has several such types.
        column = pa.array(map(_bytes_as_text, column.to_pylist()), pa.string())
    return pc.replace_substring_regex(column.cast(pa.large_string()), BREAKS, " ")


def _floats_as_text(column: Any) -> Any:
    """Spell floats, with whole ones as integers and NaN as an empty cell.

    pandas stores a column of integer ids as floats as soon as one is missing.
    """
    import pyarrow as pa
    import pyarrow.compute as pc

    doubles = pa.array(widen(column.to_numpy(zero_copy_only=False)), pa.float64())
    fits_int64 = pc.less(pc.abs(doubles), 2.0**63)
    is_whole = pc.and_(pc.equal(pc.floor(doubles), doubles), fits_int64)
    integers = pc.if_else(is_whole, doubles, 0.0).cast(pa.int64(), safe=False)
    text = pc.if_else(is_whole, integers.cast(pa.string()), doubles.cast(pa.string()))
    return pc.if_else(pc.is_nan(doubles), pa.scalar(None, pa.string()), text)


def _bytes_as_text(value: bytes | None) -> str | None:
    """Decode text that an old writer stored as bytes. Spell others, such as a UUID, in hex."""
    if value is None:
        return None
    text = value.decode(errors="surrogateescape")
    return text if text.isprintable() else value.hex()
