"""Turning arrays, lists and data frames into a float64 matrix with column names."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from numbers import Real
from types import MappingProxyType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._typing import Floats, Ints
from ..models import FittedModel, Regression, recognised
from ..presentation import wording
from ..presentation.dialects import dialect, shown
from ..presentation.notes import Note, warn
from . import categories, censoring
from .limits import MAX_COLUMNS, MAX_ROWS, MAX_VALUES
from .series import is_declared_series, is_in_order_of_time

TITLE = "renyistats.title"  # the key in `attrs` by which R and the command line name a sample

_KINDS = {
    "b": "true/false values",
    "c": "complex numbers",
    "M": "dates",
    "m": "durations",
    **dict.fromkeys("SUT", "text"),
}


class Table(NamedTuple):
    argument: str  # what the caller's argument is called
    values: Floats  # (n, m), NaN where missing; may be the caller's memory, so never written
    given_names: tuple[str, ...] | None
    epsilon: float  # relative precision of the coarsest column as it was stored
    is_series: bool = False  # whether the user declared the rows to be a time series
    rows: Ints | None = None  # their places among the user's rows, if some were omitted
    note: Note | None = None  # on where the values came from
    row_labels: Any = None  # pandas' index of all the user's rows
    # By column, for those that hold labels: the names behind the codes 0, 1, 2 and so on, or
    # nothing if the labels are numbers and stand as they are.
    levels: Mapping[int, tuple[str, ...]] = MappingProxyType({})
    sides: Ints | None = None  # if one column is censored; its values are then the limits
    has_order: bool = True  # False if the container did not keep the order of the rows
    is_of_a_model: bool = False  # whether the values are residuals
    labels_are_places: bool = False  # whether `row_labels` only count the rows of an array
    regression: Regression | None = None  # if they are those of least squares
    clusters: Ints | None = None  # the number of each row's
    title: str = ""  # the user's name for the sample

    @property
    def names(self) -> tuple[str, ...]:
        numbered = (f"{self.argument}{j + 1}" for j in range(self.values.shape[1]))
        return self.given_names or tuple(numbered)

    def part(self, columns: list[int]) -> Table:
        """These columns, in this order."""
        if columns == list(range(len(self.names))):
            return self
        return self._replace(
            values=self.values[:, columns],
            given_names=tuple(self.names[j] for j in columns),
            levels={i: self.levels[j] for i, j in enumerate(columns) if j in self.levels},
        )

    def of_rows(self, rows: Ints) -> Table:
        """These rows, which remember their places among the user's."""
        return self._replace(
            values=self.values[rows],
            rows=rows if self.rows is None else self.rows[rows],
            sides=None if self.sides is None else self.sides[rows],
            clusters=None if self.clusters is None else self.clusters[rows],
            regression=None,
        )

    def at_places(self, places: Ints | None) -> Table:
        """The rows that have these places among the user's, in their order."""
        return (
            self if places is None else self.of_rows(np.flatnonzero(np.isin(self.places, places)))
        )

    @property
    def has_own_labels(self) -> bool:
        return self.row_labels is not None and not self.labels_are_places

    @property
    def places(self) -> Ints:
        return np.arange(len(self.values)) if self.rows is None else self.rows

    @property
    def own_labels(self) -> Any:
        """Of the rows that it has. Without labels from the user, they are the rows' places."""
        import pandas as pd

        return pd.Index(self.places) if self.row_labels is None else self.row_labels[self.places]

    def label(self, j: int) -> str:
        return _label(self.argument, self.given_names, j, self.values.shape[1])


def as_table(
    data: Any,
    argument: str,
    *,
    may_be_wide: bool = False,
    with_labels: bool = False,
    may_be_censored: bool = False,
) -> Table:
    """Accept anything array-like, including pandas and polars objects, without importing those."""
    table = data
    if censoring.is_censored_data(data):
        values, sides = censoring.from_censored_data(data, argument)
        table = _converted(values, argument, False)._replace(sides=sides, has_order=False)
    elif model := recognised(data, argument):
        table = _of_a_model(model, argument)
    elif not isinstance(data, Table):
        data = _in_memory(data, argument)
        index = data.index if hasattr(getattr(data, "index", None), "inferred_type") else None
        table = _converted(data, argument, with_labels)._replace(
            is_series=is_declared_series(data), row_labels=index, title=_title(data)
        )
        table = table._replace(sides=censoring.declared_sides(data, table.given_names, argument))
    if table.sides is not None and not table.sides.any():
        table = table._replace(sides=None)
    if table.sides is not None and not may_be_censored:
        raise TypeError(
            f"{argument} holds censored values, which this function cannot use; only the tests of a"
            " distribution and the comparison of distributions can"
        )
    n, m = table.values.shape
    if m > n and not may_be_wide:
        raise ValueError(
            f"{argument} has too few rows: {n:,} for {m:,} columns. Rows must be observations;"
            " if they are variables, transpose it"
        )
    return table


