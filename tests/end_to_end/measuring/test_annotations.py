"""What the one assessment of a recording finds, and that its views agree."""
import numpy as np
import pandas as pd
import pytest
from pytest import approx

import signals
from signals import colours, fingertip, rhythm, seconds
from toolkit import as_json, evaluate, ffmpeg, run


def kinds(found):
    return {one["kind"] for one in found["annotations"]}


def hoffman(data):
    for path in sorted(data.glob("hoffman2022/data/ppg-csv/*/*.csv")):
        yield path, pd.read_csv(path)[["R", "G", "B"]].to_numpy()


def measure_all(folder, recordings):
    for index, rgb in enumerate(recordings):
        np.save(folder / f"{index:04}.npy", rgb)
    return as_json("measure", folder, "--fps", 30)


@pytest.fixture
def measure(tmp_path):
    def measured(t, rgb, *options):
        found = as_json("measure", signals.save(tmp_path / "a.csv", t, rgb), "-o", tmp_path / "rows.csv", *options)
        return found, pd.read_csv(tmp_path / "rows.csv").fillna({"flags": ""})

    return measured


def test_a_sound_recording_has_no_annotation(measure):
    t = seconds(60)
    found, rows = measure(t, colours(fingertip(t, rhythm("steady", 66, 60)[0])))
    assert found["annotations"] == [] and found["capture"]["usable_for_spo2"] and set(rows["flags"]) == {""}


def test_the_pilot_check_and_the_flags_name_the_same_steps(measure):
    t = seconds(60)
    rgb = colours(fingertip(t, rhythm("steady", 66, 60)[0]))
    rgb[:, 1] *= 1 + 0.06 * (t // 8 % 2)
    found, rows = measure(t, rgb, "--start", 1)
    steps = [one["end_s"] for one in found["annotations"] if one["kind"] == "jump"]
    assert steps == approx(np.arange(8, 60, 8), abs=0.05) and not found["capture"]["usable_for_spo2"]
    assert rows["flags"].str.contains("exposure jump").tolist() == (rows.t >= 3).tolist()


@pytest.mark.parametrize("lost, usable", [(lambda draws, i: draws < 0.35, True), (lambda draws, i: i % 3 > 0, False)])
def test_repeated_rows_are_lost_frames(measure, lost, usable):
    t = seconds(40)
    frames = np.arange(len(t))
    shown = np.maximum.accumulate(np.where(lost(np.random.default_rng(1).random(len(t)), frames), 0, frames))
    found, _ = measure(t, colours(fingertip(t, rhythm("steady", 74, 40)[0]))[shown])
    assert "repeated-frames" in kinds(found) and found["capture"]["usable_for_spo2"] == usable
    assert found["hrv"]["rmssd_ms"] is None and found["heart_rate_bpm"] == approx(74, abs=1)
    assert found["ratio"] == approx(0.012 / 0.005, rel=0.03)


@pytest.mark.parametrize("bpm, lag, height, notch", [(60, 0.37, 0.35, -0.4), (52, 0.4, 0.5, -0.2), (68, 0.35, 0.6, 0)])
def test_a_strong_dicrotic_wave_is_no_beat(measure, bpm, lag, height, notch):
    t = seconds(30)
    since = t[:, None] - rhythm("steady", bpm, 30)[0]
    waves = [(1, 0), (notch, lag / 2), (height, lag)]
    found, _ = measure(t, colours(sum(size * np.exp(-((since - at) ** 2) / 0.008).sum(axis=1) for size, at in waves)))
    assert found["heart_rate_bpm"] == approx(bpm, abs=1) and found["rhythm"] == "regular"


def test_channels_in_opencvs_order(tmp_path):
    t = seconds(20)
    [found, swapped] = measure_all(tmp_path, [colours(signals.pulse(t, 70))[:, ::step] for step in (1, -1)])
    assert (kinds(found), kinds(swapped)) == (set(), {"swapped-channels"})
    mended = as_json("measure", tmp_path / "0001.npy", "--fps", 30, "--signal-columns", "3,2,1")
    assert mended["ratio"] == approx(found["ratio"])


def test_the_spoiled_clips(data):
    spoiled = data / "spoiled-videos"
    hdr, disturbed = as_json("measure", spoiled / "iphone-hdr.mp4", spoiled / "disturbed.mp4")
    assert "dependent-channels" in kinds(hdr) and not hdr["capture"]["usable_for_spo2"]
    [moved] = [one for one in disturbed["annotations"] if one["kind"] == "disturbance"]
    assert (moved["start_s"], moved["end_s"]) == approx((11, 17), abs=1)
    assert disturbed["heart_rate_bpm"] == approx(65, abs=1)
    assert not any(11 < time < 17 for time in disturbed["beat_times_s"])


@pytest.mark.parametrize(
    "change, kind", [("hue=s=0", "dependent-channels"), ("fps=20,fps=30", "repeated-frames"), ("null", None)]
)
def test_a_clean_clip_converted(data, tmp_path, change, kind):
    source = data / "fingertip-videos" / "clean-portrait.mp4"
    ffmpeg("-ss", 5, "-i", source, "-t", 12, "-vf", f"scale=116:212,{change}", "-crf", 14, tmp_path / "a.mp4")
    assert kinds(as_json("measure", tmp_path / "a.mp4")) - {"dropped-frames"} == ({kind} if kind else set())


def test_a_black_green_is_not_a_missing_one(data):
    found = as_json("measure", data / "welltory" / "subject_01" / "PPG.csv")
    assert ["green"] in [one["channels"] for one in found["annotations"] if one["kind"] == "black"]
    assert "one-channel" not in kinds(found)


def test_hoffmans_channels(data, tmp_path):
    for found in as_json("measure", data / "hoffman2022" / "data" / "ppg-csv", "--fps", 30):
        is_first = "100001" in found["file"]
        assert ("incoherent-channels" in kinds(found)) == is_first != found["capture"]["usable_for_spo2"]
    cuts = [rgb[i : i + 600] for path, rgb in hoffman(data) if path.stem != "100001" for i in range(0, 24000, 1800)]
    assert np.mean([found["capture"]["usable_for_spo2"] for found in measure_all(tmp_path, cuts)]) >= 0.95


@pytest.mark.heavy
@pytest.mark.parametrize("seconds_to_settle", [None, 0.7, 1.5])
def test_auto_exposure_in_five_minutes_of_hoffman(data, tmp_path, seconds_to_settle):
    cuts = [rgb[i : i + 9000] for _, rgb in hoffman(data) for i in (0, 15000)]
    if seconds_to_settle:
        cuts = [signals.auto_exposed(rgb, seconds_to_settle) for rgb in cuts]
    assert {"auto-exposure" in kinds(found) for found in measure_all(tmp_path, cuts)} == {bool(seconds_to_settle)}


def test_eval_scores_what_is_not_usable_and_names_it(data, tmp_path):
    report, _ = evaluate(tmp_path, data / "hoffman2022", "--method", "multichannel", "--no-vitals", "--brief")
    assert {one["subject"] for one in report["recordings"] if not one["usable_for_spo2"]} == {"100001"}
    assert report["methods"]["multichannel"]["n"] == 11501


def test_the_simulators_fingers_are_sound(tmp_path):
    run("simulate", "-o", tmp_path, "--traces-only", "--subjects", 3, "--seconds", 300, "--grid", "4x4")
    assert [found["capture"]["usable_for_spo2"] for found in as_json("measure", tmp_path / "traces")] == [True] * 3
