"""Calibrating and evaluating a study, and agreement statistics."""
import json
import os
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._calling import Host, Path, floats, view
from ._method import Method, MethodHost
from ._model import Model, file_of
from ._native import Error
from ._result import Page


class Report(Page):
    """The keys of report.json are its attributes: read ``verdict["status"]`` before any figure in `methods`."""

    verdict: dict[str, Any]
    methods: dict[str, dict[str, Any]]

    @cached_property
    def predictions(self) -> dict[str, NDArray[Any]]:
        """The columns of predictions.csv, or for a heart-rate study those of predictions-vitals.csv."""
        blocks = self._parts["predictions"]()
        counts = [len(block["subject"]) for block in blocks]

        def repeated(texts: list[str]) -> NDArray[Any]:
            return np.repeat(np.array(texts, dtype=object), counts)

        columns = {"method": repeated([block["method"] for block in blocks])}
        for name in ("subject", "recording"):
            columns[name] = np.array([text for block in blocks for text in block[name]], dtype=object)
        for name in ("t", "reference", "estimate", "lower", "upper"):
            columns[name] = np.concatenate([view(block[name]) for block in blocks])
        columns["data"] = repeated(["synthetic" if self.synthetic else ""] * len(blocks))
        if not self.methods:
            columns["quantity"] = repeated([block["quantity"] for block in blocks])
        columns["fold"] = np.array([text for block in blocks for text in block["fold"]], dtype=object)
        return columns

    def save(self, folder: Path) -> None:
        """Writes every file of the report."""
        self._parts["save"](os.fsencode(folder))


def evaluate(
    study: Path | None = None,
    methods: Iterable[str | Method] | str | Method | None = None,
    output: Path | None = None,
    model: Model | Path | None = None,
    **options: Any,
) -> Report:
    """Scores methods on subjects that they never saw, as smartphox-eval does.

    `methods` holds built-in names and your own `Method` objects; by default it is every quick
    built-in one. The report is written only if `output` names a folder. In place of a study,
    ``pairs`` may name a table of finished estimates.
    """
    methods = options.pop("method", None) if methods is None else methods
    chosen = [methods] if isinstance(methods, (str, Method)) else list(methods or [])
    if not all(isinstance(method, (str, Method)) for method in chosen) or "method" in options:
        raise Error("methods takes built-in names and smartphox.Method objects, and stands for --method")
    own = [method for method in chosen if isinstance(method, Method)]
    names = [method if isinstance(method, str) else method.name for method in chosen]
    with file_of(model) as path:
        host = MethodHost({**options, "method": names, "output": output, "model": path}, own)
        return Report(_native.evaluate(host, os.fsencode(study or ""), [method.name for method in own]))


def calibrate(study: Path, method: str = "auto", **options: Any) -> Model:
    """Fits a built-in method to the whole study, as smartphox-calibrate does."""
    if not isinstance(method, str):
        raise Error("a model's file holds only a built-in method; score your own with evaluate")
    return Model(_native.calibrate(Host({**options, "method": method}), os.fsencode(study)))


def agreement(reference: ArrayLike, estimate: ArrayLike, subjects: Iterable[object] | None = None) -> dict[str, Any]:
    """Agreement statistics of any quantity, under the keys of a method in report.json.

    Without `subjects`, each pair is taken to come from another person.
    """
    references, estimates = floats(reference, "reference"), floats(estimate, "estimate")
    if references.ndim != 1 or estimates.ndim != 1:
        raise Error("reference and estimate must each have one dimension")
    names = [] if subjects is None else [str(subject) for subject in subjects]
    return dict(json.loads(_native.agreement(Host({}), references.ravel(), estimates.ravel(), names)))
