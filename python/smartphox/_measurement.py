"""What can be said of one recording without a reference."""
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Floats, view
from ._calling import Path
from ._help import takes_options_of
from ._hosting import MethodHost
from ._model import Model, using
from ._recording import Trace, source_of
from ._result import Page


class Measurement(Page):
    """The keys of ``smartphox-measure --json`` are its attributes. What could not be measured is None."""

    heart_rate_bpm: float | None
    breathing_rate_bpm: float | None
    rhythm: str | None
    ratio: float | None
    spo2: float | None
    spo2_min: float | None
    capture: dict[str, Any]
    warnings: list[str]

    def __init__(self, parts: dict[str, Any]) -> None:
        super().__init__(parts)
        self.rmssd_ms: float | None = parts["rmssd_ms"]
        self.sdnn_ms: float | None = parts["sdnn_ms"]
        self.spo2_doubts: list[str] = parts["spo2_doubts"]
        """Why the model does not fit this recording. If there is any, do not rely on the SpO2."""
        self.beats_s: Floats = view(parts["beats_s"])
        self.heart_rate_by_second: Floats = view(parts["heart_rate_by_second"])
        self.spo2_by_second: Floats = view(parts["spo2_by_second"])
        self.unreliable_by_second: NDArray[np.bool_] = np.array(parts["unreliable_by_second"], dtype=bool)
        """Whether that second's SpO2 is in doubt. ``spo2`` and ``spo2_min`` leave such seconds out."""


@takes_options_of("measure")
def measure(recording: Trace | Path, model: Model | Path | None = None, **options: Any) -> Measurement:
    """Measures heart rate, HRV, breathing and quality, and SpO2 with a model, as smartphox-measure does."""
    host = MethodHost(options)
    with using(model, host):
        return Measurement(_native.measure(host, source_of(recording)))
