"""How often synthetic heart and breathing rates are withheld or wrong. scripts/rhythms runs it."""
import argparse
from typing import Callable, Sequence

import numpy as np

import breaths
from synthetic import Array, beat_shapes, filmed, measure, print_table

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
    pulse = beat_shapes(t, beats_s[near], usual_s, random) @ sizes[near]
    breath = np.sin(2 * np.pi * random.uniform(0.15, 0.35) * t)
    rows = filmed(t, pulse * (1 + 0.1 * breath) + 0.2 * breath, noise, random)
    return rows, 60 / np.diff(beats_s[(beats_s > 0.3) & (beats_s < t[-1] - 0.3)]).mean()


def outcome(kind: str, row: dict[str, str], bpm: float) -> str:
    if not row["heart_rate_bpm"]:
        return "withheld"
    if abs(float(row["heart_rate_bpm"]) / bpm - 1) > 0.05:
        return "wrong"
    return "right" if row["rhythm"] != ("irregular" if kind in REGULAR else "regular") else "mislabelled"


def score(count: int, random: np.random.Generator) -> None:
    cases = [(kind, noise) for kind in REGULAR | IRREGULAR for noise in NOISES] * count
    measured = measure(film(*case, random) for case in cases)
    found = [outcome(kind, *pair) for (kind, _), pair in zip(cases, measured)]
    cells = [(kind, f"Noise {noise}") for kind, noise in cases]
    print_table("Rhythm", cells, found, ("withheld", "wrong", "mislabelled"))


def main() -> None:
    parser = argparse.ArgumentParser("scripts/rhythms", description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=100, help="recordings for each cell (default: 100)")
    options = parser.parse_args()
    print(f"Each cell has {options.count} synthetic recordings. This is no evidence of accuracy.")
    for table in (score, breaths.score):
        table(options.count, np.random.default_rng(options.seed))


if __name__ == "__main__":
    main()
