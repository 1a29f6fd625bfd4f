"""Our heart rate, RMSSD, rhythm, breathing and processor time beside NeuroKit2's, on the real sets.

Usage: vitals.py SMARTPHOX-MEASURE DATA
"""
import json
import resource
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import neurokit2 as nk
import numpy as np
import pandas as pd

import patients

MASIMO_LAG_S = 9
PEER_RATE_HZ = 250  # It times a peak to a sample, so RMSSD needs more samples than a camera has.
ROUNDS = 5


@dataclass
class Clip:
    path: Path
    fps: float | None
    bpm: float
    rmssd_ms: float = np.nan

    def colours(self) -> tuple[Any, Any]:
        table = pd.read_csv(self.path)
        t = np.arange(len(table)) / self.fps if self.fps else table["time"].to_numpy() / 1000
        return t - t[0], table[["R", "G", "B"]].to_numpy()


def short_sets(data: Path) -> dict[str, list[Clip]]:
    but = pd.read_csv(data / "but-ppg" / "reference.csv")
    sets = {
        f"BUT PPG, {label}": [Clip(data / "but-ppg" / row.recording, 30, row.ecg_bpm) for row in rows.itertuples()]
        for label, rows in but.groupby("expert_label")
    }
    nemcova = pd.read_csv(data / "nemcova2020" / "reference.csv")
    sets["Nemcova"] = [Clip(data / "nemcova2020" / row.recording, 34.8, row.pulse) for row in nemcova.itertuples()]
    straps = {path.parent: np.loadtxt(path) for path in sorted(data.glob("welltory/*/RR.txt"))}
    sets["Welltory"] = [Clip(folder / "PPG.csv", None, 60000 / ms.mean(), rmssd(ms)) for folder, ms in straps.items()]
    return sets


def rmssd(intervals_ms: Any) -> float:
    return float(np.sqrt(np.nanmean(np.diff(intervals_ms) ** 2)))


def measure(program: str, *arguments: object) -> str:
    return subprocess.run([program, *map(str, arguments)], check=True, capture_output=True, text=True).stdout


def ours(program: str, clip: Clip) -> tuple[float, ...]:
    """Heart rate, RMSSD and quality."""
    found = json.loads(measure(program, clip.path, "--json", *(["--fps", clip.fps] if clip.fps else [])))
    return tuple(np.array([found["heart_rate_bpm"], found["hrv"]["rmssd_ms"], found["quality"]["score"]], float))


def peer_beats(t: Any, levels: Any, rate_hz: float) -> Any:
    """Times of the peaks, and the interval in ms before each, but for those 30 % off their neighbours."""
    even = np.interp(np.arange(0, t[-1], 1 / rate_hz), t, -levels)
    try:
        cleaned = nk.ppg_clean(even, sampling_rate=rate_hz)
        times = nk.ppg_findpeaks(cleaned, sampling_rate=rate_hz, method="elgendi")["PPG_Peaks"] / rate_hz
    except IndexError:  # It found none.
        times = np.array([])
    intervals = pd.Series(1000 * np.diff(times))
    usual = intervals.rolling(11, center=True, min_periods=1).median()
    return times[1:], intervals.where((intervals / usual - 1).abs() <= 0.3).to_numpy()


def peer_heart_rates(beats: Any, seconds: Any) -> Any:
    """From the intervals of the 10 s around each second."""
    times, ms = beats
    return np.array([60000 / np.nanmean(ms[np.abs(times - ms / 2000 - at) < 5]) for at in seconds])


def peer_breathing(beats: Any, seconds: Any) -> Any:
    """The mean over the minute around each second, from the breathing that it derives from the heart rate."""
    times, ms = beats
    rate_hz = 10
    t = np.arange(0, seconds.max() + 5, 1 / rate_hz)
    sound = ~np.isnan(ms)
    wave = nk.ecg_rsp(np.interp(t, times[sound], 60000 / ms[sound]), sampling_rate=rate_hz)
    rates = nk.rsp_rate(wave, sampling_rate=rate_hz)
    return np.array([rates[np.abs(t - at) < 30].mean() for at in seconds])


def peer(clip: Clip) -> tuple[float, float]:
    """Heart rate and RMSSD, each from the channel and the sign that the reference shows to be best."""
    t, rgb = clip.colours()
    channels = [peer_beats(t, levels, PEER_RATE_HZ)[1] for levels in np.r_[rgb.T, -rgb.T] if abs(levels.mean()) > 1]
    rates = [60000 / np.nanmean(ms) for ms in channels]
    spreads = [rmssd(ms) for ms in channels]
    return nearest(rates, clip.bpm), nearest(spreads, clip.rmssd_ms)


def nearest(values: list[float], reference: float) -> float:
    return min(values, key=lambda value: float(np.nan_to_num(abs(value - reference), nan=np.inf)))


def describe(errors: Any) -> str:
    sizes = np.abs(errors[~np.isnan(errors)])
    answered = f"{len(sizes)} of {len(errors)} answered"
    if len(sizes) == 0:
        return answered
    return (
        f"{answered}, {np.sum(sizes <= 5)} within 5; error: mean {sizes.mean():.2f}, "
        f"median {np.median(sizes):.2f}, largest {sizes.max():.1f}"
    )


