"""What every call into the library shares: its options, its messages and its arrays."""
import logging
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._native import Error, Numbers

Path = str | os.PathLike[str]
Floats = NDArray[np.float64]


class DataWarning(UserWarning):
    """Something in a recording, a log or a study that may spoil the result."""


def view(numbers: Numbers) -> NDArray[Any]:
    return np.asarray(numbers)


def table(matrix: tuple[Numbers, int, int]) -> Floats:
    return view(matrix[0]).reshape(matrix[1:])


def floats(values: ArrayLike, what: str) -> Floats:
    try:
        return np.ma.filled(np.ma.asarray(values, dtype=np.float64), np.nan)  # type: ignore
    except (TypeError, ValueError) as error:
        raise Error(f"{what} must be an array of numbers: {error}") from None


def _setting(value: object) -> bytes:
    if isinstance(value, (bool, np.bool_)):
        return b"true" if value else b"false"
    if isinstance(value, (str, bytes, os.PathLike)):
        return os.fsencode(value)
    if isinstance(value, Mapping):  # As in where={"phone": ["A", "B"]}.
        return _setting([b"%s=%s" % (_setting(column), _setting(one)) for column, some in value.items()
                         for one in np.atleast_1d(np.asarray(some, dtype=object))])
    return b",".join(map(_setting, value)) if isinstance(value, Iterable) else str(value).encode()


class Host:
    """Gives the library the options of one call, and takes its messages."""

    def __init__(self, options: Mapping[str, Any]) -> None:
        self._progress: Callable[[str, int, int], object] | None = options.get("progress")
        settings = {name.replace("_", "-"): _setting(value) for name, value in options.items()
                    if value is not None and name not in ("progress", "quiet")}
        self.settings = {name: text for name, text in settings.items() if text}

    def note(self, message: str) -> None:
        logging.getLogger("smartphox").info("%s", message)

    def warn(self, message: str) -> None:
        level, frame = 1, sys._getframe()
        while frame.f_back and frame.f_globals.get("__package__") == __package__:
            level, frame = level + 1, frame.f_back
        warnings.warn(message, DataWarning, stacklevel=level)

    def advance(self, task: str, done: int, total: int) -> None:
        if self._progress:
            self._progress(task, done, total)
