"""Parquet, Stata and SPSS files, whose columns have names and types of their own."""

from __future__ import annotations

import io
import re
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .form import FIRST_ROWS, Cells, Column, Content
from .libraries import Refusal, check_size, library, reading

if TYPE_CHECKING:
    import pandas as pd

_NEEDLESS = re.compile(r"\.0$| 00:00:00$")


def content_of(raw: bytes, name: str) -> Content | None:
    """Labelled values keep their numbers, as some of a measurement's may have labels too."""
    if raw.startswith(b"PAR1") and (raw.endswith(b"PAR1") or b"\x00" in raw):
        with reading("Parquet file"):
            return _parquet(raw)
    if raw.startswith(b"<stata_dta>") or name.endswith(".dta"):
        import pandas as pd

        with reading("Stata file"):
            return _of_frame(pd.read_stata(io.BytesIO(raw), convert_categoricals=False))
    if raw.startswith((b"$FL2", b"$FL3")):
        spss = library("pyreadstat", "SPSS", "spss")
        with reading("SPSS file"), tempfile.TemporaryDirectory() as folder:
            (path := Path(folder, "data.sav")).write_bytes(raw)  # it reads only from a path
            about = spss.read_sav(str(path), metadataonly=True)[1]
            check_size(about.number_rows or 0, about.number_columns)
            return _of_frame(spss.read_sav(str(path))[0])
    return None


def _parquet(raw: bytes) -> Content:
    """Only the columns that are wanted are unpacked, once their size is known."""
    arrow = library("pyarrow", "Parquet", "parquet")
    parquet = library("pyarrow.parquet", "Parquet", "parquet")
    file = parquet.ParquetFile(arrow.BufferReader(raw))
    schema, rows = file.schema_arrow, file.metadata.num_rows
    check_size(rows, 1)
    texts = [
        each.name for each in schema if "string" in str(each.type) and not each.type.num_fields
    ]
    file = parquet.ParquetFile(arrow.BufferReader(raw), read_dictionary=texts)  # each text once
    stored = (schema.pandas_metadata or {}).get("index_columns", [])
    index = [each for each in stored if each in schema.names]
    names = index + [each for each in schema.names if each not in index]

    def as_series(column: Any) -> pd.Series:
        if arrow.types.is_decimal(column.type):  # by way of text, to get the nearest double
            column = column.cast(arrow.string()).cast(arrow.float64())
        return column.to_pandas()

    def fetch(places: list[int]) -> list[pd.Series]:
        check_size(rows, len(places), "; choose fewer with --columns")
        with reading("Parquet file"):
            table = file.read([names[j] for j in places], use_threads=False)
            return [as_series(table[names[j]]) for j in places]

    head = next(file.iter_batches(FIRST_ROWS, use_threads=False), schema.empty_table())
    titles = [
        re.sub(r"__index_level_(\d+)__", r"level_\1" if index[1:] else "index", n) for n in names
    ]
    return _content(titles, [as_series(head[each]) for each in names], fetch, len(index))


def _of_frame(frame: pd.DataFrame) -> Content:
    whole = [column for _, column in frame.items()]
    heads = [column[:FIRST_ROWS] for column in whole]
    return _content(list(map(str, frame)), heads, lambda places: [whole[j] for j in places], 0)


def _content(
    names: list[str],
    heads: list[pd.Series],
    fetch: Callable[[list[int]], list[pd.Series]],
    levels: int,
) -> Content:
    """The first `levels` columns are an index. `fetch` gives whole columns by their places."""
    columns = [
        Column(j, name, _as_text(head).tolist(), head.dtype.kind in "fiu", j < levels)
        for j, (name, head) in enumerate(zip(names, heads, strict=True))
    ]

    def load(numeric: list[Column], texts: list[Column]) -> Cells:
        for column in (each for each in numeric if not each.numeric):
            raise Refusal(f"column {column.name!r} does not hold numbers")
        places, found = [each.place for each in numeric + texts], {}
        for j, cells in zip(places, fetch(places), strict=True):
            is_text = columns[j] in texts
            with reading("file"):
                found[j] = (
                    _as_text(cells) if is_text else np.array(cells.to_numpy(float, na_value=np.nan))
                )
        return Cells(found, np.arange(1, len(found[places[0]]) + 1), {})

    return Content(columns, load, {})


def _as_text(column: pd.Series) -> NDArray[Any]:
    """Blank where it is missing."""
    column = column.map(str, na_action="ignore") if column.dtype == object else column
    codes, distinct = column.factorize()
    cells = [_NEEDLESS.sub("", cell) for cell in distinct.astype(str)]
    return np.array([*cells, ""], dtype=object)[codes]
