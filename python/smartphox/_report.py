"""The result of evaluate."""
import os
import zlib
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import view
from ._calling import Host, Path
from ._result import Page


class Report(Page):
    """The keys of report.json are its attributes: read ``verdict["status"]`` before any figure in `methods`."""

    verdict: dict[str, Any]
    methods: dict[str, dict[str, Any]]

    @property
    def estimators(self) -> dict[str, dict[str, Any]]:
        """For each of your own methods, the estimator of each fold, which was fitted without that fold."""
        return dict(self._parts["estimators"])

    @cached_property
    def predictions(self) -> dict[str, NDArray[Any]]:
        """The columns of predictions.csv, or for a heart-rate study those of predictions-vitals.csv."""
        if "columns" in self._parts:
            return dict(self._parts["columns"])
        blocks = self._parts["predictions"]()
        counts = [len(block["subject"]) for block in blocks]

        def repeated(texts: list[str]) -> NDArray[Any]:
            return np.repeat(np.array(texts, dtype=object), counts)

        def joined(name: str) -> NDArray[Any]:
            return np.array([text for block in blocks for text in block[name]], dtype=object)

        columns = {"method": repeated([block["method"] for block in blocks])}
        for name in ("subject", "recording"):
            columns[name] = joined(name)
        for name in ("t", "reference", "estimate", "lower", "upper"):
            columns[name] = np.concatenate([view(block[name]) for block in blocks])
        columns["data"] = repeated(["synthetic" if self.synthetic else ""] * len(blocks))
        if self.methods:
            columns["unreliable"] = joined("unreliable")
        else:
            columns["quantity"] = repeated([block["quantity"] for block in blocks])
        columns["fold"] = joined("fold")
        return columns

    def save(self, folder: Path) -> None:
        """Writes every file of the report."""
        if "save" in self._parts:
            self._parts["save"](Host({}), os.fsencode(folder))
        else:
            files = {name: zlib.decompress(packed) for name, packed in self._parts["files"].items()}
            _native.save_report(Host({}), files, self.synthetic, os.fsencode(folder))

    def _portable(self) -> dict[str, Any]:
        # The library's results cannot leave the process, so everything is drawn from them now.
        if "save" not in self._parts:
            return self._parts
        files = {name: zlib.compress(content, 1) for name, content in self._parts["files"](Host({})).items()}
        return {**super()._portable(), "columns": self.predictions, "files": files}
