"""What traces with a video's 169 cells cost."""
import shutil
import statistics
import time
from pathlib import Path

import numpy as np
from scipy import signal

from timing import processor_seconds, run, show


def simulate(study: Path, subjects: int, hands: int, seconds: int) -> Path:
    shutil.rmtree(study, ignore_errors=True)
    size = ["--subjects", subjects, "--hands", hands, "--seconds", seconds]
    run(["smartphox-simulate", "-o", study, "--traces-only", "--grid", "13x13", *size])
    return study


def filter_seconds(study: Path) -> float:
    """Of the band-pass alone, once the cells are in memory."""
    sections = signal.butter(2, [0.7, 3.5], "bandpass", fs=30, output="sos")
    seconds = 0.0
    for path in study.glob("traces/*.npz"):
        with np.load(path) as trace:
            levels = trace["cells"]
        start = time.process_time()
        signal.sosfiltfilt(sections, levels, axis=0)
        seconds += time.process_time() - start
    return seconds


def cells(folder: Path) -> None:
    study = simulate(folder / "cells", 6, 2, 900)
    evaluate = ["smartphox-eval", study, "-o", study / "report"]
    rounds = [(processor_seconds(evaluate), filter_seconds(study)) for _ in range(3)]
    ours, theirs = (statistics.median(column) for column in zip(*rounds))
    shutil.rmtree(study)
    show(
        "Default eval of 12 synthetic traces of 15 minutes and 169 cells, over one SciPy sosfiltfilt (processor time)",
        f"{ours / theirs:.1f} ({ours:.1f} s and {theirs:.1f} s)",
    )


def few_frames(folder: Path) -> None:
    study = simulate(folder / "few", 1, 1, 120)
    run(["smartphox-calibrate", study, "--method", "weighted-cells", "-o", study / "model.json"])
    with np.load(study / "traces" / "synthetic-s01-left.npz") as trace:
        arrays = {name: trace[name] for name in ("t", "rgb", "cells")}
    costs = []
    for gap_s in (0, 40_000):
        np.savez(study / "cut.npz", **{**arrays, "t": arrays["t"] + gap_s * (arrays["t"] >= 60)})
        measure = ["smartphox-measure", study / "cut.npz", "--model", study / "model.json"]
        costs.append((min(processor_seconds(measure) for _ in range(3)), run(measure).megabytes))
    shutil.rmtree(study)
    (whole_s, whole_mb), (gap_time_s, gap_mb) = costs
    show(
        "measure on two minutes of 169 cells with 11 hours missing in the middle, over the same without the gap",
        f"processor time {gap_time_s / whole_s:.1f} ({gap_time_s:.2f} s), memory {gap_mb / whole_mb:.1f} "
        f"({gap_mb:.0f} MB)",
    )


def two_hours(folder: Path) -> None:
    study = simulate(folder / "long", 1, 1, 1800)
    with np.load(study / "traces" / "synthetic-s01-left.npz") as trace:
        arrays = {name: np.concatenate([trace[name]] * 4) for name in ("rgb", "cells")}
    np.savez(study / "long.npz", t=np.arange(len(arrays["rgb"])) / 30, **arrays)
    cells_mb = arrays.pop("cells").nbytes / 1e6
    peak_mb = run(["smartphox-measure", study / "long.npz"]).megabytes
    shutil.rmtree(study)
    show(
        "Peak memory of measure on two hours of 169 cells, over their size",
        f"{peak_mb / cells_mb:.2f} ({peak_mb:.0f} MB)",
    )


def large(folder: Path, subjects: int = 150) -> None:
    """It needs 110 MB of disk for each subject. Each thread holds one trace."""
    study = simulate(folder / "large", subjects, 2, 900)
    cost = run(["smartphox-eval", study, "-o", study / "report", "--jobs", 2])
    shutil.rmtree(study)
    show(
        f"eval of {subjects} synthetic subjects on two threads: two hands, 15 minutes, 169 cells",
        f"{cost.seconds:.0f} s, {cost.megabytes:.0f} MB",
    )