def compare_clips(program: str, data: Path) -> None:
    rated = []
    for name, clips in short_sets(data).items():
        truth = np.array([(clip.bpm, clip.rmssd_ms) for clip in clips])
        own = np.array([ours(program, clip) for clip in clips])
        other = np.array([peer(clip) for clip in clips])
        rated.append(np.c_[own[:, 0] - truth[:, 0], own[:, 2]])
        for column, figure in enumerate(["heart rate (bpm)", "RMSSD (ms)"]):
            if not np.isnan(truth[:, column]).all():
                print(f"{name}: {figure}")
                print("  SmartPhOx  " + describe(own[:, column] - truth[:, column]))
                print("  NeuroKit2  " + describe(other[:, column] - truth[:, column]))
    print("The answered recordings of those sets, by quality")
    by_quality(*np.concatenate(rated).T)


def by_quality(errors: Any, quality: Any) -> None:
    for low, high in [(0.9, 1), (0.7, 0.9), (-1, 0.7)]:
        chosen = (quality > low) & (quality <= high) & ~np.isnan(errors)
        print(f"  {max(low, 0):.1f} to {high:.1f}  " + describe(errors[chosen]))


def compare_hoffman(program: str, recordings: list[Path], logs: Path) -> None:
    """Each second's 10 s window against the Masimo's mean over it."""
    with tempfile.TemporaryDirectory() as folder:
        measure(program, *recordings, "--fps", 30, "-o", Path(folder) / "seconds.csv")
        seconds = pd.read_csv(Path(folder) / "seconds.csv")
    rows = []
    for path in recordings:
        own = seconds[seconds.recording == str(path)].set_index("t").iloc[5:-5]
        shown = pd.to_numeric(pd.read_csv(logs / path.name, index_col=False)["Pulse 5"], errors="coerce")
        truth = shown.where(shown > 0).rolling(10, center=True).mean().shift(-MASIMO_LAG_S).reindex(own.index)
        t, rgb = Clip(path, 30, np.nan).colours()
        channels = []
        for levels in np.r_[rgb.T, -rgb.T]:
            channels.append(peer_heart_rates(peer_beats(t, levels, 30), own.index) - truth)
        best = min(channels, key=lambda errors: float(errors.abs().mean()))
        rows.append(np.c_[own.heart_rate_bpm - truth, best, own.quality][truth.notna()])
    own_errors, peer_errors, quality = np.concatenate(rows).T
    print("Hoffman: heart rate (bpm) of each second")
    print("  SmartPhOx  " + describe(own_errors))
    print("  NeuroKit2  " + describe(peer_errors))
    print("Its answered seconds, by quality")
    by_quality(own_errors, quality)


def compare_rhythms(program: str, data: Path) -> None:
    pieces = patients.rhythms(program, data).fillna({"rhythm": "null"})
    print("Rhythm of 10 s, % of pieces: liu2022 (contact sensor) and Hoffman's healthy people. NeuroKit2 has none")
    for name, part in [*pieces.groupby("half"), ("both", pieces)]:
        shares = 100 * pd.crosstab(part.label, part.rhythm, normalize="index")
        for label, row in shares.iterrows():
            cells = ", ".join(f"{rhythm} {share:.1f}" for rhythm, share in row.items())
            print(f"  {name:6}  {label:7}  {cells}, of {np.sum(part.label == label)}")


def compare_intensive_care(program: str, data: Path) -> None:
    seconds, recordings = patients.intensive_care(program, data)
    for index, colours in enumerate(recordings):
        rows = seconds.recording == index
        beats = peer_beats(np.arange(len(colours)) / patients.FPS, colours[:, 0], PEER_RATE_HZ)
        seconds.loc[rows, "peer_heart_rate"] = peer_heart_rates(beats, seconds.t[rows])
        seconds.loc[rows, "peer_breathing"] = peer_breathing(beats, seconds.t[rows])
    for figure, own, title in [
        ("heart_rate", "heart_rate_bpm", "heart rate (bpm) of each second"),
        ("breathing", "breathing_rate_bpm", "breaths a minute, of each minute"),
    ]:
        print(f"bidmc (contact sensor): {title}")
        for name, part in [*seconds.groupby("half"), ("both", seconds)]:
            scored = part.dropna(subset=f"true_{figure}")
            for tool, column in [("SmartPhOx", own), ("NeuroKit2", f"peer_{figure}")]:
                print(f"  {name:6}  {tool}  " + describe((scored[column] - scored[f"true_{figure}"]).to_numpy()))


def race(program: str, recordings: list[Path]) -> None:
    """All of measure, from its start, against the peer's cleaning and peaks of one channel that is in memory."""
    times = []
    for _ in range(ROUNDS):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        measure(program, *recordings, "--fps", 30, "--json", "--jobs", 1)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        greens = [-pd.read_csv(path)["G"].to_numpy() for path in recordings]
        start = time.process_time()
        for green in greens:
            nk.ppg_findpeaks(nk.ppg_clean(green, sampling_rate=30), sampling_rate=30, method="elgendi")
        peer_s = time.process_time() - start
        times.append((after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, peer_s))
    own_s, peer_s = (statistics.median(column) for column in zip(*times))
    print(
        f"Processor time on {len(recordings)} Hoffman recordings: all of measure {own_s:.2f} s, "
        f"the elgendi finder on one channel {peer_s:.2f} s, ratio {own_s / peer_s:.1f}"
    )


def main(program: str, data: Path) -> None:
    warnings.simplefilter("ignore", RuntimeWarning)  # Means of no intervals.
    print(f"NeuroKit2 {nk.__version__} (elgendi), given each recording's best channel and sign by the reference")
    hoffman = data / "hoffman2022" / "data"
    recordings = sorted(hoffman.glob("ppg-csv/*/*.csv"))
    compare_clips(program, data)
    compare_hoffman(program, recordings, hoffman / "gt")
    compare_rhythms(program, data)
    compare_intensive_care(program, data)
    race(program, recordings)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
