"""Parquet, ours or SUMO's."""

import tempfile
from contextlib import ExitStack
from typing import Any

import numpy as np

from raise_cli.config import limits
from raise_cli.errors import InputError, quoted
from raise_cli.io.textstream import Content
from raise_cli.traffic.read.columns import OPTIONAL, TEXT_ROLES, RecordTable
from raise_cli.traffic.read.numbers import Numbers
from raise_cli.traffic.read.recording import Recording

MAGIC = b"PAR1"
_BATCH = 20_000  # rows; enough for NumPy to pay, and little memory
_UNZIPPED_GB = 10
_LONGEST_TEXT = 4 * limits.NAME_CHARACTERS  # in bytes
_TEXT_AT_ONCE = 1 << 26  # bytes that are safe to unpack unseen
_GREATEST_COMPRESSION = 1000
_PER_SECOND = {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}


def read_parquet(content: Content, recording: Recording) -> None:
    import pyarrow as pa

    recording.line_word = "row"
    with ExitStack() as stack:
        file: Any = stack.enter_context(content.path.open("rb"))
        if file.read(len(MAGIC)) != MAGIC:  # gzipped, and Parquet is read from its end
            file = stack.enter_context(tempfile.TemporaryFile())
            while piece := content.read(1 << 20):
                file.write(piece)
                if file.tell() > _UNZIPPED_GB * 2**30:
                    raise InputError(f"{content.path} unzips to over {_UNZIPPED_GB} GB, the limit. Unzip it first.")
        try:
            _read(file, recording)
        except (pa.ArrowException, OSError) as error:
            raise InputError(
                f"{content.path} is cut off or damaged, and Parquet cannot be read without its end. Write it again."
            ) from error


def _read(file: Any, recording: Recording) -> None:
    import pyarrow as pa
    from pyarrow import parquet

    source = parquet.ParquetFile(file, buffer_size=1 << 20)
    schema = source.schema_arrow
    if source.metadata.num_rows > limits.FILE_ROWS:
        raise InputError(f"{recording.path} has over {limits.FILE_ROWS:,} records, the limit. Cut the file.")
    table = RecordTable(schema.names, recording, Numbers(recording.fault, recording.stated))
    names = {role: schema.names[column.position] for role, column in table.columns.items()}
    types = {role: schema.field(column.position).type for role, column in table.columns.items()}
    for role, kind in types.items():
        _check_type(kind, names[role], role, recording)
    if "time" in types and pa.types.is_temporal(types["time"]):
        table.factors["time"], recording.stated["time"] = 1.0, "s"
    # SUMO rounds its XML and CSV but not its Parquet, which this mix of precisions gives away.
    if (types["x"], types.get("speed")) == (pa.float64(), pa.float32()) and not recording.numbered:
        recording.decimals = 2
    wanted = list(dict.fromkeys(names.values()))
    coded = [name for name in wanted if _check_text(source, name, recording)]
    source = parquet.ParquetFile(file, metadata=source.metadata, buffer_size=1 << 20, read_dictionary=coded)
    done = 0
    for batch in source.iter_batches(_BATCH, columns=wanted, use_threads=False):
        lines = range(done + 1, done + 1 + len(batch))
        fields = {
            role: _field(_plain(batch[name], name, recording), role, lines, recording) for role, name in names.items()
        }
        table.add(fields, lines)
        done += len(batch)
    table.finish()


def _check_type(kind: Any, name: str, role: str, recording: Recording) -> None:
    import pyarrow as pa

    kind = getattr(kind, "storage_type", kind)
    if pa.types.is_nested(kind) or (pa.types.is_temporal(kind) and role not in ("time", *TEXT_ROLES)):
        raise InputError(
            f"{recording.path}: the column {quoted(name)} has the type {quoted(kind)}, which cannot be the {role}. "
            f"Give each row one number or name there, or choose another column with traffic.columns.{role}."
        )


