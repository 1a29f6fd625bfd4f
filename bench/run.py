"""Every speed and memory figure of docs/results.md and bench/README.md. scripts/bench runs it."""
import json
import os
import shutil
import subprocess
import sys
import timeit
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Callable

import numpy as np

import cells
import pairs
import peers
from timing import Command, processor_seconds, race, run, show


def clip(path: Path, size: str, seconds: int, codec: str) -> Path:
    """A red picture with grain, which is what makes a fingertip video costly to decode."""
    if not path.exists():
        partial = path.with_stem("partial")
        run(
            [
                "ffmpeg",
                "-y",
                "-f",
                "lavfi",
                "-i",
                f"color=0xB03018:s={size}:r=30:d={seconds},vignette,noise=alls=9:allf=t",
                *codec.split(),
                partial,
            ]
        )
        partial.rename(path)
    return path


def repeated(video: Path, times: int) -> Path:
    path = video.with_stem(f"{video.stem}-x{times}")
    run(["ffmpeg", "-y", "-stream_loop", times - 1, "-i", video, "-c", "copy", path])
    return path


def extract(video: Path, folder: Path) -> Command:
    return ["smartphox-extract", video, "-o", folder / "traces", "--force"]


def against_ffmpeg(name: str, video: Path, folder: Path) -> None:
    decode = ["ffmpeg", "-noautorotate", "-i", video, "-an", "-f", "null", "-"]
    ours, theirs = race([extract(video, folder), decode], 3)
    with np.load(folder / "traces" / f"{video.stem}.npz") as trace:
        fps = len(trace["t"]) / ours
    show(f"{name}, over ffmpeg", f"{ours / theirs:.2f} ({ours:.2f} s and {theirs:.2f} s; {fps:.0f} frames a second)")


def several(video: Path, folder: Path) -> None:
    clips = folder / "several"
    clips.mkdir(exist_ok=True)
    copies = [shutil.copy(video, clips / f"{k}.mp4") for k in range(4)]
    decode_each = 'for clip; do ffmpeg -nostdin -noautorotate -i "$clip" -an -f null -; done'
    ours, theirs = race([extract(clips, folder), ["sh", "-c", decode_each, "-", *copies]], 3)
    shutil.rmtree(clips)
    show("A folder of four such clips, over ffmpeg", f"{ours / theirs:.2f} ({ours:.2f} s and {theirs:.2f} s)")


def full_hd(folder: Path) -> Path:
    return clip(folder / "1080p.mp4", "1920x1080", 5, "-c:v libx264 -preset veryfast -b:v 17M")


def video(folder: Path) -> None:
    hd = clip(folder / "720p.mp4", "1280x720", 10, "-c:v libx264 -preset veryfast -b:v 12M")
    against_ffmpeg("720p H.264 at 12 Mbit/s", repeated(hd, 3), folder)
    several(repeated(hd, 3), folder)
    against_ffmpeg("1080p H.264 at 19 Mbit/s", repeated(full_hd(folder), 3), folder)
    uhd = clip(folder / "4k.mp4", "3840x2160", 1, "-c:v libx265 -preset ultrafast -pix_fmt yuv420p10le -b:v 45M")
    against_ffmpeg("4K HEVC 10-bit", repeated(uhd, 3), folder)
    real = Path(os.environ.get("SMARTPHOX_TEST_DATA", "")) / "fingertip-videos" / "iphone6s-clipped.mov"
    if not real.exists():
        show(real.name, "skipped: SMARTPHOX_TEST_DATA does not lead to it")
        return
    against_ffmpeg(real.name, real, folder)
    kinds = ["numpy", "cv2.mean"]  # Two ways to take the means. One run of each, since they are slow.
    ours, *loops = race([extract(real, folder), *([sys.executable, peers.__file__, kind, real] for kind in kinds)], 1)
    for kind, seconds in zip(kinds, loops):
        show(f"OpenCV loop with {kind} means on it, over ours", f"{seconds / ours:.1f} ({seconds:.1f} s)")


def memory(folder: Path) -> None:
    videos = [repeated(full_hd(folder), times) for times in (2, 20)]
    peaks = [run(extract(path, folder)).megabytes for path in videos]
    traces = [(folder / "traces" / f"{path.stem}.npz").stat().st_size / 1e6 for path in videos]
    theirs = run(["ffmpeg", "-i", videos[0], "-f", "null", "-"]).megabytes
    show("Peak memory for 1080p", f"{peaks[0]:.0f} MB ({peaks[0] / theirs:.2f} of ffmpeg's)")
    show(
        "Its growth at ten times the length",
        f"{peaks[1] - peaks[0]:.1f} MB; the trace grows {traces[1] - traces[0]:.1f} MB",
    )


def meta_roi(_folder: Path) -> None:
    random = np.random.default_rng(1)
    points = random.choice([2.0, 2.6, 3.1], (169, 1)) + random.normal(size=(169, 6)) * random.uniform(
        0.02, 0.3, (169, 1)
    )
    timed = subprocess.run(
        ["smartphox-bench-meta-roi", "--benchmark_format=json"],
        input=" ".join(map(str, points.flat)),
        capture_output=True,
        text=True,
        check=True,
    )
    times = {one["name"]: one["real_time"] for one in json.loads(timed.stdout)["benchmarks"]}
    for work in ("k-means", "transform"):
        ours, theirs = times[f"our {work}"], times[f"OpenCV's {work}"]
        show(f"OpenCV's {work}, over ours", f"{theirs / ours:.1f} ({theirs:.3f} ms and {ours:.3f} ms)")
    ours = times["search"]
    theirs = 1000 * min(timeit.repeat(lambda: peers.sklearn_meta_roi(points), number=1, repeat=30))
    show("One Meta-ROI search in scikit-learn, over ours", f"{theirs / ours:.1f} ({theirs:.1f} ms and {ours:.2f} ms)")


