"""How well measure's marks find the seconds whose SpO2 is wrong, on synthetic people. scripts/marks runs it."""
import argparse
import csv
import statistics
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from scenarios import run

METHODS = ("full-frame", "weighted-cells", "multichannel")
FAULTS: dict[str, list[str]] = {
    "none": [],
    "two glitches": ["--glitches", "2"],
    "stray light of 5 levels": ["--stray-light", "5"],
    "stray light of 20 levels": ["--stray-light", "20"],
    "a shoulder at 200": ["--shoulder", "200"],
}
WRONG_POINTS = 3


class Seconds(NamedTuple):
    spo2: NDArray[np.float64]
    marked: NDArray[np.bool_]


def measure(study: Path, model: Path) -> Seconds:
    run("measure", study / "traces", "--model", model, "-o", study / "seconds.csv")
    rows = list(csv.DictReader((study / "seconds.csv").read_text().splitlines()))
    spo2 = [float(row["spo2"] or "nan") for row in rows]
    return Seconds(np.array(spo2), np.array(["unreliable" in row["flags"] for row in rows]))


def shares(sound: Seconds, faulty: Seconds) -> tuple[float, float]:
    """The seconds that stay unmarked, and those that are unmarked and wrong, as shares of the sound ones.

    Wrong is against the same person filmed without the fault, so that the model's own error does not count.
    """
    answered = np.isfinite(sound.spo2)
    unmarked = answered & np.isfinite(faulty.spo2) & ~faulty.marked
    wrong = unmarked & (np.abs(faulty.spo2 - sound.spo2) > WRONG_POINTS)
    return float(100 * unmarked.sum() / answered.sum()), float(100 * wrong.sum() / answered.sum())


def score(folder: Path, seed: int, subjects: int) -> dict[tuple[str, str], tuple[float, float]]:
    common = ["--traces-only", "--grid", "6x6", "--seconds", "150", "--subjects"]
    run("simulate", "-o", folder / "training", "--seed", seed, *common, subjects)
    for fault, options in FAULTS.items():
        run("simulate", "-o", folder / fault, "--seed", 1000 + seed, *options, *common, 12)
    found: dict[tuple[str, str], tuple[float, float]] = {}
    for method in METHODS:
        model = folder / f"{method}.json"
        run("calibrate", folder / "training", "--method", method, "-o", model)
        tables = {fault: measure(folder / fault, model) for fault in FAULTS}
        found |= {(fault, method): shares(tables["none"], table) for fault, table in tables.items()}
    return found


def spread(values: list[float]) -> str:
    return f"{statistics.mean(values):.1f} ({min(values):.1f}-{max(values):.1f})"


def main() -> None:
    parser = argparse.ArgumentParser("scripts/marks", description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3], help="default: 1 to 3")
    parser.add_argument("--subjects", type=int, default=12, help="in the training study; default: 12")
    arguments = parser.parse_args()
    scores = []
    for seed in arguments.seeds:
        with tempfile.TemporaryDirectory() as scratch:
            scores.append(score(Path(scratch), seed, arguments.subjects))
    print("| Fault (synthetic) | Method | Unmarked, % of seconds | Unmarked and over 3 points off, % |")
    print("|---|---|---|---|")
    for fault in FAULTS:
        for method in METHODS:
            columns = [spread([one[fault, method][k] for one in scores]) for k in (0, 1)]
            print(f"| {fault} | `{method}` | {' | '.join(columns)} |")


if __name__ == "__main__":
    main()
