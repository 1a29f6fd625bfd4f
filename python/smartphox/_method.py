"""The kinds of method that a user can write."""
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

from numpy.typing import ArrayLike

from ._native import Error
from ._recording import Trace

TraceFunction = Callable[[Trace], ArrayLike]


class Estimator(Protocol):
    """As in scikit-learn. `fit` may also take ``groups``, which numbers each row's subject."""

    def fit(self, X: Any, y: Any, /) -> object:
        """Learns the SpO2 in `y` from the rows of `X`."""

    def predict(self, X: Any, /) -> ArrayLike:
        """One SpO2 for each row, or NaN to decline it."""


@dataclass(frozen=True)
class Method:
    """Your own SpO2 method, for `evaluate` and `calibrate`.

    `features` is given a recording's `Trace` and nothing else. It returns a row, of any shape, for
    each whole second from 0. A column that is NaN throughout the study is dropped. A row with any
    other NaN, or a missing one at the end, is declined. Each fit is on a fresh copy of `estimator`,
    which never sees the subject that it is tested on. `description` follows the method's name in
    the report's methods paragraph, as "a random forest on the three levels" would.
    """

    name: str
    features: TraceFunction
    estimator: Estimator
    description: str = ""

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not callable(self.features) or not isinstance(self.description, str):
            raise Error("a Method takes a name, a function that gives a trace's features, and an estimator, "
                        "and may take a description as text")
        # Some of scikit-learn's show `predict` only once they are fitted, but their class has it.
        owners = self.estimator, type(self.estimator)
        if isinstance(self.estimator, type) or not all(
                any(hasattr(owner, name) for owner in owners) for name in ("fit", "predict")):
            raise Error(f"the estimator of {self.name!r} must be an object with fit(X, y) and predict(X)")


@dataclass(frozen=True)
class VitalMethod:
    """Your own method for the `quantity` "heart-rate" or "breathing", for `evaluate`.

    `function` is given a recording's `Trace`, and returns a rate per minute for each whole second
    from 0. NaN, or a missing value at the end, declines a second. `description` is as in `Method`.
    """

    name: str
    function: TraceFunction
    quantity: str = "heart-rate"
    description: str = ""

    def __post_init__(self) -> None:
        texts = self.name, self.quantity, self.description
        if not all(isinstance(text, str) for text in texts) or not callable(self.function):
            raise Error("a VitalMethod takes a name, a function that gives a trace's rates, and a quantity's name")