def evaluate(folder: Path, subjects: int, hands: int, seconds: int) -> tuple[float, float]:
    study = folder / "study"
    run(
        [
            "smartphox-simulate",
            "-o",
            study,
            "--traces-only",
            "--subjects",
            subjects,
            "--hands",
            hands,
            "--seconds",
            seconds,
        ]
    )
    cost = run(["smartphox-eval", study, "-o", study / "report"])
    shutil.rmtree(study)
    return cost.seconds, cost.megabytes


def read_log(folder: Path, rows: int) -> tuple[float, float]:
    path = folder / "log.csv"
    path.write_text("time,spo2,pulse\n" + "".join(f"{row / 60:.3f},{90 + row % 9},72\n" for row in range(rows)))
    cost = run(["smartphox-align", path, "-o", folder / "read.csv"])
    return cost.seconds, cost.megabytes


def measure_table(folder: Path, seconds: int) -> tuple[float, float]:
    t = np.arange(30 * seconds) / 30
    np.save(folder / "colours.npy", np.outer(1 + 0.01 * np.sin(7 * t + np.sin(1.5 * t)), [180, 60, 30]))
    cost = run(["smartphox-measure", folder / "colours.npy", "--fps", 30])
    return cost.seconds, cost.megabytes


def align_table(folder: Path, seconds: int) -> tuple[float, float]:
    rates = 70 + 25 * np.convolve(np.random.default_rng(1).normal(size=seconds), np.ones(20) / 20, "same")
    phase = 2 * np.pi * np.cumsum(np.repeat(rates, 30)) / 60 / 30
    np.save(folder / "colours.npy", np.outer(1 + 0.01 * np.sin(phase), [180, 60, 30]))
    (folder / "log.csv").write_text("time,spo2,pulse\n" + "".join(f"{t},97,{r:.0f}\n" for t, r in enumerate(rates)))
    cost = run(["smartphox-align", folder / "log.csv", folder / "colours.npy", "--fps", 30, "--offset", "auto"])
    return cost.seconds, cost.megabytes


def scaling(folder: Path) -> None:
    for name, small, big in [
        ("eval of 60 synthetic subjects, over 6", evaluate(folder, 6, 1, 180), evaluate(folder, 60, 1, 180)),
        ("A log of 540,000 rows, over 54,000", read_log(folder, 54_000), read_log(folder, 540_000)),
        ("measure on 150 minutes, over 15", measure_table(folder, 900), measure_table(folder, 9000)),
        ("auto alignment of 150 minutes, over 15", align_table(folder, 900), align_table(folder, 9000)),
    ]:
        show(name, f"time {big[0] / small[0]:.1f} ({big[0]:.1f} s), memory {big[1] / small[1]:.1f} ({big[1]:.0f} MB)")


def folds(folder: Path) -> None:
    studies = [folder / str(subjects) for subjects in (40, 400)]
    for study in studies:
        run(["smartphox-simulate", "-o", study, "--traces-only", "--subjects", study.name, "--seconds", 90])
    splits: dict[str, list[str]] = {"leaving one out": [], "with --folds 10": ["--folds", "10"]}
    for name, options in splits.items():
        small, big = (processor_seconds(["smartphox-eval", one, "-o", one / "out", *options]) for one in studies)
        show(f"eval of 400 synthetic subjects over 40, {name} (processor time)", f"{big / small:.1f} ({big:.0f} s)")
    for study in studies:
        shutil.rmtree(study)


def build(folder: Path) -> None:
    """The commands from cold, and those of release 1.2 at the same time, so that a busy minute slows them alike."""
    root = Path(__file__).parents[1]
    shutil.rmtree(folder / "build", ignore_errors=True)
    run(["git", "clone", "--quiet", root, folder / "build" / "release"])
    run(["git", "-C", folder / "build" / "release", "checkout", "--quiet", "5201c21"])
    builds = [
        ["env", f"SMARTPHOX_BUILD={folder / 'build' / name}", source / "scripts/build", "--commands"]
        for name, source in [("ours", root), ("theirs", folder / "build" / "release")]
    ]
    with ProcessPoolExecutor(2) as pool:
        ours, theirs = pool.map(processor_seconds, builds)
    shutil.rmtree(folder / "build")
    show("A cold build of the commands, over release 1.2's (processor time)", f"{ours / theirs:.2f} ({ours:.0f} s)")


def vitals(_folder: Path) -> None:
    """Its peer lives in an environment of its own."""
    subprocess.run([Path(__file__).parents[1] / "scripts" / "compare-vitals"], check=True)


def main() -> None:
    sections: dict[str, Callable[[Path], None]] = {
        "video": video,
        "memory": memory,
        "meta-roi": meta_roi,
        "scaling": scaling,
        "folds": folds,
        "pairs": pairs.pairs,
        "cells": cells.cells,
        "two-hours": cells.two_hours,
        "few-frames": cells.few_frames,
        "vitals": vitals,
        "large": cells.large,
        "build": build,
    }
    folder, names = Path(sys.argv[1]), sys.argv[2:] or list(sections)
    if unknown := set(names) - set(sections):
        raise SystemExit(f"there is no benchmark {unknown.pop()}; choose from {', '.join(sections)}")
    folder.mkdir(parents=True, exist_ok=True)
    print("| Measure | Result |\n|---|---|")
    for name in names:
        sections[name](folder)


if __name__ == "__main__":
    main()
