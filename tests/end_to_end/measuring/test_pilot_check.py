"""Whether a clip is usable for SpO2, before any model exists."""
import numpy as np
import pytest
from pytest import approx

from toolkit import as_json, error, ffmpeg, run

QUICK = ["-an", "-t", 12, "-preset", "ultrafast"]


def capture(*arguments):
    return as_json("measure", *arguments)["capture"]


def test_the_real_clips(data, tmp_path):
    clips = data / "fingertip-videos"
    names = "clean-portrait.mp4", "clean-rotated.mp4", "five-seconds.mp4"
    log = run("extract", *(clips / name for name in names), "-o", tmp_path).stderr
    table = log[log.index("Red, green and blue"):].splitlines()[2:]
    assert [line.endswith("not usable") for line in table] == [False, False, True] and "193  29  22" in table[0]
    found = capture(tmp_path / "clean-portrait.npz")
    assert found["usable_for_spo2"] and found["unusable_because"] == [] and found["saturated_share"] == [0, 0, 0]
    assert found["levels"] == approx([193, 28, 22], abs=1)


@pytest.mark.heavy
@pytest.mark.parametrize(
    "options, cause",
    [
        (["-vf", "colorchannelmixer=rr=0.2:gg=0.2:bb=0.2"], "too dark"),
        (["-vf", "trim=start=5:end=5.04,loop=400:1:0,setpts=N/30/TB,noise=alls=6:allf=t"], "no pulse"),
        (["-r", 10], "frame rate is too low"),
        (["-b:v", "60k", "-preset", "veryfast"], "bit rate is too low"),
    ],
)
def test_each_bad_setting_is_named(data, tmp_path, options, cause):
    ffmpeg("-i", data / "fingertip-videos" / "clean-portrait.mp4", *QUICK, *options, tmp_path / "clip.mp4")
    log = run("extract", tmp_path / "clip.mp4").stderr
    assert cause in log and "not usable for SpO2" in log and "lock exposure" not in log
    [reason] = capture(tmp_path / "traces" / "clip.npz")["unusable_because"]
    assert cause in reason


@pytest.mark.heavy
def test_red_that_saturates_below_255(data, tmp_path):
    run("extract", data / "fingertip-videos" / "clean-portrait.mp4", "-o", tmp_path)
    with np.load(tmp_path / "clean-portrait.npz") as trace:
        t, cells = trace["t"], trace["cells"] * [1.2, 1, 1]
    cut = np.minimum(cells, 242)
    np.savez(tmp_path / "cut.npz", t=t, cells=cut, rgb=cut.mean(axis=(1, 2)))
    found = as_json("measure", tmp_path / "cut.npz", "--report", tmp_path / "cut.html")
    assert found["capture"]["saturated_share"] == approx([(cells[..., 0] >= 242).mean(), 0, 0], abs=0.05)
    assert "saturated, at a level of 242" in found["capture"]["unusable_because"][0]
    assert found["ratio_by_method"]["weighted-cells"] < 3.2 and found["ratio_by_method"]["full-frame"] is None
    assert "Where the picture saturates" in (tmp_path / "cut.html").read_text()


def test_the_rr_map_is_exported(trace_study, tmp_path):
    trace, saved = sorted(trace_study.glob("traces/*.npz"))[0], tmp_path / "map.npz"
    for _ in range(2):
        found = as_json("measure", trace, "--rr-map", saved, "--start", 10, "--end", 50, "--depth", 1)
    with np.load(saved) as maps, np.load(trace) as source:
        assert list(maps["t"]) == list(range(10, 51)) and maps["ratio"].shape == (41, *source["cells"].shape[1:3])
        means = [ratio[chosen].mean() for ratio, chosen in zip(maps["ratio"], maps["chosen"]) if chosen.any()]
        assert np.median(means) == approx(found["ratio"], rel=1e-5) and len(means) == 31
        assert np.nanmedian(maps["clusters"]) == found["meta_roi_clusters"] >= 2
    np.savez(saved, mine=[1])
    assert "overwritten" in error("measure", trace, "--rr-map", saved)
    assert "leave nothing" in error("measure", trace, "--start", 5000)
