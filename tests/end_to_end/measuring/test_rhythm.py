"""The heart rate and breathing are right or silent, whatever the heart does."""
import json
import os

import numpy as np
import pandas as pd
import pytest

import signals
from signals import colours, fingertip, pulse, rhythm, seconds
from toolkit import BIN, ROOT, as_json, ffmpeg, run, shell


@pytest.fixture
def measure(tmp_path):
    return lambda t, rgb, *options: as_json("measure", signals.save(tmp_path / "a.csv", t, rgb), *options)


def filmed(kind, bpm, duration=60, fps=30):
    t, (beats, sizes) = seconds(duration, fps), rhythm(kind, bpm, duration)
    return t, colours(fingertip(t, beats, sizes, bpm), noise=0.04), np.diff(beats)


@pytest.mark.parametrize("bpm, fps", [(30, 30), (36, 15), (150, 24), (222, 30), (240, 60)])
def test_the_whole_range(measure, bpm, fps):
    t, rgb, intervals = filmed("steady", bpm, 30, fps)
    result = measure(t, rgb)
    assert result["heart_rate_bpm"] == pytest.approx(60 / intervals.mean(), rel=0.01) and result["rhythm"] == "regular"
    assert not any("fps" in text for text in result["warnings"])


@pytest.mark.parametrize("bpm", [18, 26, 255, 310])
def test_a_rate_out_of_range_is_not_blamed_on_the_finger(measure, bpm):
    result = measure(*filmed("steady", bpm, 40)[:2])
    assert result["heart_rate_bpm"] is None and "out of range" in result["unavailable"]["heart_rate_bpm"]
    assert set(result["heart_rate_by_method"].values()) == {None} and "finger" not in json.dumps(result["warnings"])


@pytest.mark.parametrize(
    "kind, bpm, fps",
    [
        ("bigeminy", 72, 30),
        ("bigeminy", 56, 60),
        ("mild bigeminy", 84, 30),
        ("trigeminy", 66, 24),
        ("early beats", 78, 30),
        ("early beats without a pause", 62, 30),
        ("early beats within an interval", 54, 30),
        ("early beats in runs", 75, 30),
        ("dropped beats", 80, 30),
        ("fibrillation", 70, 30),
        ("fibrillation", 115, 30),
    ],
)
def test_an_irregular_pulse_has_its_beats_counted(measure, kind, bpm, fps):
    t, rgb, intervals = filmed(kind, bpm, fps=fps)
    result = measure(t, rgb)
    assert result["heart_rate_bpm"] == pytest.approx(60 / intervals.mean(), rel=0.03)
    assert result["rhythm"] == "irregular" and set(result["breathing_by_method"].values()) == {None}
    assert result["hrv"]["left_out"] >= 8 and "finger" not in json.dumps(result["warnings"])
    if kind == "early beats":  # The sinus node's own: 1.5 % of each of two intervals.
        assert result["hrv"]["rmssd_ms"] == pytest.approx(np.sqrt(2) * 15 * 60 / bpm, abs=4)
    elif not kind.startswith("early"):
        assert result["hrv"]["rmssd_ms"] is None and "irregular" in result["unavailable"]["hrv"]


def weak_early_beats(pattern, bpm, size, noise=0.04, duration=60):
    shares = np.resize(pattern, 400)
    beats = np.cumsum(60 / bpm * shares * np.random.default_rng(2).normal(1, 0.015, 400))
    t = seconds(duration)
    wave = fingertip(t, beats, np.where(shares < 1, size, 1), bpm)
    return t, colours(wave, noise), 60 / np.diff(beats[beats < duration]).mean()


