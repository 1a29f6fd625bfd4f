"""What measure writes: for many recordings, of the beats, and about a model that does not fit."""
import json

import numpy as np
import pandas as pd
import pytest

import signals
from signals import colours, fingertip, pulse, rhythm, seconds
from toolkit import as_json, error, run


@pytest.fixture
def clips(tmp_path):
    t = seconds(20)
    (tmp_path / "clips" / "day, 2").mkdir(parents=True)
    for name, bpm in [("a.csv", 58), ("day, 2/b.csv", 91)]:
        signals.save(tmp_path / "clips" / name, t, colours(pulse(t, bpm)))
    return tmp_path / "clips"


def test_a_folder_gives_one_summary_and_survives_a_bad_file(clips):
    (clips / "broken.mp4").write_bytes(b"\0\1" * 99)
    (clips / "log.csv").write_text("time,spo2\n0,97\n1,97\n")
    (clips / "._a.csv").write_text("\0")
    for _ in range(2):  # The summary is no recording the second time.
        done = run("measure", clips, "--summary", clips / "summary.csv", "--beats", clips / "beats.csv", status=1)
    summary = pd.read_csv(clips / "summary.csv")
    assert summary.recording.tolist() == [str(clips / name) for name in ["a.csv", "broken.mp4", "day, 2/b.csv"]]
    assert summary.heart_rate_bpm[[0, 2]].tolist() == pytest.approx([58, 91], abs=0.2)
    assert summary.error.notna().tolist() == [False, True, False] and "broken.mp4" in summary.error[1]
    assert "1 of 3 recordings failed" in done.stderr and "passed over" in done.stderr
    assert set(pd.read_csv(clips / "beats.csv").recording) == set(summary.recording[[0, 2]])
    alone = as_json("measure", clips / "a.csv")
    assert summary.rmssd_ms[0] == pytest.approx(alone["hrv"]["rmssd_ms"], abs=1e-5) and summary.rhythm[0] == "regular"


def test_several_recordings_are_a_list_whatever_the_threads(clips):
    one, two = (as_json("measure", clips / "day, 2" / "b.csv", clips, "--jobs", jobs) for jobs in (1, 2))
    assert [round(found["heart_rate_bpm"]) for found in one] == [91, 58]
    assert [found["beat_times_s"] for found in one] == [found["beat_times_s"] for found in two]


def test_what_many_recordings_cannot_do(clips, tmp_path):
    assert "for one recording" in error("measure", clips, "--report", tmp_path / "a.html", status=2)
    assert "would overwrite the input" in error("measure", clips, "--summary", clips / "a.csv")
    (tmp_path / "empty").mkdir()
    assert "holds no video" in error("measure", tmp_path / "empty")


def test_beats_waveform_and_page(tmp_path):
    t, (true_s, _) = seconds(60), rhythm("early beats", 70, 60)
    wave = fingertip(t, true_s)
    outputs = [word for name in ("beats", "waveform", "report") for word in (f"--{name}", tmp_path / name)]
    hrv = as_json("measure", signals.save(tmp_path / "a.csv", t, colours(wave)), *outputs)["hrv"]
    beats, waveform = pd.read_csv(tmp_path / "beats"), pd.read_csv(tmp_path / "waveform")
    assert list(beats) == ["t", "interval_ms", "used"] and list(waveform) == ["t", "pulse"]
    true_ms = 1000 * np.diff(true_s)[np.searchsorted(true_s, beats.t[1:]) - 1]
    np.testing.assert_allclose(beats.interval_ms[1:], true_ms, atol=20)
    assert beats.used[1:].tolist() == (abs(true_ms * 70 / 60000 - 1) < 0.2).tolist()
    assert (hrv["intervals"], hrv["left_out"]) == (beats.used.sum(), (beats.used[1:] == 0).sum())
    changes = beats.interval_ms.where(beats.used == 1).diff()
    assert hrv["rmssd_ms"] == pytest.approx(np.sqrt((changes**2).mean()), abs=0.1)
    assert np.corrcoef(np.interp(t, waveform.t, waveform.pulse), wave)[0, 1] > 0.9
    page = (tmp_path / "report").read_text()
    assert "Poincaré plot" in page and "rejected beat" in page and "irregular" in page


