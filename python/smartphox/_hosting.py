"""Runs the user's code when the library asks."""
import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import TracebackType
from typing import Any

import numpy as np

from ._arrays import Floats, Matrix, floats, view
from ._calling import Host
from ._fitting import fit_fresh
from ._method import Estimator, Method, VitalMethod
from ._native import Error, Numbers, Recording
from ._recording import Trace
from ._rows import Rows


@dataclass
class Fit:
    """A fitted estimator, and the features that it takes."""

    rows: Rows
    estimator: Estimator


class MethodHost(Host):
    """The library knows functions by their places in `rows` and `vital_methods`, and fits by their keys in `fits`."""

    def __init__(self, options: Mapping[str, Any], methods: Sequence[object] = ()) -> None:
        super().__init__(options)
        self._methods = [method for method in methods if isinstance(method, Method)]
        self.method_names = [method.name for method in self._methods]
        self.descriptions = [method.description for method in self._methods]
        self.vital_methods = [method for method in methods if isinstance(method, VitalMethod)]
        self.rows = [Rows(method.features) for method in self._methods]
        self.fits: dict[int, Fit] = {}
        self.own_model: tuple[str, int, int] | None = None
        self._numbers = itertools.count()
        self._raised: list[BaseException] = []

    def add_rows(self, rows: Rows) -> int:
        self.rows.append(rows)
        return len(self.rows) - 1

    def add_fit(self, fit: Fit) -> int:
        number = next(self._numbers)
        self.fits[number] = fit
        return number

    def features(self, number: int, recording: Recording) -> tuple[Floats, int, int]:
        return self.rows[number].flat(Trace._of(recording))

    def keep_columns(self, number: int, columns: list[int]) -> None:
        self.rows[number].keep(columns)

    def fit(self, number: int, matrix: Matrix, spo2: Numbers, subjects: Numbers) -> int:
        rows, template = self.rows[number], self._methods[number].estimator
        estimator = fit_fresh(template, rows.shaped(matrix), view(spo2), view(subjects).astype(np.int64))
        return self.add_fit(Fit(rows, estimator))

    def predict(self, number: int, matrix: Matrix) -> Floats:
        fit, count = self.fits[number], matrix[1]
        estimates = floats(fit.estimator.predict(fit.rows.shaped(matrix)), "the estimates")
        if estimates.size != count:
            raise Error(f"predict gave the shape {estimates.shape} for {count} rows; it must give one SpO2 for each")
        return estimates.ravel()

    def forget(self, number: int) -> None:
        del self.fits[number]

    def rates(self, number: int, recording: Recording) -> Floats:
        rates = floats(self.vital_methods[number].function(Trace._of(recording)), "the rates")
        if rates.ndim == 0 or rates.size != len(rates):
            raise Error(f"the rates have the shape {rates.shape}; there must be one for each of its "
                        f"{recording.seconds()} whole seconds")
        return rates.ravel()

    def keep(self, error: BaseException, traceback: TracebackType | None) -> int:
        self._raised.append(error.with_traceback(traceback))
        return len(self._raised) - 1

    def raise_kept(self, number: int, where: str) -> None:
        error = self._raised[number]
        error.add_note(f"smartphox: {where}")
        raise error