@pytest.mark.parametrize(
    "pattern, bpm, size, noise",
    [
        ([0.7, 1.3], 70, 0.4, 0.04),
        ([0.7, 1.3], 85, 0.4, 0.04),
        ([1, 0.7, 1.3], 105, 0.5, 0.04),
        ([1, 1, 0.65, 0.65, 1.7], 80, 0.5, 0.04),
        ([0.7, 1.3], 72, 1, 0.3),
        ([1, 1, 1, 2], 75, 1, 0.3),
    ],
)
def test_weak_early_beats_and_noisy_ones_are_counted(measure, pattern, bpm, size, noise):
    t, rgb, true_bpm = weak_early_beats(pattern, bpm, size, noise)
    result = measure(t, rgb)
    assert result["heart_rate_bpm"] == pytest.approx(true_bpm, rel=0.03) and result["rhythm"] == "irregular"


@pytest.mark.parametrize(
    "pattern, bpm, size, noise",
    [
        ([0.7, 1.3], 90, 0.4, 0.04),
        ([0.7, 1.3], 110, 0.4, 0.04),
        ([1, 0.7, 1.3], 110, 0.4, 0.04),
        ([0.7, 1.3], 70, 0.25, 0.04),
        ([1, 0.7, 1.3], 75, 0.4, 0.3),
        ([1, 1, 1, 2], 75, 1, 0.6),
        ([1] * 6 + [0.48, 0.55], 56, 0.3, 0.04),
        ([1] * 9 + [0.48, 0.55], 52, 0.4, 0.2),
        ([1] * 4 + [0.65, 1.35], 70, 0.22, 0.04),
        ([1] * 5 + [0.7, 1.3], 105, 0.3, 0.04),
    ],
)
def test_beats_that_are_hard_to_count_are_right_or_withheld(measure, pattern, bpm, size, noise):
    t, rgb, true_bpm = weak_early_beats(pattern, bpm, size, noise)
    result = measure(t, rgb)
    if result["heart_rate_bpm"] is None:
        assert "early beat" in result["unavailable"]["heart_rate_bpm"] and result["quality"]["score"] == 0
        assert result["rhythm"] is None and result["hrv"]["rmssd_ms"] is None
    else:
        assert result["heart_rate_bpm"] == pytest.approx(true_bpm, rel=0.05)
    assert result["breathing_rate_bpm"] is None and "finger" not in json.dumps(result["warnings"])


@pytest.mark.parametrize("bpm, size", [(66, 0.35), (80, 0.45), (95, 0.5)])
def test_wide_early_beats_are_not_taken_for_pauses(measure, bpm, size):
    t, (beats, shares) = seconds(40), rhythm("trigeminy", bpm, 40)
    wide = 2 * size * np.exp(-(((t[:, None] - beats[shares < 1] - 0.03) / 0.15) ** 2) / 2).sum(axis=1)
    found = measure(t, colours(fingertip(t, beats[shares >= 1]) + wide, 0.04))["heart_rate_bpm"]
    assert found is None or found == pytest.approx(60 / np.diff(beats).mean(), rel=0.05)


@pytest.mark.parametrize("seed", range(6))
def test_no_ripple_fills_the_pause_of_a_dropped_beat(measure, tmp_path, seed):
    t, (beats, _) = seconds(60), rhythm("dropped beats", 72 + 3 * seed, 60, seed)
    measure(t, colours(fingertip(t, beats), 0.15, seed), "--beats", tmp_path / "beats.csv")
    found = pd.read_csv(tmp_path / "beats.csv").t.to_numpy()
    assert len(found) >= len(beats) - 2 and abs(found[:, None] - beats).min(axis=1).max() < 0.12


@pytest.mark.parametrize("bpm", [60, 76, 92])
def test_a_pulse_that_fades_away_has_not_paused(measure, bpm):
    t, (beats, _) = seconds(20), rhythm("steady", bpm, 20)
    result = measure(t, colours(fingertip(t, beats) * (1 - 0.97 * np.exp(-(((t - 10) / 2) ** 4))), 0.04))
    assert result["heart_rate_bpm"] == pytest.approx(bpm, abs=1.5) and result["rhythm"] == "regular"


