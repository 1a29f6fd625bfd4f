"""A user's features have any shape after the seconds, and the library's are flat rows."""
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ._arrays import Floats, Matrix, floats, view
from ._method import TraceFunction
from ._native import Error
from ._recording import Trace


def _require_seconds_first(shape: tuple[int, ...], trace: Trace) -> None:
    # Rows may be missing at the end, so a length that matches by chance is no proof.
    if shape and trace.seconds / 2 < shape[0] <= trace.seconds + 1:
        return
    if any(length > 2 and (abs(length - trace.seconds) <= 1 or length == len(trace.t)) for length in shape[1:]):
        raise Error(f"the features have the shape {shape}, which looks transposed; they must be seconds x columns, "
                    f"and the recording has {trace.seconds} seconds")
    if not shape or shape[0] > trace.seconds + 1:
        raise Error(f"the features have the shape {shape}; their first axis must hold rows, one for each of its "
                    f"{trace.seconds} whole seconds, as in seconds x columns")


@dataclass
class Rows:
    """One function's features in one study."""

    function: TraceFunction
    shape: tuple[int, ...] = ()
    """Of a row, once the function has given one."""
    kept_shape: tuple[int, ...] = ()
    """The same without the columns that the study lacks."""

    def flat(self, trace: Trace) -> tuple[Floats, int, int]:
        rows = floats(self.function(trace), "the features")
        _require_seconds_first(rows.shape, trace)
        shape = rows.shape[1:] or (1,)
        if len(rows):
            self.shape = self.shape or shape
            if shape != self.shape:
                raise Error(f"its features have rows of the shape {shape}, and another recording's have {self.shape}; "
                            "the seconds must come first, and not be transposed")
        return rows.ravel(), len(rows), math.prod(shape)

    def keep(self, columns: Sequence[int]) -> None:
        """Takes indices into a flat row."""
        places = np.unravel_index(np.array(columns, dtype=int), self.shape or (1,))
        self.kept_shape = tuple(len(set(along_axis)) for along_axis in places)
        if math.prod(self.kept_shape) != len(columns):
            first = np.unravel_index(min(set(range(math.prod(self.shape))) - set(columns)), self.shape)
            raise Error(f"some features, such as that at {tuple(map(int, first))}, are missing throughout the study, "
                        f"and rows of the shape {self.shape} cannot do without just those; fill them in")

    def shaped(self, matrix: Matrix) -> Floats:
        return view(matrix[0]).reshape(matrix[1], *self.kept_shape)
