"""Recordings, oximeter logs, and what is read from them before any calibration."""
import os
import pathlib
import tempfile
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import Floats, floats, table, view
from ._calling import Host, Path
from ._help import takes_options_of
from ._native import Error
from ._result import Document


class Trace:
    """All that is kept of a recording. Its arrays are read-only views, with colours from 0 to 255.

    `load` reads one. To make one, give the frames' times in seconds, their colour means (frames x 3)
    and perhaps those of cells (frames x rows x columns x 3). The times may also be timedeltas or
    datetimes, and are shifted to start at 0.
    """

    def __init__(self, t: ArrayLike, rgb: ArrayLike, cells: ArrayLike | None = None) -> None:
        times, colours = floats(t, "t", clock=True), floats(rgb, "rgb")
        grid = np.empty((times.size, 0, 0, 3)) if cells is None else floats(cells, "cells")
        if times.ndim != 1 or colours.shape != (times.size, 3):
            hint = ", so rgb looks transposed" if colours.shape == (3, times.size) else ""
            raise Error(f"t has the shape {times.shape} and rgb {colours.shape}; they must be N and N x 3{hint}")
        if grid.ndim != 4 or grid.shape[::3] != colours.shape:
            raise Error(f"cells has the shape {grid.shape}; it must be {times.size} x rows x columns x 3")
        self._recording = _native.Recording(
            times.ravel(), colours.ravel(), grid.astype(np.float32).ravel(), grid.shape[1], grid.shape[2]
        )

    @classmethod
    def _of(cls, recording: _native.Recording) -> "Trace":
        trace = cls.__new__(cls)
        trace._recording = recording
        return trace

    def __getstate__(self) -> bytes:
        with tempfile.TemporaryDirectory() as folder:
            path = pathlib.Path(folder, "trace.npz")
            _native.store(Host({}), self._recording, os.fsencode(path))
            return path.read_bytes()

    def __setstate__(self, state: bytes) -> None:
        with tempfile.TemporaryDirectory() as folder:
            path = pathlib.Path(folder, "trace.npz")
            path.write_bytes(state)
            self._recording = _native.restore(Host({}), os.fsencode(path))

    @property
    def t(self) -> Floats:
        """Each frame's time in seconds."""
        return view(self._recording.t())

    @property
    def rgb(self) -> Floats:
        """The whole frame's means: frames x 3."""
        return view(self._recording.rgb()).reshape(-1, 3)

    @property
    def cells(self) -> NDArray[np.float32] | None:
        """Each cell's means: frames x rows x columns x 3. None for colour means."""
        rows, columns = self._recording.cell_rows(), self._recording.cell_columns()
        return view(self._recording.cells()).reshape(-1, rows, columns, 3) if rows * columns else None

    @property
    def seconds(self) -> int:
        """How many whole seconds it has, from 0: the rows that a method's features should have."""
        return self._recording.seconds()

    def __repr__(self) -> str:
        cells = "no" if self.cells is None else f"{self.cells.shape[1]} x {self.cells.shape[2]}"
        return f"<Trace of {len(self.t)} frames over {self.t[-1]:.1f} s, with {cells} cells>"


class Log(Document):
    """An oximeter's readings, with NaN where it gave none.

    From `align`, it has one for each whole second of the recording, `offset_s`, `offset_check` and `take`.
    """

    def __init__(self, parts: dict[str, Any]) -> None:
        super().__init__(parts)
        self.t: Floats = view(parts["t"])
        self.spo2: Floats = view(parts["spo2"])
        self.pulse: Floats = view(parts["pulse"])
        self.breathing: Floats = view(parts["breathing"])

    def __repr__(self) -> str:
        return f"<Log of {len(self.t)} readings over {self.t[-1]:.0f} s>"


def source_of(recording: Trace | Path) -> bytes | _native.Recording:
    return recording._recording if isinstance(recording, Trace) else os.fsencode(recording)


@takes_options_of("load")
def load(path: Path, **options: Any) -> Trace:
    """Reads a video, a trace or colour means. Means without times need ``fps``."""
    return Trace._of(_native.load(Host(options), os.fsencode(path)))


@takes_options_of("align")
def read_log(path: Path, **options: Any) -> Log:
    """Reads an oximeter log in any known format, timed from its first record."""
    return Log(_native.read_log(Host(options), os.fsencode(path)))


@takes_options_of("align")
def align(log: Path, recording: Trace | Path, **options: Any) -> Log:
    """Pairs a log's file with a recording, as smartphox-align does. ``offset`` is "auto" unless given."""
    return Log(_native.align(Host(options), os.fsencode(log), source_of(recording)))


def _loaded(recording: Trace | Path) -> _native.Recording:
    return (recording if isinstance(recording, Trace) else load(recording))._recording


def _by_cell(seconds: Floats, recording: _native.Recording) -> Floats:
    return seconds.reshape(-1, recording.cell_rows(), recording.cell_columns())


@takes_options_of("features")
def rr_map(trace: Trace | Path, **options: Any) -> Floats:
    """Each cell's ratio of ratios (Kateu 2022): seconds x rows x columns, with NaN where there is none."""
    recording = _loaded(trace)
    return _by_cell(table(_native.rr_map(Host(options), recording)), recording)


@takes_options_of("features")
def meta_roi(trace: Trace | Path, **options: Any) -> NDArray[np.bool_]:
    """True for the cells that the Meta-ROI chose, shaped as `rr_map`. A second without one has none."""
    recording = _loaded(trace)
    return np.equal(_by_cell(table(_native.meta_roi(Host(options), recording)), recording), 1)


@takes_options_of("features")
def features(trace: Trace | Path, method: str, **options: Any) -> Floats:
    """What a built-in method, such as "multichannel", estimates from: a row a second, of NaN where it declines."""
    return table(_native.features(Host(options), _loaded(trace), method))


def feature_names(method: str, trace: Trace | Path | None = None) -> list[str]:
    """A name for each column of ``features(trace, method)``. They are the same for every trace."""
    if not isinstance(method, str):
        raise Error("feature_names takes a built-in method's name first")
    return _native.feature_names(method)