def test_only_the_part_that_cannot_be_counted_is_withheld(measure, tmp_path):
    t, rgb, _ = weak_early_beats([1] * 140 + [0.7, 1.3] * 130, 70, 0.22, duration=180)
    result = measure(t, rgb, "-o", tmp_path / "seconds.csv")
    rows = pd.read_csv(tmp_path / "seconds.csv")
    assert result["heart_rate_bpm"] == pytest.approx(70, abs=1) and "uncounted beats" in json.dumps(result["warnings"])
    assert rows.heart_rate_bpm[10:110].notna().all() and rows.heart_rate_bpm[125:].isna().all()
    assert result["rhythm"] is None


@pytest.mark.parametrize("bpm, harmonics", [(33, [1]), (36, [1, 0.4]), (44, [1, 0.4, 0.15])])
def test_a_slow_and_rounded_pulse_gains_no_beats(measure, bpm, harmonics):
    t = seconds(40)
    result = measure(t, colours(pulse(t, bpm, harmonics), noise=0.1))
    assert result["heart_rate_bpm"] == pytest.approx(bpm, abs=0.5) and result["rhythm"] == "regular"


@pytest.mark.parametrize("cause", ["heart", "frozen picture", "white picture", "fading pulse"])
def test_only_the_heart_makes_a_pause(measure, cause):
    t, (beats, _) = seconds(30), rhythm("steady", 72, 30)
    lost, during = (beats > 14) & (beats < 16.5), (t > 14) & (t < 16.5)
    rgb = colours(fingertip(t, beats, np.where(lost, {"heart": 0, "fading pulse": 0.12}.get(cause, 1), 1)), noise=0.01)
    if "picture" in cause:
        rgb[during] = 255 if cause == "white picture" else rgb[during][0]
    result = measure(t, rgb)
    counted = beats[~lost] if cause == "heart" else beats
    assert result["heart_rate_bpm"] == pytest.approx(60 / np.diff(counted).mean(), abs=1)
    assert result["rhythm"] == ("irregular" if cause == "heart" else "regular")


@pytest.mark.heavy
def test_the_table_of_rhythms():
    table = shell(ROOT / "scripts" / "rhythms", "--count", 8, env={**os.environ, "SMARTPHOX_BIN": str(BIN)}).stdout
    counts, breaths = (
        np.array([[cell.split(" / ") for cell in row.split("|")[2:-1]] for row in part.splitlines()[2:]], int)
        for part in table.split("\n\n")[1:]
    )
    assert table.count("(synthetic)") == 2 and counts.shape == (10, 3, 3) and breaths.shape == (6, 4, 2)
    assert breaths[1, :, 0].sum() <= 7 and breaths[..., 1].sum() <= 8  # Of 32 in range, and of all 192.
    withheld, wrong, mislabelled = counts[:, 0].sum(axis=0)  # Of 80, in the least noise.
    assert counts[:2, :2].sum() == 0 and withheld <= 8 and wrong + mislabelled <= 3


@pytest.mark.parametrize("kind", ["deep breathing", "quick deep breathing"])
def test_the_swing_of_breathing_is_regular(measure, kind):
    t, rgb, intervals = filmed(kind, 64)
    result = measure(t, rgb)
    assert result["rhythm"] == "regular"
    assert result["hrv"]["rmssd_ms"] == pytest.approx(1000 * np.sqrt(np.mean(np.diff(intervals) ** 2)), rel=0.06)


def test_ten_seconds_that_may_be_breathing_or_an_early_beat_have_no_rhythm(measure):
    t, intervals = seconds(10), [0.9, 0.9, 0.85, 0.82, 1.1, 1.05, 0.95, 0.88, 0.85, 0.9]
    result = measure(t, colours(fingertip(t, np.cumsum([0.4, *intervals]))))
    assert result["rhythm"] is None and result["heart_rate_bpm"] == pytest.approx(60 / np.mean(intervals), abs=1.5)


