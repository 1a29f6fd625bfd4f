"""A DataFrame in place of a table's file. It is written out, so that one reader checks both."""
import csv
import datetime
import os
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Protocol

import numpy as np

from ._arrays import seconds_of
from ._calling import Host, Path
from ._native import Error


class Frame(Protocol):
    """A DataFrame, as of pandas."""

    @property
    def columns(self) -> Any:
        """Their names."""


Table = Path | Frame | Mapping[str, Any]


def _is_missing(value: Any) -> bool:
    try:
        return value is None or bool(value != value)
    except TypeError:  # pandas.NA is neither equal nor unequal to itself.
        return True


def _cell(value: Any) -> str:
    if _is_missing(value):
        return ""
    if isinstance(value, (datetime.timedelta, np.timedelta64)):
        # As on a clock, which means the same under any unit that the header states.
        seconds = round(seconds_of(value), 6)
        minutes, rest = divmod(abs(seconds), 60)
        return f"{'-' * bool(seconds < 0)}{minutes // 60:02.0f}:{minutes % 60:02.0f}:{rest:09.6f}"
    if isinstance(value, (float, np.floating)):
        # One gap turns a column of whole numbers, such as subjects, into floats.
        return str(np.format_float_positional(value, trim="-"))
    return os.fsdecode(value) if isinstance(value, (bytes, os.PathLike)) else str(value)


def _columns(frame: Any) -> list[list[str]]:
    if not isinstance(frame, Mapping) and not hasattr(frame, "columns"):
        raise Error(f"a table must be a path, a DataFrame or a dictionary of columns, not a {type(frame).__name__}")
    named = list(frame.items()) if hasattr(frame, "items") else [(name, frame[name]) for name in frame.columns]
    for level, name in enumerate(getattr(getattr(frame, "index", None), "names", [])):
        if name is not None and name not in frame.columns:
            named.append((name, frame.index.get_level_values(level)))
    if any(isinstance(values, str) or not hasattr(values, "__len__") for _, values in named) or (
            len({len(values) for _, values in named}) != 1):
        raise Error("a table needs columns, each with a value for every row")
    return [[str(name), *map(_cell, values)] for name, values in named]


@contextmanager
def file_of_table(table: Table | None, host: Host) -> Iterator[bytes]:
    """The table's path, which is empty for None."""
    if table is None or isinstance(table, (str, bytes, os.PathLike)):
        yield os.fsencode(table or "")
        return
    with tempfile.TemporaryDirectory() as host.scratch:
        path = os.path.join(host.scratch, "DataFrame")
        with open(path, "w", newline="", encoding="utf-8", errors="surrogateescape") as file:
            csv.writer(file, quoting=csv.QUOTE_ALL).writerows(zip(*_columns(table)))
        try:
            yield os.fsencode(path)
        except Error as error:
            error.args = (host.plain(str(error)),)
            raise


@contextmanager
def file_of_study(study: Table | None, host: Host) -> Iterator[bytes]:
    """The same. A DataFrame's relative paths start from the working folder, unless `root` is given."""
    with file_of_table(study, host) as path:
        if host.scratch:
            host.settings.setdefault("root", b".")
        yield path
