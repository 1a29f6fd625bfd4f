"""What extract does with bad, stale and many files."""
import json
import os

import numpy as np
import pytest

import signals
from toolkit import error, extract, pattern, run


@pytest.mark.parametrize(
    "name, options, cause",
    [
        ("a.mp4", [], "cut off before its index"),
        ("a.mp4", ["-movflags", "faststart"], "truncated"),
        ("a.mkv", [], "truncated"),
        ("a.avi", [], "truncated"),
    ],
)
def test_a_cut_file_is_an_error(tmp_path, name, options, cause):
    video = pattern(tmp_path / name, *options, seconds=3)
    os.truncate(video, video.stat().st_size * 2 // 3)
    message = error("extract", video)
    assert name in message and cause in message and not (tmp_path / "traces").exists()
    if cause == "truncated":
        assert 30 < len(extract(video, "--allow-truncated")["t"]) < 90
        assert cause in error("extract", video)


def test_a_batch_finishes_the_good_files(tmp_path):
    (tmp_path / "sub").mkdir()
    for name in ("a.mp4", "sub/a.mp4"):
        pattern(tmp_path / name)
    (tmp_path / "empty.mp4").touch()
    (tmp_path / "text.mov").write_text("no video\n" * 99)
    log = run("extract", tmp_path, "-o", tmp_path / "out", "--csv", status=1).stderr
    assert "empty.mp4: the file is empty" in log and "text.mov: is not a readable video" in log and "2 of 4" in log
    for stem in ("a", "sub/a"):
        table = np.genfromtxt(tmp_path / "out" / f"{stem}.csv", delimiter=",", names=True)
        np.testing.assert_allclose(table["G"], np.load(tmp_path / "out" / f"{stem}.npz")["rgb"][:, 1], atol=1e-6)
    assert "would share the trace" in error(
        "extract", tmp_path / "a.mp4", tmp_path / "sub/a.mp4", "-o", tmp_path / "out"
    )


@pytest.mark.parametrize("codec", ["libx264", "libx265", "mpeg4"])
def test_damage_keeps_only_good_frames_whatever_the_threads(tmp_path, codec):
    video = pattern(
        tmp_path / "a.mp4", "-c:v", codec, "-g", 15, "-b:v", "600k", "-x265-params", "log-level=0:open-gop=0", seconds=4
    )
    clean = extract(video)
    content = bytearray(video.read_bytes())
    content[len(content) // 2 : len(content) // 2 + 6000] = np.random.default_rng(1).bytes(6000)
    video.write_bytes(content)
    one, many = (extract(video, "--force", "--jobs", jobs) for jobs in (1, 4))
    assert "damaged" in one["log"] and 75 <= len(one["t"]) < 120
    np.testing.assert_array_equal(one["rgb"], many["rgb"])
    np.testing.assert_array_equal(one["rgb"], clean["rgb"][np.round(one["t"] * 30).astype(int)])


def test_libav_opens_nothing_but_the_file(tmp_path):
    pattern(tmp_path / "real.mp4")
    (tmp_path / "list.mp4").write_text("ffconcat version 1.0\nfile real.mp4\n")
    (tmp_path / "hls.mp4").write_text("#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nreal.mp4\n#EXT-X-ENDLIST\n")
    for name in ("list.mp4", "hls.mp4", "file:real.mp4", "concat:real.mp4|real.mp4"):
        assert name in error("extract", name, cwd=tmp_path)
    pattern(tmp_path / "pipe:0.mp4")
    assert run("extract", "pipe:0.mp4", cwd=tmp_path).stdout == "traces/pipe:0.npz\n"


def test_only_a_stale_trace_is_made_again(tmp_path):
    video = pattern(tmp_path / "a.mp4")
    assert "up to date" not in extract(video)["log"]
    video.touch()
    assert "up to date" in extract(video)["log"]
    assert extract(video, "--cell", "44x36")["cells"].shape[1:3] == (4, 4)
    assert len(extract(pattern(video, seconds=2), "--cell", "44x36")["t"]) == 60
    stored = tmp_path / "traces" / "a.npz"
    stored.write_bytes(stored.read_bytes()[:900] + b"????" + stored.read_bytes()[904:])
    assert "made again" in extract(video, "--cell", "44x36")["log"]


def test_colour_tables_and_arrays_are_recordings(tmp_path):
    t = signals.seconds(2)
    rgb = signals.colours(signals.pulse(t, 70))
    np.save(tmp_path / "a.npy", np.asfortranarray(rgb.astype(">f8")))
    np.savetxt(
        tmp_path / "b.csv", np.c_[rgb[:, ::-1], 1000 * t + 5], delimiter=";", header="Blue;Green;Red;time", comments=""
    )
    assert "--fps" in error("extract", tmp_path / "a.npy")
    for trace in (extract(tmp_path / "a.npy", "--fps", 30), extract(tmp_path / "b.csv")):
        np.testing.assert_allclose(np.c_[trace["t"], trace["rgb"]], np.c_[t, rgb], atol=1e-9)


def test_a_study_keeps_its_sub_folders(video_study, tmp_path):
    plan = json.loads(run("extract", video_study, "-o", tmp_path, "--list").stdout)
    assert [job["trace"] for job in plan["jobs"]] == [f"{tmp_path}/videos/synthetic-s0{n}-left.npz" for n in (1, 2, 3)]
