"""scripts/hoffman --videos, on made-up videos and tables in the layout of the real ones."""
import json
import os
import shutil

import numpy as np
import pandas as pd
import pytest

from toolkit import BIN, ROOT, ffmpeg, shell

pytestmark = pytest.mark.heavy
SECONDS = 16
STUDY = pd.read_csv(ROOT / "data" / "hoffman2022" / "study.csv")


def film(video, table, number):
    """A BT.709 video, and the means that a decoder gives which takes it for BT.601, as OpenCV does."""
    t = np.arange(30 * SECONDS)[:, None, None, None] / 30
    pulse = np.sin(2 * np.pi * (1 + number / 15) * t) * np.array([0.015, 0.04, 0.03])
    grain = np.random.default_rng(number).normal(0, 2, (52, 64, 3))
    frames = (np.array([190, 70, 40]) * (1 + pulse) + grain).round().astype(np.uint8)
    raw = "-f rawvideo -pix_fmt rgb24 -s 64x52 -r 30 -i - -vf scale=out_color_matrix=bt709 -colorspace bt709"
    ffmpeg(*raw.split(), "-pix_fmt", "yuv420p", "-preset", "ultrafast", "-qp", 10, video, data=frames.tobytes())
    seen = ffmpeg("-i", video, *"-vf scale=in_color_matrix=bt601 -pix_fmt rgb24 -f rawvideo -".split())
    means = np.frombuffer(seen, np.uint8).reshape(len(t), -1, 3).sum(axis=1, dtype=np.uint32) / (52 * 64)
    assert abs(means[:, 0].mean() - 190) > 6
    pd.DataFrame(means, columns=list("RGB")).to_csv(table, index=False)


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hoffman")
    for number, row in STUDY.iterrows():
        video = folder / "my videos" / "raw" / row.hand.title() / f"{row.subject}-14871000019.mp4"
        table, log = (folder / name for name in (row.recording, row.reference))
        for path in (video, table, log):
            path.parent.mkdir(parents=True, exist_ok=True)
        film(video, table, number)
        columns = {"Time": [f"10:00:{s:02}" for s in range(SECONDS)], "SpO2 5": 99 - number // 2 - np.arange(SECONDS)}
        columns |= {"Pulse 5": 60 + 4 * number, **{f"other {i}": 12 for i in range(45)}}
        pd.DataFrame(columns).to_csv(log, index=False)
    return folder


def hoffman(archive, work, videos, *options, status=0):
    places = {"HOFFMAN_URL": archive / "repository", "HOFFMAN_DIR": work, "SMARTPHOX_BIN": BIN}
    environment = {**os.environ, **{name: str(path) for name, path in places.items()}}
    return shell(ROOT / "scripts" / "hoffman", "--videos", videos, *options, env=environment, status=status).stderr


def test_every_method_runs_on_videos_that_match_their_tables(archive, tmp_path):
    assert hoffman(archive, tmp_path, archive / "my videos", "--epochs", 1).count("matches its table") == 12
    report = json.loads((tmp_path / "report-videos" / "report.json").read_text())
    assert {"meta-roi", "weighted-cells", "central", "scully", "cnn"} <= report["methods"].keys()
    assert report["methods"]["meta-roi"]["coverage"] == 1 and not report["skipped"]
    assert len(list((archive / "my videos").rglob("*.*"))) == 12


def test_a_wrong_short_or_absent_video_is_named_and_nothing_is_scored(archive, tmp_path):
    videos = shutil.copytree(archive / "my videos" / "raw", tmp_path / "raw")
    left, right = (sorted((videos / hand).iterdir()) for hand in ("Left", "Right"))
    shutil.copy(right[0], left[0])
    ffmpeg("-i", archive / "my videos" / "raw" / "Left" / left[1].name, "-t", 12, "-c", "copy", left[1])
    errors = [line for line in hoffman(archive, tmp_path, videos, status=1).splitlines() if line.startswith("error")]
    assert len(errors) == 2 and "Left/100001" in errors[0] and "correlate" in errors[0]
    assert "Left/100002" in errors[1] and "frames" in errors[1]
    right[5].unlink()
    assert "raw/Right needs one MP4 with 100006" in hoffman(archive, tmp_path, videos, status=1)
    assert "not a folder" in hoffman(archive, tmp_path, tmp_path / "raw.zip", status=2)
    assert not (tmp_path / "report-videos").exists()
