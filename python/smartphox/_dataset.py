"""A study as arrays, to develop a method on."""
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Floats, table, view
from ._help import takes_options_of
from ._hosting import MethodHost
from ._method import Method, TraceFunction
from ._native import Error
from ._rows import Rows
from ._tables import Table, file_of_study


@dataclass(frozen=True, eq=False, repr=False)
class Dataset:
    """A row for each second that `evaluate` would train on and score, in the order of its predictions.

    `X` holds the features, `y` the reference SpO2, `groups` the subject, and `recording` and `t` the
    second's place. `columns` gives the indices of the features that were kept, within a flattened
    row, and `feature_names` their names if they are a built-in method's.
    """

    X: Floats
    y: Floats
    groups: NDArray[Any]
    recording: NDArray[Any]
    t: Floats
    columns: list[int]
    feature_names: list[str] | None

    def __repr__(self) -> str:
        return f"<Dataset of {len(set(self.groups))} subjects, with X of the shape {self.X.shape}>"


@takes_options_of("dataset")
def dataset(study: Table, features: str | TraceFunction | Method, **options: Any) -> Dataset:
    """Pairs a study's features with its references, for scikit-learn and the like.

    `study` is a path or a DataFrame. `features` is a built-in method's name, a function of a `Trace`
    as a `Method` takes it, or that `Method`. Always split the rows by `groups`: neighbouring seconds
    are nearly the same, so any other split flatters a method.
    """
    features = features.features if isinstance(features, Method) else features
    if not isinstance(features, str) and not callable(features):
        raise Error("features takes a built-in method's name, a function of a trace, or a Method")
    host, names = MethodHost(options), None
    with file_of_study(study, host) as path:
        parts = _native.tabulate(host, path, features if isinstance(features, str) else host.add_rows(Rows(features)))
    if isinstance(features, str):
        X, every_name = table(parts["X"]), _native.feature_names(features)
        names = [every_name[column] for column in parts["columns"]]
    else:
        host.keep_columns(0, parts["columns"])
        X = host.rows[0].shaped(parts["X"])
    groups, recording = (np.array(parts[name], dtype=object) for name in ("groups", "recording"))
    return Dataset(X, view(parts["y"]), groups, recording, view(parts["t"]), parts["columns"], names)
