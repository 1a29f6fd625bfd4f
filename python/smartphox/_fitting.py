"""Fitting a fresh copy of an estimator, so that every part of it that can go by subject does."""
import copy
import inspect
import sys
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats
from ._method import Estimator
from ._native import Error

Groups = NDArray[np.int64]


class _KnownRows:
    """The sets of rows that a splitter may be asked to split: all of one fit, and each training part of those."""

    def __init__(self) -> None:
        self._sets: list[tuple[Floats, Groups]] = []

    def __deepcopy__(self, memo: object) -> "_KnownRows":
        return self  # Clones of an inner search must see what the outer one adds.

    def add(self, y: Any, groups: Groups) -> None:
        self._sets.append((np.sign(np.diff(np.ravel(y))), groups))

    def groups_of(self, X: Any, y: Any) -> Groups | None:
        """A set is known by how its SpO2 rises and falls, which outlasts any scaling of X or y."""
        if y is None:
            every = self._sets[0][1]
            return every if X is None or np.shape(X)[0] == len(every) else None
        steps = np.sign(np.diff(np.ravel(y)))
        for known, groups in reversed(self._sets):
            if np.array_equal(known, steps) or np.array_equal(known, -steps):
                return groups
        return None


class _SplitterWithGroups:
    """A splitter that brings its groups along, since most estimators do not pass any on to their `cv`."""

    def __init__(self, splitter: Any, known: _KnownRows) -> None:
        self.splitter, self._known = splitter, known

    def _groups_of(self, X: Any, y: Any, groups: Groups | None) -> Groups:
        groups = self._known.groups_of(X, y) if groups is None else groups
        if groups is None:
            raise Error(f"{self.splitter!r} cannot be told the rows' subjects, since it lies within a search or an "
                        "ensemble that does not split by groups; give that one such a splitter too")
        return groups

    def split(self, X: Any, y: Any = None, groups: Groups | None = None) -> Iterator[Any]:
        groups = self._groups_of(X, y, groups)
        for training, tested in self.splitter.split(X, y, groups):
            if y is not None:
                self._known.add(np.ravel(y)[training], groups[training])
            yield training, tested

    def get_n_splits(self, X: Any = None, y: Any = None, groups: Groups | None = None) -> int:
        return int(self.splitter.get_n_splits(X, y, self._groups_of(X, y, groups)))

    def get_metadata_routing(self) -> Any:
        return sys.modules["sklearn.utils.metadata_routing"].get_routing_for_object(self.splitter)


def _may_use_groups(splitter: Any) -> bool:
    kind = type(splitter)
    return hasattr(splitter, "get_n_splits") and ("Group" in kind.__name__ or not kind.__module__.startswith("sklearn"))


def _change_splitters(value: Any, change: Callable[[Any], Any]) -> Any:
    """Goes through an estimator's parameters, and through any candidates that a search holds for them.

    An estimator is changed in place, and a list or a dictionary is copied only if it holds a splitter itself.
    """
    if isinstance(value, type):
        return value
    if _may_use_groups(value):
        return change(value)
    is_estimator = hasattr(value, "get_params")
    items = dict(enumerate(value)) if type(value) in (list, tuple) else value
    items = value.get_params(deep=False) if is_estimator else items if isinstance(items, dict) else {}
    changed = {name: new for name, old in items.items() if (new := _change_splitters(old, change)) is not old}
    if not changed:
        return value
    if is_estimator:
        value.set_params(**changed)
        return value
    return items | changed if isinstance(value, dict) else type(value)((items | changed).values())


def _groups_keywords(estimator: Any) -> list[str]:
    """The names under which its fit takes groups, when scikit-learn does not route them."""
    kinds = {kind.__name__ for kind in type(estimator).__mro__}
    if "Pipeline" in kinds and hasattr(estimator, "steps"):
        return [f"{name}__{keyword}" for name, step in estimator.steps for keyword in _groups_keywords(step)]
    if "TransformedTargetRegressor" in kinds:
        return _groups_keywords(estimator.regressor)
    if hasattr(estimator, "fit") and "groups" in inspect.signature(estimator.fit).parameters:
        return ["groups"]
    # A search takes them among **params, for its splitter or its estimator.
    return ["groups"] if "BaseSearchCV" in kinds and _may_use_groups(estimator.cv) else []


def _routed_keywords(estimator: Any) -> list[str]:
    routing = sys.modules["sklearn.utils.metadata_routing"].get_routing_for_object
    try:
        wanted = routing(estimator).consumes("fit", ["groups"])
    except NotImplementedError:
        return []  # It would refuse them, and its splitter brings its own.
    return ["groups"] if wanted or "groups" in inspect.signature(estimator.fit).parameters else []


def fit_fresh(template: Estimator, X: Floats, y: Floats, groups: Groups) -> Estimator:
    base = sys.modules.get("sklearn.base")
    if base is None or not isinstance(template, base.BaseEstimator):
        estimator = copy.deepcopy(template)
        estimator.fit(X, y, **dict.fromkeys(_groups_keywords(estimator), groups))
        return estimator
    # A clone forgets an earlier fit, which may have seen the test subject.
    clone = base.clone(template)
    routes = sys.modules["sklearn"].get_config().get("enable_metadata_routing")
    keywords = _routed_keywords(clone) if routes else _groups_keywords(clone)
    known = _KnownRows()
    known.add(y, groups)
    _change_splitters(clone, lambda splitter: _SplitterWithGroups(splitter, known))
    clone.fit(X, y, **dict.fromkeys(keywords, groups))
    _change_splitters(clone, lambda splitter: splitter.splitter if type(splitter) is _SplitterWithGroups else splitter)
    fitted: Estimator = clone
    return fitted