def as_frame(data: Any, argument: str) -> Any:
    """A pandas data frame with text for names, whatever its columns hold."""
    import pandas as pd

    if censoring.is_censored_data(data):
        values, sides = censoring.from_censored_data(data, argument)
        data = pd.Series(values, name=argument)
        data.attrs[censoring.CENSORED] = {argument: censoring.declared(sides)}
    data = _in_memory(data, argument)
    if type(data).__module__.startswith("polars"):
        own = data.to_frame() if hasattr(data, "to_frame") else data
        data = pd.DataFrame(own.to_dict(as_series=False))
    if not isinstance(data, pd.Series | pd.DataFrame | dict):
        data = pd.DataFrame(_as_array(data, argument)).infer_objects()
    frame = pd.DataFrame(data)
    _check_shape(frame.shape, argument)
    names = [str(name) for name in frame.columns]
    if list(frame.columns) == list(range(len(names))):
        names = [f"{argument}{j + 1}" if names[1:] else argument for j in range(len(names))]
    _check_names(names, argument)
    frame = frame.set_axis(names, axis=1)
    frame.attrs = dict(getattr(data, "attrs", {}))
    return frame


def _check_names(names: Sequence[str], argument: str) -> None:
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise ValueError(f"{argument} has more than one column named {repeated[0]!r}")


def has_no_columns(data: Any) -> bool:
    """Whether it is None, an empty list, or a table from which nothing was selected."""
    if isinstance(data, list | tuple):
        return not data
    shape = getattr(data, "shape", ())
    return data is None or (isinstance(shape, tuple) and shape[-1:] == (0,))


def _of_a_model(model: FittedModel, argument: str) -> Table:
    residuals = model.residuals
    if residuals.caveat:
        warn(residuals.caveat)
    return _converted(residuals.values, argument, False)._replace(
        given_names=model.columns,
        is_series=model.is_series or is_in_order_of_time(model.labels),
        rows=residuals.rows,
        note=wording.residuals_used(residuals.kind, model.name),
        row_labels=model.labels,
        is_of_a_model=True,
        labels_are_places=model.labels_are_places,
        regression=residuals.regression,
        clusters=residuals.clusters,
    )


def _title(data: Any) -> str:
    declared = getattr(data, "attrs", {}).get(TITLE) if hasattr(data, "index") else None
    name = None if hasattr(data, "columns") else getattr(data, "name", None)
    return str(declared or (name if isinstance(name, str) else ""))


def _in_memory(data: Any, argument: str) -> Any:
    """Lazy frames are computed, and other containers become pandas' series and data frames."""
    library = type(data).__module__.partition(".")[0]
    if library == "pandas" and type(data).__name__.startswith("Categorical"):
        import pandas as pd

        return pd.Series(data)  # as an array it would be plain numbers
    if library == "polars" and hasattr(data, "collect"):
        return data.collect()
    if library in ("dask", "dask_expr"):
        return data.compute()
    if library == "xarray" and len(data.dims) > (1 if hasattr(data, "data_vars") else 2):
        raise ValueError(
            f"{argument} has the dimensions {tuple(data.dims)}; it needs one for the rows, and"
            " variables or a second dimension for the columns. Select or stack the others"
        )
    if library == "xarray" and hasattr(data, "data_vars"):
        return data.to_pandas()[list(data.data_vars)]  # without its coordinates
    return data.to_pandas() if library in ("pyarrow", "xarray") else data