def test_jolts_are_no_irregular_rhythm(measure):
    t, rgb, intervals = filmed("steady", 70)
    random = np.random.default_rng(1)
    jolts = sum(np.exp(-(((t - at) / 0.4) ** 2)) * np.sin(random.uniform(8, 20) * t) for at in range(5, 60, 7))
    result = measure(t, rgb * (1 + 0.025 * jolts[:, None]))
    assert result["rhythm"] != "irregular" and result["heart_rate_bpm"] == pytest.approx(60 / intervals.mean(), abs=1)


def test_tapping_the_lens_is_no_pulse(measure):
    t = seconds(15)
    result = measure(t, np.outer(1 - 0.35 * fingertip(t, np.arange(0, 15, 1.2)), [240, 50, 30]))
    assert result["heart_rate_bpm"] is None and "movement" in result["unavailable"]["heart_rate_bpm"]


@pytest.mark.parametrize("levels", [[255, 0.1, 0], [0.02, 0.02, 0.02], [254.95, 254.95, 254.95]])
def test_a_ripple_at_black_or_white_is_no_pulse(measure, levels):
    t = seconds(15)
    assert measure(t, levels + 0.015 * pulse(t, 66)[:, None])["heart_rate_bpm"] is None


def test_the_published_methods_do_not_answer_from_a_black_channel(measure):
    t = seconds(20)
    rgb = colours(pulse(t, 73))
    rgb[:, 1] = np.random.default_rng(1).uniform(0, 0.05, len(t))
    rates = measure(t, rgb)["heart_rate_by_method"]
    assert (rates["scully"], rates["jonathan"], rates["frame-adaptive"]) == (None, None, pytest.approx(73, abs=0.3))


@pytest.mark.parametrize("sign", [1, -1])
def test_one_channel_either_way_up(measure, sign):
    t, rgb, intervals = filmed("trigeminy", 70, 30)
    result = measure(t, np.outer(120 + sign * (rgb[:, 0] - 180), [1, 0, 0]))
    assert result["heart_rate_bpm"] == pytest.approx(60 / intervals.mean(), rel=0.02)


@pytest.mark.parametrize("period, pulse_bpm", [(30, None), (24, None), (45, None), (30, 60), (30, 62), (24, 74)])
def test_key_frames_whose_positions_are_lost(measure, period, pulse_bpm):
    t = seconds(20)
    flicker = np.outer(np.exp(-(np.arange(len(t)) % period) / 12), [0.3, -0.2, 0.25])
    result = measure(t, colours(pulse(t, pulse_bpm or 0)) + flicker)
    assert result["heart_rate_bpm"] == (pulse_bpm and pytest.approx(pulse_bpm, abs=0.5))
    assert pulse_bpm or "key frames" in result["unavailable"]["heart_rate_bpm"]


def test_flicker_in_a_dark_channel_is_no_pulse_and_does_not_hide_an_irregular_one(measure):
    t, rgb, intervals = filmed("fibrillation", 80, 30)
    flicker = np.outer(np.exp(-(np.arange(len(t)) % 30) / 12), [0.1, -0.1, 0.4])
    assert measure(t, [180, 60, 8] + flicker)["heart_rate_bpm"] is None
    assert measure(t, rgb + flicker)["heart_rate_bpm"] == pytest.approx(60 / intervals.mean(), rel=0.04)


def test_a_still_picture_encoded_twice(tmp_path):
    source = "color=0xB03018:s=96x96:r=30,vignette,noise=alls=14"
    ffmpeg("-f", "lavfi", "-i", source, "-t", 15, "-g", 30, "-b:v", "20k", tmp_path / "a.mp4")
    ffmpeg("-i", tmp_path / "a.mp4", "-g", 500, tmp_path / "b.mp4")
    assert as_json("measure", tmp_path / "b.mp4")["heart_rate_bpm"] is None


@pytest.mark.parametrize("true_fps, labelled_fps", [(120, 30), (240, 30), (60, 30), (30, 120)])
def test_another_frame_rate_is_suggested_and_works(measure, true_fps, labelled_fps):
    t, rgb, intervals = filmed("steady", 74, 24, true_fps)
    t *= true_fps / labelled_fps
    result = measure(t, rgb)
    assert any(f"--true-fps {true_fps}" in text for text in result["warnings"])
    assert (result["heart_rate_bpm"] is None) == (true_fps != 60)  # 37 bpm could be true.
    assert measure(t, rgb, "--true-fps", true_fps)["heart_rate_bpm"] == pytest.approx(60 / intervals.mean(), abs=0.5)


