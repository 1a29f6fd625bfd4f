"""Rhythm, heart rate and breathing against people's labels, on the sets liu2022 and bidmc.

Both are from contact sensors. Each pulse is resampled to 30 Hz and written as a camera's red channel.
"""
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Sequence

import numpy as np
import pandas as pd
from scipy.signal import resample_poly

FPS = 30
LIU_HZ = 100
BIDMC_HZ = 125
MINUTES = 8
ANNOTATORS_AGREE_WITHIN = 2  # Breaths a minute.


def as_colours(pulse: Any, rate_hz: int) -> Any:
    frames = resample_poly(pulse.astype(float), FPS, rate_hz, padtype="line")
    return np.outer(180 - 2 * frames / np.ptp(frames), [1, 0, 0])


def measured(program: object, recordings: Sequence[Any], option: str) -> Any:
    """The table that measure writes for this option. Its `recording` is an index into the recordings."""
    with tempfile.TemporaryDirectory() as folder:
        for index, colours in enumerate(recordings):
            np.save(Path(folder, f"{index}.npy"), colours)
        path = Path(folder, "table.csv")
        subprocess.run([str(program), folder, "--fps", str(FPS), option, path], capture_output=True, check=True)
        table = pd.read_csv(path)
    return table.assign(recording=[int(Path(name).stem) for name in table.recording])


def half(index: int) -> str:
    """Patients take turns in the order of their files. Set thresholds on the first half only."""
    return ("first", "second")[index % 2]


def rhythms(program: object, data: Path) -> Any:
    """A row for each piece of 10 s, with its `label` and its `rhythm`. Hoffman's are labelled `healthy`."""
    pieces = []
    for index, path in enumerate(sorted(data.glob("liu2022/*.npz"))):
        with np.load(path) as patient:
            for pulse, label in zip(patient["pulse"], patient["rhythm"]):
                pieces.append((half(index), label, as_colours(pulse, LIU_HZ)))
    for path in sorted(data.glob("hoffman2022/data/ppg-csv/*/*.csv")):
        colours = pd.read_csv(path)[["R", "G", "B"]].to_numpy()
        for end in range(10 * FPS, len(colours) + 1, 10 * FPS):
            pieces.append((half(int(path.stem) - 1), "healthy", colours[end - 10 * FPS : end]))
    halves, labels, recordings = zip(*pieces)
    found = measured(program, recordings, "--summary").set_index("recording")
    return pd.DataFrame({"half": halves, "label": labels}).assign(rhythm=found.rhythm)


def marked_rate(record: Any, minute: int) -> float:
    """The mean of the two annotators' breathing rates, or NaN if they disagree."""
    marks = (record[name] for name in ("breaths_1_s", "breaths_2_s"))
    intervals = [np.diff(times[times // 60 == minute]) for times in marks]
    first, second = (60 / gaps.mean() if len(gaps) else np.nan for gaps in intervals)
    return float((first + second) / 2) if abs(first - second) <= ANNOTATORS_AGREE_WITHIN else np.nan


def intensive_care(program: object, data: Path) -> tuple[Any, list[Any]]:
    """A row for each second, with measure's rates and the true ones; and the recordings' colours.

    `true_heart_rate` is the monitor's, wherever a window fits. `true_breathing` is in the middle of each minute.
    """
    truths, recordings = [], []
    for index, path in enumerate(sorted(data.glob("bidmc/*.npz"))):
        with np.load(path) as record:
            recordings.append(as_colours(record["pulse"], BIDMC_HZ))
            monitor = pd.Series(record["monitor_bpm"], dtype=float).iloc[5:-5]
            breathing = {60 * minute + 30: marked_rate(record, minute) for minute in range(MINUTES)}
        truth = pd.DataFrame({"true_heart_rate": monitor.where(monitor > 0), "true_breathing": pd.Series(breathing)})
        truths.append(truth.assign(recording=index, half=half(index), t=truth.index))
    return pd.concat(truths).merge(measured(program, recordings, "-o"), on=["recording", "t"]), recordings
