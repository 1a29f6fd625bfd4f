"""What every call into the library shares: its options and its messages."""
import datetime
import logging
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from ._arrays import seconds_of

Path = str | os.PathLike[str]


class DataWarning(UserWarning):
    """Something in a recording, a log or a study that may spoil the result."""


def _setting(value: object) -> bytes:
    if isinstance(value, (bool, np.bool_)):
        return b"true" if value else b"false"
    if isinstance(value, (str, bytes, os.PathLike)):
        return os.fsencode(value)
    if isinstance(value, (datetime.timedelta, np.timedelta64)):
        return _setting(seconds_of(value))
    if isinstance(value, Mapping):  # As in where={"phone": ["A", "B"]}.
        return _setting([b"%s=%s" % (_setting(column), _setting(one)) for column, some in value.items()
                         for one in np.atleast_1d(np.asarray(some, dtype=object))])
    return b",".join(map(_setting, value)) if isinstance(value, Iterable) else str(value).encode()


class Host:
    """Gives the library the options of one call, and takes its messages."""

    def __init__(self, options: Mapping[str, Any]) -> None:
        self.scratch: str | None = None
        """A folder of files that stand for objects of the caller's, which no message should show."""
        self._progress: Callable[[str, int, int], object] | None = options.get("progress")
        settings = {name.removesuffix("_").replace("_", "-"): _setting(value) for name, value in options.items()
                    if value is not None and name not in ("progress", "quiet")}
        self.settings = {name: text for name, text in settings.items() if text}

    def plain(self, message: str) -> str:
        return message.replace(self.scratch + os.sep, "") if self.scratch else message

    def note(self, message: str) -> None:
        logging.getLogger("smartphox").info("%s", self.plain(message))

    def warn(self, message: str) -> None:
        level, frame = 1, sys._getframe()
        while frame.f_back and frame.f_globals.get("__package__") == __package__:
            level, frame = level + 1, frame.f_back
        warnings.warn(self.plain(message), DataWarning, stacklevel=level)

    def advance(self, task: str, done: int, total: int) -> None:
        if self._progress:
            self._progress(task, done, total)
