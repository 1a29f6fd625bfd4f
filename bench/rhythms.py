"""How often the heart rate of a synthetic rhythm is right, withheld or wrong. scripts/rhythms runs it."""
import argparse
import csv
import subprocess
import tempfile
from collections import Counter
from pathlib import Path
from typing import Callable, NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
BEATS = 400
# One round of intervals, as shares of the usual one, given an early beat's share and a count from 2 to 7.
Pattern = Callable[[float, int, np.random.Generator], Sequence[float]]
REGULAR: dict[str, Pattern] = {
    "Steady": lambda early, n, random: [1],
    "Deep breathing": lambda early, n, random: list(1 + (1 - early) / 2 * np.sin(np.arange(BEATS) * 3 / n)),
}
IRREGULAR: dict[str, Pattern] = {
    "Bigeminy": lambda early, n, random: [early, 2 - early],
    "Trigeminy": lambda early, n, random: [1, early, 2 - early],
    "Early beats": lambda early, n, random: [1] * (n + 1) + [early, 2 - early],
    "The same without a pause": lambda early, n, random: [1] * (n + 1) + [early],
    "Runs of three": lambda early, n, random: [1] * n + [early] * 3 + [1.4],
    "Added within an interval": lambda early, n, random: [1] * (n + 1) + [0.48, 0.55],
    "Dropped beats": lambda early, n, random: [1] * n + [2],
    "Fibrillation": lambda early, n, random: list(0.85 * np.exp(random.normal(0, 0.75 * (1 - early), BEATS))),
}
NOISES = (0.03, 0.12, 0.3)  # Of each frame's colour. A beat moves it by about 1.5.


class Truth(NamedTuple):
    kind: str
    noise: float
    bpm: float


def heartbeats(kind: str, random: np.random.Generator) -> tuple[Array, Array, float]:
    """Their times and sizes, and the usual interval."""
    usual_s = 60 / random.uniform(50, 110)
    shares = np.resize((REGULAR | IRREGULAR)[kind](random.uniform(0.6, 0.8), random.integers(2, 8), random), BEATS)
    if kind == "Added within an interval":  # Only a slow heart has the time.
        usual_s = 60 / random.uniform(48, 62)
    intervals_s = np.maximum(0.3, usual_s * shares * random.normal(1, 0.015, BEATS))
    weakest = random.choice([1, 0.7, 0.5, 0.4])
    gradual = kind in ("Deep breathing", "Fibrillation")
    sizes = np.minimum(shares, 1.3) ** 0.7 if gradual else np.where(shares < 1, weakest, 1)
    return np.cumsum(intervals_s) - random.uniform(3, 6), sizes, usual_s


def film(kind: str, noise: float, random: np.random.Generator) -> tuple[Array, float]:
    """Rows of time and colour, and the true rate."""
    beats_s, sizes, usual_s = heartbeats(kind, random)
    t = np.arange(0, random.choice([20, 30, 60]), 1 / random.choice([24, 30, 60]))
    near = beats_s < t[-1] + 1
    since = (t[:, None] - beats_s[near]) / min(1, usual_s / 0.7)
    rise, fall, tail = random.uniform([0.05, 0.06, 0], [0.08, 0.16, 0.35])
    echo, lag, spread = random.uniform([0.1, 0.22, 0.07], [0.5, 0.33, 0.13])
    main = np.exp(-((since / np.where(since < 0, rise, fall)) ** 2) / 2)
    shape = main + echo * np.exp(-(((since - lag) / spread) ** 2) / 2)
    shape += tail * np.where(since > 0, np.exp(-abs(since) / 0.4), main)
    breath = np.sin(2 * np.pi * random.uniform(0.15, 0.35) * t)
    drift = np.cumsum(random.normal(0, 0.1 * t[1] ** 0.5, len(t)))
    wave = shape @ sizes[near] * (1 + 0.1 * breath) + 0.2 * breath + drift
    rgb = np.array([190, 60, 35]) - np.outer(wave, [1.5, 1.3, 0.4]) + random.normal(0, noise, (len(t), 3))
    return np.c_[t, rgb], 60 / np.diff(beats_s[(beats_s > 0.3) & (beats_s < t[-1] - 0.3)]).mean()


def outcome(truth: Truth, row: dict[str, str]) -> str:
    if not row["heart_rate_bpm"]:
        return "withheld"
    if abs(float(row["heart_rate_bpm"]) / truth.bpm - 1) > 0.05:
        return "wrong"
    return "right" if row["rhythm"] != ("irregular" if truth.kind in REGULAR else "regular") else "mislabelled"


def score(seed: int, count: int) -> Counter[tuple[str, float, str]]:
    random = np.random.default_rng(seed)
    truths: dict[str, Truth] = {}
    with tempfile.TemporaryDirectory() as folder:
        for kind, noise in [(kind, noise) for kind in REGULAR | IRREGULAR for noise in NOISES] * count:
            rows, bpm = film(kind, noise, random)
            path = Path(folder, f"{len(truths)}.csv")
            np.savetxt(path, rows, fmt="%.4f", delimiter=",", header="t,R,G,B", comments="")
            truths[path.name] = Truth(kind, noise, bpm)
        summary = Path(folder, "summary.csv")
        subprocess.run(["smartphox-measure", folder, "--summary", summary], capture_output=True, check=True)
        found = {Path(row["recording"]).name: row for row in csv.DictReader(summary.read_text().splitlines())}
    return Counter((truth.kind, truth.noise, outcome(truth, found[name])) for name, truth in truths.items())


def main() -> None:
    parser = argparse.ArgumentParser("scripts/rhythms", description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=100, help="recordings of each rhythm and noise (default: 100)")
    options = parser.parse_args()
    counts = score(options.seed, options.count)
    outcomes = ("withheld", "wrong", "mislabelled")
    print(f"Of {options.count} synthetic recordings each: {' / '.join(outcomes)}. This is no evidence of accuracy.\n")
    print(f"| Rhythm (synthetic) | {' | '.join(f'Noise {noise}' for noise in NOISES)} |\n|---|{'---|' * len(NOISES)}")
    for kind in REGULAR | IRREGULAR:
        cells = (" / ".join(str(counts[kind, noise, name]) for name in outcomes) for noise in NOISES)
        print(f"| {kind} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
