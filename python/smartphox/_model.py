"""A fitted model, and passing one on to the library."""
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

from . import _native
from ._calling import Host, Path
from ._hosting import MethodHost
from ._method import Estimator
from ._native import Error
from ._result import Document


class Model(Document):
    """A calibration for one phone and its settings. The keys of its file are attributes, such as `method`."""

    @property
    def estimator(self) -> Estimator | None:
        """That of your own method, as it was fitted. None for a built-in method."""
        return self._parts["fit"].estimator if "fit" in self._parts else None

    def save(self, path: Path) -> None:
        """Writes the file that ``model=`` and ``--model`` read. A model of your own method is pickled instead."""
        if "fit" in self._parts:
            raise Error("a model's file holds only a built-in method; store a model of your own with pickle")
        if "save" in self._parts:
            self._parts["save"](Host({}), os.fsencode(path))
        else:
            _native.save_model(Host({}), self._parts["json"], os.fsencode(path))


@contextmanager
def using(model: Model | Path | None, host: MethodHost) -> Iterator[None]:
    """Lets the host's call apply the model."""
    if isinstance(model, Model) and "fit" not in model._parts:
        with tempfile.TemporaryDirectory() as folder:
            path = os.path.join(folder, "model.json")
            model.save(path)
            host.settings["model"] = os.fsencode(path)
            yield
        return
    if isinstance(model, Model):
        fit = model._parts["fit"]
        host.own_model = model._parts["json"], host.add_rows(fit.rows), host.add_fit(fit)
    elif isinstance(model, (str, bytes, os.PathLike)):
        host.settings.update(Host({"model": model}).settings)
    elif model is not None:
        raise Error(f"model must be a result of calibrate or a model's file, not a {type(model).__name__}")
    yield
