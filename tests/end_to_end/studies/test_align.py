import io

import numpy as np
import pandas as pd
import pytest

import signals
from toolkit import as_json, error, evaluate, ffmpeg, pattern, run


def read(log, *options):
    return pd.read_csv(io.StringIO(run("align", log, *options).stdout))


def test_the_real_logs_read_as_described(data):
    logs = data / "oximeter-logs"
    contec = read(logs / "cms50e.csv")
    pd.testing.assert_frame_equal(contec, read(logs / "cms50e.SpO2"))
    assert list(contec)[:3] == ["t", "spo2", "pulse"]
    assert (len(contec), contec.spo2.isna().sum(), (contec.pulse == 127).sum()) == (2050, 77, 3)
    assert "62.1 Hz" in run("align", logs / "cms50e-ubfc-gtdump.xmp").stderr
    assert read(logs / "masimo-ascii1.txt").pulse[:3].tolist() == [97, 96, 96]
    np.testing.assert_array_equal(read(logs / "masimo-ascii1-line-shapes.txt").pulse, [np.nan, 57, 123, np.nan])
    assert read(logs / "masimo-mightysat.csv").spo2.count() == 16
    assert read(logs / "o2ring.csv").t.tolist() == list(range(0, 4 * 399, 4))


def wandering_beats(duration, seed):
    random, beats, drift = np.random.default_rng(seed), [0.0], 0.0
    while beats[-1] < duration:
        drift = 0.9 * drift + random.normal(0, 0.025)
        beats.append(beats[-1] + 0.85 + drift)
    return np.array(beats)


def recording_of(path, beats, start, duration):
    t = signals.seconds(duration)
    return signals.save(path, t, signals.colours(signals.from_beats(t + start, beats)))


def pulse_log(path, beats, spo2=97):
    t = np.arange(beats[-1])
    rate = 6 * (np.interp(t + 5, beats, np.arange(len(beats))) - np.interp(t - 5, beats, np.arange(len(beats))))
    pd.DataFrame({"time": t, "spo2": spo2, "pulse": rate.round()}).to_csv(path, index=False)
    return path


def test_auto_finds_the_offset_without_spo2_and_declines_another_log(tmp_path):
    beats = wandering_beats(400, 1)
    recording = recording_of(tmp_path / "a.csv", beats, 73, 240)
    found = as_json(
        "align", pulse_log(tmp_path / "log.csv", beats), recording, "--offset", "auto", "-o", tmp_path / "paired.csv"
    )
    assert found["offset_s"] == pytest.approx(73, abs=1) and found["confidence"] > 0.9
    paired = pd.read_csv(tmp_path / "paired.csv")
    assert (paired.pulse - paired.camera_pulse).abs().mean() < 0.7
    assert "declined" in error("align", pulse_log(tmp_path / "other.csv", wandering_beats(400, 2)), recording)


def test_auto_uses_a_waveform_to_a_fraction_of_a_beat(tmp_path):
    beats, t = wandering_beats(120, 3), signals.seconds(120, 62.1)
    np.savetxt(
        tmp_path / "gtdump.xmp",
        np.c_[1000 * t, 0 * t + 70, 0 * t + 97, 20 + 25 * signals.from_beats(t, beats)],
        "%.0f",
        ",",
    )
    found = as_json("align", tmp_path / "gtdump.xmp", recording_of(tmp_path / "a.csv", beats, 31.37, 45))
    assert found["offset_s"] == pytest.approx(31.37, abs=0.03)


def test_a_wrong_offset_or_log_is_warned_of(tmp_path):
    beats = wandering_beats(400, 1)
    files = pulse_log(tmp_path / "log.csv", beats), recording_of(tmp_path / "a.csv", beats, 20, 240)
    assert "warning" not in run("align", *files, "--offset", 20).stderr
    assert "matches the camera's at an offset of 20 s" in run("align", *files, "--offset", -20).stderr
    # Beats 0.5 and 0.75 s apart are 120 and 80 a minute.
    pulse_log(files[0], np.arange(0, 100, 0.5))
    recording_of(files[1], np.arange(0, 100, 0.75), 0, 60)
    assert "differ by 40 bpm" in run("align", *files, "--offset", 0).stderr


def test_a_frozen_log_is_warned_of(tmp_path):
    pd.DataFrame({"time": range(300), "spo2": 97, "pulse": 70}).to_csv(tmp_path / "log.csv", index=False)
    recording = recording_of(tmp_path / "a.csv", wandering_beats(300, 1), 0, 280)
    assert "frozen" in run("align", tmp_path / "log.csv", recording, "--offset", 0).stderr


@pytest.mark.parametrize("beeps", [[2.5], [], [1, 4.5]])
def test_the_audio_cue_is_the_start_of_the_log(tmp_path, beeps):
    t = signals.seconds(6, 16000)
    sound = np.random.default_rng(1).normal(0, 0.003, len(t)) + sum(
        0.5 * np.sin(6000 * t) * (abs(t - at - 0.1) < 0.1) for at in beeps
    )
    ffmpeg(
        "-i",
        pattern(tmp_path / "a.mp4", seconds=6),
        "-f",
        "f64le",
        "-ar",
        16000,
        "-i",
        "-",
        "-c:v",
        "copy",
        tmp_path / "b.mp4",
        data=sound.tobytes(),
    )
    arguments = pulse_log(tmp_path / "log.csv", wandering_beats(20, 1)), tmp_path / "b.mp4", "--offset", "audio"
    if len(beeps) == 1:
        assert as_json("align", *arguments)["offset_s"] == pytest.approx(-2.5, abs=0.02)
    else:
        assert ("could each be the cue" if beeps else "no beep or clap") in error("align", *arguments)


def test_eval_aligns_too_and_lists_how(tmp_path):
    rows = []
    for subject, offset in enumerate(["auto", "12"]):
        beats = wandering_beats(300, subject)
        pulse_log(tmp_path / f"log{subject}.csv", beats, 95 + subject)
        recording_of(tmp_path / f"{subject}.csv", beats, 12, 240)
        rows.append(f"{subject},{subject}.csv,log{subject}.csv,{offset}\n")
    (tmp_path / "study.csv").write_text("subject,recording,reference,offset_s\n" + "".join(rows))
    report, _ = evaluate(tmp_path / "out", tmp_path, "--method", "mean")
    assert [(row["offset_method"], row["offset_s"]) for row in report["recordings"]] == [
        ("auto", pytest.approx(12, abs=1)),
        ("given", 12),
    ]


@pytest.mark.heavy
def test_auto_on_cuts_of_the_hoffman_recordings(data, tmp_path):
    study, lags = data / "hoffman2022" / "data", []
    for number, recording in enumerate(sorted(study.glob("ppg-csv/*/*.csv"))):
        start = 60 + 25 * number
        pd.read_csv(recording)[30 * start : 30 * (start + 420)].to_csv(tmp_path / "cut.csv", index=False)
        options = tmp_path / "cut.csv", "--fps", 30, "--spo2-column", "SpO2 5"
        for log in study.glob("gt/1*.csv"):
            if log.name == recording.name:
                lags.append(as_json("align", log, *options)["offset_s"] - start)
            else:
                assert "declined" in error("align", log, *options)
    assert len(lags) >= 10 and 4 <= min(lags) and max(lags) <= 15
