"""Slow motion and time-lapse: the true rate where it is known, and no rates where it is not."""
import json
import shutil
import struct

import numpy as np
import pytest

from toolkit import extract, ffmpeg, run


def film(video, *tags, filmed=30, stamped=30, seconds=0.5, sound=False):
    """A pulse of 72 bpm."""
    t = np.arange(round(filmed * seconds)) / filmed
    levels = np.array([180, 60, 40]) * (1 + 0.02 * np.sin(2 * np.pi * 1.2 * t))[:, None]
    frames = levels[:, None, None] + np.random.default_rng(1).random((32, 32, 1))
    ffmpeg(
        *("-f", "rawvideo", "-pix_fmt", "rgb24", "-s", "32x32", "-r", stamped, "-i", "-"),
        *(["-f", "lavfi", "-i", "sine=d=1"] if sound else []),
        *("-c:v", "libx264", "-preset", "ultrafast", "-qp", 4, "-movflags", "use_metadata_tags"),
        *(word for tag in tags for word in ("-metadata", tag)),
        video,
        data=frames.astype(np.uint8).tobytes(),
    )
    return video


def box(kind, content):
    return struct.pack(">I", 8 + len(content)) + kind + content


def with_sef(video, kind):
    directory = b"SEFH" + struct.pack("<2I2H2I", 106, 1, 0, kind, 0, 0)
    video.write_bytes(video.read_bytes() + box(b"sefd", directory + struct.pack("<I", len(directory)) + b"SEFT"))
    return video


def with_smta(video, mode, fps=None):
    boxes = box(b"saut", bytes([0, 0, 0, 0, 1, 4, 0, mode]))
    boxes += box(b"srfr", struct.pack(">I", fps << 16)) if fps else b""
    smta, content = box(b"smta", bytes(4) + boxes), bytearray(video.read_bytes())
    for parent in (b"moov", b"udta"):  # Both end with the file.
        at = content.rindex(parent) - 4
        struct.pack_into(">I", content, at, len(content) - at + len(smta))
    video.write_bytes(content + smta)
    return video


def expect_rate(trace, fps):
    np.testing.assert_allclose(trace["t"], np.arange(len(trace["t"])) / fps, rtol=2e-3, atol=0.02 / fps)
    assert trace["meta"]["capture"]["false_time"] is None


@pytest.mark.parametrize("name", ["a.mp4", "a.mkv"])
@pytest.mark.parametrize(
    "filmed, stamped, kind",
    [(240, 30, "slow motion"), (60, 30, "slow motion"), (120, 24, "slow motion"), (10, 30, "time-lapse")],
)
def test_androids_rate_is_used_and_named(tmp_path, name, filmed, stamped, kind):
    trace = extract(film(tmp_path / name, f"com.android.capture.fps={filmed}", stamped=stamped))
    expect_rate(trace, filmed)
    assert f"{kind}: its time is false at {stamped} fps, so the true rate of {filmed} fps is used" in trace["log"]


def test_a_real_android_slow_motion(data, tmp_path):
    trace = extract(data / "phone-formats" / "android-slow-motion.mp4", "-o", tmp_path)
    np.testing.assert_allclose(np.diff(trace["t"][1:]), 1 / 240, rtol=1e-3)


@pytest.mark.parametrize("mode, stated, fps", [(12, None, 240), (13, None, 120), (21, 480, 480)])
def test_samsungs_rate_is_used(tmp_path, mode, stated, fps):
    expect_rate(extract(with_sef(with_smta(film(tmp_path / "a.mp4"), mode, stated), 0x890)), fps)


@pytest.mark.parametrize(
    "make, fps",
    [
        (lambda path: film(path), 30),
        (lambda path: film(path, "com.android.capture.fps=30", stamped=15), 15),
        (lambda path: film(path, "com.android.capture.fps=240", stamped=240), 240),
        (lambda path: film(path, "com.android.capture.fps=0"), 30),
        (lambda path: with_sef(with_smta(film(path), 0), 0xA01), 30),
    ],
)
def test_an_ordinary_video_keeps_its_times_whatever_fps_says(tmp_path, make, fps):
    trace = extract(make(tmp_path / "a.mp4"), "--fps", 100)
    expect_rate(trace, fps)
    assert trace["meta"]["capture"]["warnings"] == []
    assert "up to date" in extract(tmp_path / "a.mp4")["log"]


def test_a_camera_that_fell_behind_is_believed_until_the_user_says_otherwise(tmp_path):
    video = film(tmp_path / "a.mp4", "com.android.capture.fps=60", sound=True)
    trace = extract(video)
    expect_rate(trace, 30)
    assert "give --true-fps 60" in trace["log"]
    trace = extract(video, "--true-fps", 60)
    expect_rate(trace, 60)
    assert "give --true-fps" not in trace["log"]


@pytest.mark.parametrize(
    "make",
    [
        lambda path: with_sef(film(path), 0x890),
        lambda path: with_sef(film(path), 0xB00),
        lambda path: with_smta(film(path), 9),
        lambda path: film(path, "com.apple.photos.captureMode=Time-lapse"),
    ],
)
def test_without_a_rate_the_time_is_false_until_it_is_given(tmp_path, make):
    video = make(tmp_path / "a.mp4")
    trace = extract(video)
    assert "time is false" in trace["log"] and "--fps" in trace["meta"]["capture"]["false_time"]
    for fps in (120, 12):
        expect_rate(extract(video, "--fps", fps), fps)
    assert "up to date" in extract(video, "--fps", 12)["log"]
    assert extract(video)["meta"]["capture"]["false_time"]


def heart_rate(*arguments):
    return json.loads(run("measure", *arguments, "--json").stdout)["heart_rate_bpm"]


def test_the_remedies_give_the_true_pulse(tmp_path):
    plain = film(tmp_path / "plain.mp4", filmed=120, seconds=15)
    assert heart_rate(plain, "--true-fps", 120) == pytest.approx(72, abs=0.5)
    video = with_sef(shutil.copy(plain, tmp_path / "a.mp4"), 0xB00)
    extract(video)
    for recording in (video, tmp_path / "traces" / "a.npz"):
        assert heart_rate(recording) is None
        assert heart_rate(recording, "--fps", 120) == pytest.approx(72, abs=0.5)


def test_a_studys_fps_column_serves_marked_videos_only(video_study, tmp_path):
    study = shutil.copytree(video_study, tmp_path / "study", ignore=shutil.ignore_patterns("traces"))
    marked = study / "videos" / "synthetic-s01-left.mp4"
    ffmpeg("-itsscale", 4, "-i", video_study / "videos" / marked.name, "-c", "copy", marked)
    with_sef(marked, 0x890)
    header, *rows = (study / "study.csv").read_text().splitlines()
    rates = [f"{row},{30 if marked.name in row else 99}" for row in rows]
    (study / "study.csv").write_text("\n".join([header + ",fps", *rates]))
    for step in (["extract"], ["calibrate", "-o", tmp_path / "model.json", "--method", "mean"]):
        log = run(step[0], study, *step[1:]).stderr
        for stored in (study / "videos" / "traces").iterdir():
            assert np.load(stored)["t"][-1] == pytest.approx(36 - 1 / 30, abs=1e-3)
    assert "extracting" not in log
    shutil.rmtree(study / "videos" / "traces")
    assert "true rate of 30 fps" in run("calibrate", study, "-o", tmp_path / "again.json", "--method", "mean").stderr