def _check_text(source: Any, name: str, recording: Recording) -> bool:
    """Refuse long text before it is unpacked. Returns whether the column can be read as codes into a dictionary.

    A few bytes can repeat one long value in every row, so no such column may be expanded unseen.
    """
    index = next(at for at in range(len(source.schema)) if source.schema.column(at).path == name)
    if (source.schema.column(index).length or 0) > _LONGEST_TEXT:
        raise _too_long(name, recording)
    is_bytes = source.schema.column(index).physical_type == "BYTE_ARRAY"
    chunks = [source.metadata.row_group(group).column(index) for group in range(source.num_row_groups)]
    for chunk in chunks:
        if chunk.total_uncompressed_size > max(chunk.num_values * _LONGEST_TEXT, _TEXT_AT_ONCE):
            raise _too_long(name, recording)
        if chunk.total_uncompressed_size > max(chunk.total_compressed_size * _GREATEST_COMPRESSION, _TEXT_AT_ONCE):
            raise InputError(
                f"{recording.path}: the column {quoted(name)} unpacks to over {_GREATEST_COMPRESSION:,} times its "
                "size, the limit. Write the file with smaller row groups."
            )
    if not is_bytes:
        return False
    if not any(encoding.startswith("DELTA") for chunk in chunks for encoding in chunk.encodings):
        return True
    for group, chunk in enumerate(chunks):
        if "DELTA_BYTE_ARRAY" in chunk.encodings:  # each value may be as long as the whole chunk
            rows = min(max(_TEXT_AT_ONCE // max(chunk.total_uncompressed_size, 1), 4), _BATCH)
            for batch in source.iter_batches(rows, [group], [name], use_threads=False):
                _plain(batch[name], name, recording)
    return False


def _too_long(name: str, recording: Recording) -> InputError:
    return InputError(
        f"{recording.path}: the column {quoted(name)} has a value over {limits.NAME_CHARACTERS} characters long, "
        "the limit. Shorten it."
    )


def _plain(column: Any, name: str, recording: Recording) -> Any:
    """A column without a dictionary or an extension type, once its text is known to be short."""
    import pyarrow as pa
    from pyarrow import compute

    column = getattr(column, "storage", column)
    values = column.dictionary if pa.types.is_dictionary(column.type) else column
    is_bytes = str(values.type).removeprefix("large_").startswith(("string", "binary"))
    if is_bytes and (compute.max(compute.binary_length(values.cast(pa.large_binary()))).as_py() or 0) > _LONGEST_TEXT:
        raise _too_long(name, recording)
    return column if values is column else column.dictionary_decode()


def _field(column: Any, role: str, lines: range, recording: Recording) -> Any:
    import pyarrow as pa

    kind = column.type
    if "binary" in str(kind):
        values = column.to_pylist()
        texts = {value: _text(value or b"") for value in set(values)}
        return [texts[value] for value in values]
    if role == "time" and hasattr(kind, "unit"):  # a duration, a timestamp or a time of day
        ticks = column.view(pa.int64() if kind.bit_width == 64 else pa.int32())
        return ticks.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False) / _PER_SECOND[kind.unit]
    if role in TEXT_ROLES or not (pa.types.is_floating(kind) or pa.types.is_integer(kind)):
        return column.cast(pa.string()).fill_null("").to_pylist()
    if role == "time" and kind == pa.float32():
        column = column.cast(pa.string())  # through text, 0.1 stays 0.1
    values = column.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
    bad = np.isinf(values) if role in OPTIONAL else ~np.isfinite(values)
    bad &= column.is_valid().to_numpy(zero_copy_only=False)
    recording.refuse(bad, lines, f"{role} is NaN or infinite. Correct it, or delete the record.")
    return values


def _text(value: bytes) -> str:
    """Bytes as the text that they spell, or else in hexadecimal."""
    text = value.decode(errors="replace")
    return text if text.isprintable() and "\ufffd" not in text and text == text.strip() else value.hex()
