"""Data frames of pandas, Polars and their like, as a matrix or as the library's table."""

from collections.abc import Mapping
from typing import Any

import narwhals as nw
import numpy as np
from numpy.typing import NDArray

from incnewton import _arrays
from incnewton._arrays import Floats
from incnewton._jvm import Java, api

_LARGEST_EXACT = 2**53
_MICROSECONDS_A_DAY = 86_400e6


class Frame:
    """A data frame. Slices of its rows are arrays."""

    def __init__(self, frame: nw.DataFrame[Any]) -> None:
        self._frame = frame
        self._schema = frame.schema
        self.shape = frame.shape
        self.names = [str(name) for name in self._schema]
        self.is_named = all(isinstance(name, str) for name in self._schema)
        narrow = (nw.Float32, nw.Boolean, nw.Int8, nw.Int16, nw.UInt8, nw.UInt16)
        single = all(kind in narrow for kind in self._schema.values())
        self.dtype = np.dtype(np.float32 if single else np.float64)

    @staticmethod
    def of(data: Any) -> "Frame | None":
        # A pandas frame of sparse columns has this accessor, and is a sparse matrix.
        if not nw.dependencies.is_into_dataframe(data) or hasattr(data, "sparse"):
            return None
        try:
            return Frame(nw.from_native(data, eager_only=True))
        except nw.exceptions.DuplicateError as twice:
            raise ValueError(str(twice)) from None

    @staticmethod
    def required(data: Any) -> "Frame":
        frame = Frame.of(data)
        if frame is None:
            raise ValueError("the model reads its columns by name, so it needs a data frame")
        return frame

    @property
    def is_numeric(self) -> bool:
        return all(_holds_numbers(kind) for kind in self._schema.values())

    def __getitem__(self, rows: slice) -> NDArray[Any]:
        """These rows of a frame of numbers, with NaN where a value is missing."""
        part = self._frame[rows]
        if part.implementation.is_pandas():
            return np.asarray(part.to_native().to_numpy(self.dtype, na_value=np.nan))
        return np.asarray(part.to_numpy(), self.dtype)

    def columns(self) -> dict[str, "Column"]:
        """All but the `unusable`."""
        usable = (one for one in self._frame.iter_columns() if _is_usable(one.dtype))
        return {str(one.name): _column(one) for one in usable}

    def unusable(self) -> list[str]:
        """The columns that hold neither numbers, dates nor levels."""
        return [str(name) for name, kind in self._schema.items() if not _is_usable(kind)]


class Levels:
    """A column of texts, as each row's position among the distinct ones. None is missing."""

    def __init__(self, values: list[Any]) -> None:
        found: dict[Any, int] = {}
        self.positions = np.fromiter(
            (found.setdefault(value, len(found)) for value in values), np.int32, len(values)
        )
        self.texts = [None if value is None else label_text(value) for value in found]

    def as_list(self) -> Java:
        return api("python.Blocks").texts(_arrays.ints(self.positions), _arrays.strings(self.texts))


Column = Floats | Levels


def label_text(value: object) -> str:
    """A level or a label as `Table.Builder` spells it."""
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    return str(value) if str(value).strip() else "(empty)"


def _holds_numbers(kind: nw.dtypes.DType) -> bool:
    return kind.is_numeric() or kind == nw.Boolean


def _is_usable(kind: nw.dtypes.DType) -> bool:
    return not kind.is_nested() and kind not in (nw.Duration, nw.Time, nw.Binary)


def _column(series: nw.Series[Any]) -> Column:
    kind = series.dtype
    # An ID may be more than a double can hold, and then it goes as its digits.
    is_id = kind.is_integer() and series.null_count() < len(series) and _is_huge(series)
    if _holds_numbers(kind) and not is_id:
        return _floats(series)
    if kind.is_temporal():
        return _floats(series.dt.timestamp("us")) / _MICROSECONDS_A_DAY
    values = series.to_list()
    for row in np.flatnonzero(series.is_null().to_numpy()):
        values[row] = None
    if not is_id and kind == nw.Object and all(_is_number(value) for value in values):
        return np.array(values, np.float64)
    return Levels(values)


def _floats(series: nw.Series[Any]) -> Floats:
    if series.implementation.is_pandas():
        numbers = series.to_native().to_numpy(np.float64, na_value=np.nan)
    else:
        numbers = series.cast(nw.Float64).to_numpy()
    return np.ascontiguousarray(numbers, np.float64)


def _is_huge(series: nw.Series[Any]) -> bool:
    return bool(series.max() > _LARGEST_EXACT or series.min() < -_LARGEST_EXACT)


def _is_number(value: object) -> bool:
    return value is None or isinstance(value, int | float | np.number)


def table(columns: Mapping[str, Column]) -> Java:
    """It reads the columns of numbers where they lie, so keep them until it has been used."""
    result = api("io.Table").create()
    for name, column in columns.items():
        if isinstance(column, Levels):
            result = result.withTexts(name, column.as_list())
        else:
            result = result.withNumbers(name, api("python.Blocks").doubles(_arrays.view(column)))
    return result
