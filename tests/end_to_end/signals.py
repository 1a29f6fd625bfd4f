"""Synthetic colour means with known rates, made without the toolkit's own simulator."""
import numpy as np
from scipy.signal import lfilter


def pulse(t, bpm, harmonics=(1, 0.4, 0.15)):
    phase = 2 * np.pi * bpm / 60 * t
    return sum(depth * np.sin((k + 1) * phase) for k, depth in enumerate(harmonics))


def from_beats(t, beats):
    since = t[:, None] - np.asarray(beats)[None, :]
    return 2 * np.exp(-((since / np.where(since < 0, 0.07, 0.2)) ** 2) / 2).sum(axis=1)


def colours(wave, noise=0.02, seed=0):
    random = np.random.default_rng(seed)
    return [180, 60, 30] * (1 - np.outer(wave, [0.005, 0.012, 0.008])) + random.normal(0, noise, (len(wave), 3))


def seconds(duration, fps=30):
    return np.arange(round(duration * fps)) / fps


def save(path, t, rgb):
    np.savetxt(path, np.c_[t, np.clip(rgb, 0, 255)], fmt="%.6f", delimiter=",", header="t,R,G,B", comments="")
    return path


def rhythm(kind, bpm, duration, seed=0):
    """Times and sizes of the beats. They vary by a sinus node's 1.5 % on top of the kind's own pattern."""
    random = np.random.default_rng(seed)
    patterns = {
        "steady": [1],
        "bigeminy": [0.7, 1.3],
        "mild bigeminy": [0.82, 1.18],
        "trigeminy": [1, 0.7, 1.3],
        "early beats": [1] * 8 + [0.65, 1.35],
        "early beats without a pause": [1] * 7 + [0.7],
        "early beats within an interval": [1] * 5 + [0.48, 0.55],
        "early beats in runs": [1] * 5 + [0.7] * 3 + [1.3],
        "dropped beats": [1, 1, 1, 2],
        "fibrillation": np.exp(random.normal(0, 0.22, 997)),
        "deep breathing": 1 + 0.18 * np.sin(2 * np.pi * np.arange(997) * 6 / bpm),
        "quick deep breathing": 1 + 0.14 * np.sin(2 * np.pi * np.arange(997) / 4.3),
    }
    shares = np.resize(patterns[kind], 997)
    beats = np.cumsum(60 / bpm * shares * random.normal(1, 0.015, 997))
    return beats[beats < duration], np.minimum(shares, 1.1)[beats < duration]


def fingertip(t, beats, sizes=1, bpm=60):
    """A systolic wave and its reflection for each beat, squeezed to fit a fast heart."""
    since = (t[:, None] - np.asarray(beats)[None, :]) * max(1, bpm / 85)
    waves = np.exp(-((since / np.where(since < 0, 0.06, 0.09)) ** 2) / 2) + 0.35 * np.exp(-((since - 0.3) ** 2) / 0.03)
    return 2 * (waves * sizes).sum(axis=1)


def auto_exposed(rgb, settling_s=1):
    """At 30 fps, with one gain that holds the opening brightness."""
    brightness = rgb @ [0.299, 0.587, 0.114]
    kept = np.exp(-1 / (30 * settling_s))
    metered = brightness[0] + lfilter([1 - kept], [1, -kept], brightness - brightness[0])
    return rgb * (brightness[0] / metered)[:, None]