def _converted(data: Any, argument: str, with_labels: bool) -> Table:
    names = None
    if hasattr(data, "columns"):
        _check_shape(data.shape, argument)
        names = tuple(map(str, data.columns))
        _check_names(names, argument)
        columns = [data[name] for name in data.columns]
        if list(data.columns) == list(range(len(names))):  # pandas numbers unnamed columns
            names = None
    elif hasattr(data, "name") and hasattr(data, "to_numpy"):
        _check_shape(data.shape, argument)
        columns = [data]
        if data.name not in (None, ""):
            names = (str(data.name),)
    else:
        array = _as_array(data, argument)
        if array.dtype.names:
            names = array.dtype.names
            columns = [array[name] for name in names]
        else:
            array = array.reshape(len(array), -1)
            if array.dtype == np.float64 and not np.ma.isMaskedArray(array):
                return Table(argument, array, None, float(np.finfo(float).eps))
            columns = list(array.T)

    values = np.empty((len(columns[0]), len(columns)), order="F")
    epsilon = float(np.finfo(float).eps)
    levels = {}
    for j, column in enumerate(columns):
        label = _label(argument, names, j, len(columns))
        if with_labels and (coded := categories.coded(column)):
            numbers, levels[j] = coded
        else:
            numbers = _as_numbers(column, label)
        values[:, j] = numbers
        epsilon = max(epsilon, float(np.finfo(numbers.dtype).eps))
    return Table(argument, values, names, epsilon, levels=levels)


def _label(argument: str, names: tuple[str, ...] | None, j: int, m: int) -> str:
    if names:
        return f"column {names[j]!r}{dialect().of(argument)}"
    if m == 1:
        return argument
    first = dialect().first_column
    return f"column {j + first} of {argument}" + ("" if first else " (counting from 0)")


def _as_array(data: Any, argument: str) -> NDArray[Any]:
    if isinstance(data, range):
        _check_shape((len(data),), argument)
    try:
        array = data if np.ma.isMaskedArray(data) else np.asarray(data)
    except ValueError:
        raise ValueError(f"the rows of {argument} must all have the same length") from None
    if array.ndim == 0:
        given = shown(None) if data is None else type(data).__name__
        raise TypeError(f"{argument} must be {dialect().tables}; got {given}")
    _check_shape(array.shape, argument)
    if array.dtype.kind in "SU" and not isinstance(data, np.ndarray):
        return np.asarray(data, dtype=object)  # keep the numbers, to find the column with text
    return array


def _check_shape(shape: tuple[int, ...], argument: str) -> None:
    if len(shape) > 2:
        raise ValueError(f"{argument} must have shape (n,) or (n, m); got {shape}")
    n = shape[0]
    m = shape[1] if len(shape) == 2 else 1
    if n == 0 or m == 0:
        raise ValueError(f"{argument} is empty: it has {n} rows and {m} columns")
    for count, limit, what in (
        (n, MAX_ROWS, "rows"),
        (m, MAX_COLUMNS, "columns"),
        (n * m, MAX_VALUES, "values"),
    ):
        if count > limit:
            raise ValueError(f"{argument} has {count:,} {what}; the limit is {limit:,}")


def _as_numbers(column: Any, label: str) -> Floats:
    """One column as floats, with NaN for every spelling of a missing value."""
    if str(column.dtype).lower().startswith(("categor", "enum")):
        raise TypeError(f"{label} must be numeric; it holds categories")
    missing = np.ma.getmaskarray(column) if np.ma.isMaskedArray(column) else False
    if hasattr(column, "isna"):
        missing = np.asarray(column.isna())
    values = np.asarray(column.to_numpy() if hasattr(column, "to_numpy") else column)
    if values.dtype.kind == "O":
        values = np.where(missing, np.array(None), values)
        for value in values:
            if isinstance(value, bool) or not isinstance(value, Real | Decimal | None):
                what = "text" if isinstance(value, str) else f"{type(value).__name__} values"
                raise TypeError(f"{label} must be numeric; it holds {what}, such as {value!r}")
    elif values.dtype.kind not in "fiu" or values.ndim != 1:
        what = _KINDS.get(values.dtype.kind, f"values of type {column.dtype}")
        raise TypeError(f"{label} must be numeric; it holds {what}")
    numbers = values.astype(values.dtype if values.dtype.kind == "f" else float)
    numbers[missing] = np.nan
    return numbers
