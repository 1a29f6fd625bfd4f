"""The whole recipe of a full-frame model, for a port to a phone. It needs NumPy and SciPy alone.

Usage:  python3 examples/apply_ratio_model.py model.json trace.npz
It gives the numbers of smartphox-measure on a sound trace, and makes none of its checks.
"""
import json
import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import signal

RATE = 30  # Hertz, whatever the camera's.
Floats = NDArray[np.float64]


def resampled(t: Floats, level: Floats) -> Floats:
    """Interpolated; where frames come at over 50 a second, averaged under a triangle."""
    grid = np.arange(int(t[-1] * RATE + 0.5) + 1) / RATE
    even: Floats = np.interp(grid, t, level)
    steps = np.diff(t)[np.minimum(np.searchsorted(t, grid, "right"), len(t) - 1) - 1]
    for i in np.flatnonzero(steps * RATE < 0.6):
        near = slice(*np.searchsorted(t, [grid[i] - 1 / RATE, grid[i] + 1 / RATE]))
        even[i] = np.average(level[near], weights=1 - np.abs(t[near] - grid[i]) * RATE)
    return even


def spo2_by_second(model: dict[str, Any], t: Floats, rgb: Floats) -> Floats:
    if model["method"].split(":")[0] != "full-frame":
        raise ValueError(f"this is the recipe of full-frame, and the model is {model['method']}")
    features, curve, t = model["features"], model["parameters"]["curve"], t - t[0]
    band, half = features["band_hz"], features["window_s"] / 2
    sections = signal.butter(2, band, "bandpass", fs=RATE, output="sos")
    perfusion = np.full((2, int(t[-1] + 1e-6) + 1), np.nan)
    for row, channel in zip(perfusion, features["channels"].split("/")):
        level = resampled(t, rgb[:, ["red", "green", "blue"].index(channel)])
        pulse = signal.sosfiltfilt(sections, level, padlen=int(RATE / band[0]) + 8)
        for second in range(int(np.ceil(half)), int(t[-1] + 0.1 - half) + 1):
            window = slice(int((second - half) * RATE + 0.5), int((second + half) * RATE + 0.5))
            row[second] = pulse[window].std() / level[window].mean()  # AC over DC.
    ratio = perfusion[0] / perfusion[1]

    # The curve is (a + b R) / (c + d R), and goes on in a straight line outside its training.
    (a, b), (c, d) = curve["numerator"], curve["denominator"]
    (low, high), (least, most) = (np.array(curve[key] or [None, None], float)
                                  for key in ("straight_outside", "declines_outside"))
    inside = np.where(ratio < low, low, np.where(ratio > high, high, ratio))
    slope = (b * c - a * d) / np.fmax((c + d * inside) ** 2, (c + d * low) * (c + d * high))
    spo2 = (a + b * inside) / (c + d * inside) + slope * (ratio - inside)
    declined = (ratio < least) | (ratio > most) | (c + d * inside <= 0)
    return np.where(declined, np.nan, np.clip(spo2, *model["spo2_range"]))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    with open(sys.argv[1]) as file, np.load(sys.argv[2]) as trace:
        np.savetxt(sys.stdout, spo2_by_second(json.load(file), trace["t"], trace["rgb"].astype(float)), "%.6f")
