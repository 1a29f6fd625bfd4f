"""Arrays on their way to the library and back."""
import datetime
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._native import Error, Numbers

Floats = NDArray[np.float64]
Matrix = tuple[Numbers, int, int]


def view(numbers: Numbers | NDArray[Any]) -> NDArray[Any]:
    return np.asarray(numbers)


def table(matrix: Matrix) -> Floats:
    return view(matrix[0]).reshape(matrix[1:])


def seconds_of(duration: Any) -> Any:
    """For a timedelta of Python, NumPy or pandas, or an array of NumPy's."""
    if isinstance(duration, datetime.timedelta):
        return duration.total_seconds()
    if np.datetime_data(duration.dtype)[0] == "generic":
        raise Error("a timedelta64 needs a unit, as in timedelta64[ms]")
    return duration / np.timedelta64(1, "s")


def floats(values: ArrayLike, what: str, clock: bool = False) -> Floats:
    """Masked values become NaN, and durations seconds. With `clock`, dates become seconds from the first."""
    try:
        array: Any = np.ma.asarray(values)  # type: ignore
        data = np.asarray(array)
        first = data.flat[0] if data.size else None
        if clock and isinstance(first, (datetime.datetime, np.datetime64)):
            data = data - data.flat[:1]
            first = data.flat[0]
        if isinstance(first, (datetime.timedelta, np.timedelta64)):
            data = np.vectorize(seconds_of)(data) if data.dtype == object else seconds_of(data)
        elif data.dtype.kind in "Mc" or isinstance(first, np.datetime64):
            raise TypeError(f"it holds {data.dtype}")
        return np.ma.filled(np.ma.array(data, np.float64, mask=array.mask), np.nan)  # type: ignore
    except (TypeError, ValueError, AttributeError) as error:
        raise Error(f"{what} must be an array of numbers: {error}") from None
