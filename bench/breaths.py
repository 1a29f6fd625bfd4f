"""How often the rate of synthetic breathing is withheld or wrong, within the measured range and outside it."""
import numpy as np

from synthetic import Array, beat_shapes, filmed, measure, print_table

# The ranges of the breathing and of the heart's rate, per minute, and whether the beats are too few to show it.
RATES: dict[str, tuple[tuple[float, float], tuple[float, float], bool]] = {
    "3 to 6": ((3, 6), (50, 110), False),
    "8 to 35": ((8, 35), (50, 110), False),
    "8 to 35, over half the heart rate": ((8, 35), (45, 70), True),
    "38 to 60": ((38, 60), (80, 140), False),
    "38 to 60, over half the heart rate": ((38, 60), (50, 110), True),
    "60 to 80, over half the heart rate": ((60, 80), (50, 110), True),
}
FORMS = ("Beats, each of one size", "Beats that swell", "Three harmonics", "A sine")


def wandering(t: Array, per_minute: float, share: float, random: np.random.Generator) -> Array:
    """A rate in Hz that strays slowly by up to this share."""
    waves = np.sin(np.outer(t, 2 * np.pi / random.uniform(20, 90, 3)) + random.uniform(0, 2 * np.pi, 3))
    rate_hz: Array = per_minute / 60 * (1 + random.uniform(0, share) * waves.mean(axis=1))
    return rate_hz


def film(rates: str, form: str, random: np.random.Generator) -> tuple[Array, float]:
    """Rows of time and colour, and the true breathing rate."""
    breaths, hearts, too_few = RATES[rates]
    while True:
        per_minute, bpm = random.uniform(*breaths), random.uniform(*hearts)
        if (per_minute > bpm / 2) == too_few:
            break
    t = np.arange(0, random.choice([45, 60, 90]), 1 / random.choice([24, 30, 60]))
    breath = 2 * np.pi * np.cumsum(wandering(t, per_minute, 0.08, random)) * t[1]
    overtone = random.uniform(0, 0.25)
    size, pace, level = (
        random.uniform(*depths) * (np.sin(breath + lag) + overtone * np.sin(2 * (breath + lag)))
        for depths, lag in zip([(0.05, 0.25), (0.02, 0.08), (0.05, 0.4)], random.uniform(0, 2 * np.pi, 3))
    )
    cycles = np.cumsum(wandering(t, bpm, 0.06, random) * (1 + pace)) * t[1]
    if form.startswith("Beats"):
        beats_s = np.interp(np.arange(1, cycles[-1]), cycles, t)
        shapes = beat_shapes(t, beats_s + random.normal(0, 0.005, len(beats_s)), 60 / bpm, random)
        wave = shapes @ (1 + np.interp(beats_s, t, size)) if form == FORMS[0] else shapes.sum(axis=1) * (1 + size)
    else:
        depths = [0.5, 0, 0] if form == "A sine" else random.uniform([0.5, 0.1, 0], [0.5, 0.25, 0.1])
        wave = np.sin(2 * np.pi * np.outer(cycles, [1, 2, 3])) @ depths * (1 + size)
    # Without a change of level, beats of one size each are the very same at the rate and at its alias.
    moves = form == FORMS[0] or random.random() < 0.7
    return filmed(t, wave + moves * level, random.choice([0.03, 0.12]), random), per_minute


def outcome(row: dict[str, str], per_minute: float) -> str:
    if not row["breathing_rate_bpm"]:
        return "withheld"
    return "wrong" if abs(float(row["breathing_rate_bpm"]) - per_minute) > 2 else "right"


def score(count: int, random: np.random.Generator) -> None:
    cells = [(rates, form) for rates in RATES for form in FORMS] * count
    found = [outcome(*pair) for pair in measure(film(*cell, random) for cell in cells)]
    print_table("Breaths a minute", cells, found, ("withheld", "wrong"))