def breathed(per_minute, bpm, per_beat=False, level=0.15, overtone=0.0):
    t = seconds(90)
    breath = np.sin(2 * np.pi * per_minute / 60 * t) + overtone * np.sin(4 * np.pi * per_minute / 60 * t)
    phase = np.cumsum(bpm / 60 * (1 + 0.06 * breath)) / 30
    beats = np.interp(np.arange(phase[-1]), phase, t) + np.random.default_rng(1).normal(0, 0.006, int(phase[-1]) + 1)
    size = 1 + 0.12 * breath
    wave = fingertip(t, beats, np.interp(beats, t, size), bpm) if per_beat else fingertip(t, beats, bpm=bpm) * size
    return t, colours(wave + level * breath)


@pytest.mark.parametrize("per_beat", [False, True])
@pytest.mark.parametrize(
    "per_minute, bpm",
    [(0, 70), (0, 34), (4, 66), (5.5, 80), (12, 50), (30, 75), (42, 110), (40, 66), (45, 75), (52, 70), (60, 84)]
    + [(72, 56), (75, 96)],
)
def test_breathing_out_of_range_is_not_folded_into_it(measure, per_minute, bpm, per_beat):
    result = measure(*breathed(per_minute, bpm, per_beat))
    assert result["heart_rate_bpm"] == pytest.approx(bpm, abs=1)
    assert result["breathing_rate_bpm"] == (pytest.approx(per_minute, abs=0.5) if 7 < per_minute < 36 else None)


@pytest.mark.parametrize("form", [{"overtone": 0.25}, {"overtone": 0.25, "per_beat": True}, {"level": 0}])
@pytest.mark.parametrize("per_minute, bpm", [(10, 64), (22, 90), (32, 54), (45, 75), (44, 108), (50, 122)])
def test_no_alias_of_a_breath_or_of_its_overtone_is_reported(measure, per_minute, bpm, form):
    measurable = per_minute < min(36, bpm / 2)
    result = measure(*breathed(per_minute, bpm, **form))
    assert result["breathing_rate_bpm"] == (pytest.approx(per_minute, abs=0.5) if measurable else None)


@pytest.mark.heavy
def test_noise_gets_a_rate_less_than_once_in_a_thousand(tmp_path):
    random = np.random.default_rng(1)
    for i in range(1500):
        noise = pd.DataFrame(random.normal(0, 0.3, (300, 3))).ewm(alpha=[1, 0.2, 0.01][i % 3], adjust=False).mean()
        np.save(tmp_path / f"{i}.npy", [180, 60, 30] + noise.to_numpy())
    run("measure", tmp_path, "--fps", 30, "--summary", tmp_path / "summary.csv")
    rates = pd.read_csv(tmp_path / "summary.csv").heart_rate_bpm
    assert len(rates) == 1500 and rates.count() <= 1


@pytest.mark.parametrize(
    "folder, fps, column, share", [("but-ppg", 30, "ecg_bpm", 0.85), ("nemcova2020", 34.8, "pulse", 1)]
)
def test_real_clips_of_ten_seconds(data, tmp_path, folder, fps, column, share):
    run("measure", data / folder, "--fps", fps, "--summary", tmp_path / "summary.csv")
    found = pd.read_csv(tmp_path / "summary.csv")
    found = found.set_index(found.recording.str.split("/").str[-1])
    truth = pd.read_csv(data / folder / "reference.csv", index_col="recording")
    errors = (found.heart_rate_bpm - truth[column]).abs()
    good = truth.index[truth.expert_label == "good"] if "expert_label" in truth else truth.index
    assert len(found) == len(truth) and (errors[good] <= 5).mean() >= share and errors.max() <= 5
