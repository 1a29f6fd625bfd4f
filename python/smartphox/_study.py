"""Calibrating and evaluating a study, and agreement statistics."""
import json
from collections.abc import Iterable
from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._arrays import floats
from ._calling import Host, Path
from ._help import takes_options_of
from ._hosting import MethodHost
from ._method import Method, VitalMethod
from ._model import Model, using
from ._native import Error
from ._report import Report
from ._tables import Table, file_of_study, file_of_table

AnyMethod = str | Method | VitalMethod


@takes_options_of("evaluate")
def evaluate(
    study: Table | None = None,
    methods: Iterable[AnyMethod] | AnyMethod | None = None,
    output: Path | None = None,
    model: Model | Path | None = None,
    **options: Any,
) -> Report:
    """Scores methods on subjects that they never saw, as smartphox-eval does.

    `study` is a path or a DataFrame. `methods` holds built-in names and your own `Method` and
    `VitalMethod` objects; if it names no SpO2 method, every quick built-in one runs. The report is
    written only if `output` names a folder. In place of a study, ``pairs`` may be a path or a
    DataFrame of finished estimates. A DataFrame's relative paths start from ``root``, or else from
    the working folder.
    """
    methods = options.pop("method", None) if methods is None else methods
    chosen = [methods] if isinstance(methods, (str, Method, VitalMethod)) else list(methods or [])
    if not all(isinstance(method, (str, Method, VitalMethod)) for method in chosen) or "method" in options:
        raise Error("methods takes built-in names, Method and VitalMethod objects, and stands for --method")
    names = [getattr(method, "name", method) for method in chosen if not isinstance(method, VitalMethod)]
    pairs = options.pop("pairs", None)
    host = MethodHost({**options, "method": names, "output": output}, chosen)
    with using(model, host), file_of_study(study, host) as path, file_of_table(pairs, host) as pairs_path:
        if pairs_path:
            host.settings["pairs"] = pairs_path
        parts = _native.evaluate(host, path)
    numbers = parts["estimators"]
    estimators = {name: {fold: host.fits[number].estimator for fold, number in numbers.get(name, {}).items()}
                  for name in host.method_names}
    return Report({**parts, "estimators": estimators})


@takes_options_of("calibrate")
def calibrate(study: Table, method: str | Method = "auto", **options: Any) -> Model:
    """Fits a built-in method or your own to the whole study, as smartphox-calibrate does.

    `study` is a path or a DataFrame. Give the result to `measure` or `evaluate` as ``model``.
    """
    if not isinstance(method, (str, Method)):
        raise Error("method takes a built-in method's name or a Method")
    host = MethodHost({**options, "method": method if isinstance(method, str) else None}, [method])
    with file_of_study(study, host) as path:
        parts = _native.calibrate(host, path)
    if "estimator" in parts:
        parts["fit"] = host.fits[parts.pop("estimator")]
    return Model(parts)


def agreement(reference: ArrayLike, estimate: ArrayLike, subjects: Iterable[object] | None = None) -> dict[str, Any]:
    """Agreement statistics of any quantity, under the keys of a method in report.json.

    Without `subjects`, each pair is taken to come from another person.
    """
    references, estimates = floats(reference, "reference"), floats(estimate, "estimate")
    if references.ndim != 1 or estimates.ndim != 1:
        raise Error("reference and estimate must each have one dimension")
    names = [] if subjects is None else [str(subject) for subject in subjects]
    return dict(json.loads(_native.agreement(Host({}), references.ravel(), estimates.ravel(), names)))