def test_hours_of_pause_change_nothing_but_the_times(tmp_path):
    t = np.r_[seconds(15), 40000 + seconds(15)]
    rgb = colours(pulse(t, np.where(t < 99, 63, 88)))
    outputs = "-o", tmp_path / "seconds.csv", "--waveform", tmp_path / "wave.csv"
    beats = np.array(as_json("measure", signals.save(tmp_path / "a.csv", t, rgb), *outputs)["beat_times_s"])
    rates = pd.read_csv(tmp_path / "seconds.csv").heart_rate_bpm
    assert rates[[7, 40007]].tolist() == pytest.approx([63, 88], abs=0.4) and rates[17:39998].count() == 0
    for times in beats, pd.read_csv(tmp_path / "wave.csv").t:
        assert np.abs(times % 40000 - 7.5).max() < 7.6 and (times > 40000).mean() > 0.45


def test_a_false_time_gives_no_rates(tmp_path):
    t = seconds(40)
    run("extract", signals.save(tmp_path / "a.csv", t, colours(pulse(t, 70))), "-o", tmp_path)
    arrays = dict(np.load(tmp_path / "a.npz"))
    meta = json.loads(arrays["meta"].item())
    meta.get("capture", meta)["false_time"] = "it is slow motion"
    np.savez(tmp_path / "b.npz", **{**arrays, "meta": json.dumps(meta).encode()})
    result = as_json("measure", tmp_path / "b.npz")
    assert {*result["heart_rate_by_method"].values(), result["hrv"]["rmssd_ms"], result["breathing_rate_bpm"]} == {None}
    assert result["unavailable"]["heart_rate_bpm"] == "it is slow motion" and result["ratio"] is not None


def test_the_ratio_by_each_method(trace_study, clips):
    recording = next(trace_study.rglob("*.npz"))
    result = as_json("measure", recording)
    ratios = result["ratio_by_method"]
    assert list(ratios)[0] == "weighted-cells" and result["ratio"] == ratios["meta-roi"] != ratios["full-frame"]
    chosen = as_json("measure", recording, "--ratio-method", "full-frame")
    assert (chosen["ratio"], chosen["ratio_method"]) == (ratios["full-frame"], "full-frame")
    assert f"Ratio       {ratios['weighted-cells']:.3f} (weighted-cells); " in run("measure", recording).stdout
    assert list(as_json("measure", clips / "a.csv")["ratio_by_method"]) == ["full-frame"]
    assert "has no cells" in error("measure", clips / "a.csv", "--ratio-method", "weighted-cells")


@pytest.mark.parametrize(
    "section, key, value, reason",
    [
        ("training", "problems", [], None),
        ("training", "capture", {"frame rate": ["60 fps"]}, "the frame rate is 30 fps"),
        ("training", "feature_high", [0.01], "outside the range"),
        ("validation", "constant_rmse", 0.01, "no better than a constant"),
        ("validation", "rmse", None, "never tried"),
        (
            "training",
            "problems",
            [{"code": "misaligned", "message": "late", "remedy": "", "recordings": [], "blocking": True}],
            "void: late",
        ),
    ],
)
def test_a_model_that_does_not_fit_gives_no_plain_spo2(trace_study, tmp_path, section, key, value, reason):
    run("calibrate", trace_study, "--method", "full-frame", "-o", tmp_path / "model.json")
    model = json.loads((tmp_path / "model.json").read_text())
    model[section][key] = value
    (tmp_path / "model.json").write_text(json.dumps(model))
    arguments = "measure", min(trace_study.rglob("*.npz")), "--model", tmp_path / "model.json"
    result = as_json(*arguments)
    text = " ".join(run(*arguments, "--report", tmp_path / "a.html").stdout.split())
    assert result["spo2"] > 70 and result["spo2_reliable"] == (reason is None)
    assert ("SpO2 unreliable" in text) == ("SpO2, unreliable" in (tmp_path / "a.html").read_text()) == bool(reason)
    assert reason is None or reason in text and reason in result["spo2_unreliable_because"][0]
