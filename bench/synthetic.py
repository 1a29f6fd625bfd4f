"""What the tables of synthetic rhythms and breaths share: a fingertip's beat, its colours, and the scoring."""
import csv
import subprocess
import tempfile
from collections import Counter
from pathlib import Path
from typing import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def beat_shapes(t: Array, beats_s: Array, usual_s: float, random: np.random.Generator) -> Array:
    """A column for each beat: a main wave, its reflection and a tail."""
    since = (t[:, None] - beats_s) / min(1, usual_s / 0.7)
    rise, fall, tail = random.uniform([0.05, 0.06, 0], [0.08, 0.16, 0.35])
    echo, lag, spread = random.uniform([0.1, 0.22, 0.07], [0.5, 0.33, 0.13])
    main = np.exp(-((since / np.where(since < 0, rise, fall)) ** 2) / 2)
    shapes: Array = main + echo * np.exp(-(((since - lag) / spread) ** 2) / 2)
    shapes += tail * np.where(since > 0, np.exp(-abs(since) / 0.4), main)
    return shapes


def filmed(t: Array, wave: Array, noise: float, random: np.random.Generator) -> Array:
    """Rows of time and colour. A wave of 1 moves the colour by about 1.5."""
    drift = np.cumsum(random.normal(0, 0.1 * t[1] ** 0.5, len(t)))
    rgb = np.array([190, 60, 35]) - np.outer(wave + drift, [1.5, 1.3, 0.4]) + random.normal(0, noise, (len(t), 3))
    rows: Array = np.c_[t, rgb]
    return rows


def measure(recordings: Iterable[tuple[Array, float]]) -> list[tuple[dict[str, str], float]]:
    """Each one's row of the summary, with the true rate that it came with."""
    truths = []
    with tempfile.TemporaryDirectory() as folder:
        for index, (rows, truth) in enumerate(recordings):
            truths.append(truth)
            np.savetxt(Path(folder, f"{index}.csv"), rows, fmt="%.4f", delimiter=",", header="t,R,G,B", comments="")
        summary = Path(folder, "summary.csv")
        subprocess.run(["smartphox-measure", folder, "--summary", summary], capture_output=True, check=True)
        found = csv.DictReader(summary.read_text().splitlines())
        return list(zip(sorted(found, key=lambda row: int(Path(row["recording"]).stem)), truths, strict=True))


def print_table(title: str, cells: Sequence[tuple[str, str]], found: Sequence[str], outcomes: Sequence[str]) -> None:
    """Counts each outcome by the row and column of its recording."""
    counts = Counter(zip(cells, found))
    rows, columns = (list(dict.fromkeys(names)) for names in zip(*cells))
    print(f"\n| {title} (synthetic): {' / '.join(outcomes)} | {' | '.join(columns)} |\n|---|{'---|' * len(columns)}")
    for row in rows:
        texts = (" / ".join(str(counts[(row, column), name]) for name in outcomes) for column in columns)
        print(f"| {row} | {' | '.join(texts)} |")
