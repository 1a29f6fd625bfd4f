import numpy as np
import pandas as pd
import pytest
from scipy import signal

import signals
from signals import colours, from_beats, pulse, seconds
from toolkit import as_json, evaluate, ffmpeg, run


@pytest.fixture
def measure(tmp_path):
    def measured(t, rgb, *options):
        result = as_json("measure", signals.save(tmp_path / "a.csv", t, rgb), "-o", tmp_path / "seconds.csv", *options)
        return {**result, "rows": pd.read_csv(tmp_path / "seconds.csv")}

    return measured


@pytest.mark.parametrize(
    "bpm, harmonics",
    [
        (140, (1, 0.4)),
        (140, (1,)),
        (45, (1, 0.6, 0.3)),
        (45, (0.5, 1, 0.3)),
        (62, (0.4, 1, 0.2)),
        (40, (1, 0.4)),
        (200, (1, 0.3)),
        (71.3, (1,)),
    ],
)
def test_a_rate_is_neither_halved_doubled_nor_snapped(measure, bpm, harmonics):
    t = seconds(20)
    result = measure(t, colours(pulse(t, bpm, harmonics) + 4 * np.sin(2.2 * t), noise=0.08))
    assert result["heart_rate_bpm"] == pytest.approx(bpm, abs=0.2)
    assert (result["rows"].heart_rate_bpm[5:15] - bpm).abs().max(skipna=False) < 0.6


@pytest.mark.parametrize("duration", [10, 20, 60])
@pytest.mark.parametrize("smoothing", [0, 0.8, 1])
def test_noise_of_any_colour_has_no_pulse(measure, duration, smoothing):
    t = seconds(duration)
    for seed in range(5):
        noise = signal.lfilter([1], [1, -smoothing], np.random.default_rng(seed).normal(0, 0.2, (len(t), 3)), axis=0)
        result = measure(t, [180, 60, 30] + noise)
        assert (
            result["heart_rate_bpm"] is None and result["ratio"] is None and result["rows"].heart_rate_bpm.count() == 0
        )
        assert "no pulse" in result["unavailable"]["heart_rate_bpm"]


@pytest.mark.parametrize(
    "source",
    [
        "color=0xB03018:s=160x90",
        "smptebars=s=160x90",
        "color=black:s=160x90",
        "color=0xB03018:s=160x90,vignette,noise=alls=12",
        "testsrc2=s=160x90",
    ],
)
def test_a_still_picture_or_a_scene_has_no_pulse(tmp_path, source):
    ffmpeg("-f", "lavfi", "-i", source, "-t", 15, "-g", 25, tmp_path / "a.mp4")
    result = as_json("measure", tmp_path / "a.mp4")
    assert set(result["heart_rate_by_method"].values()) == {None} and any(
        "no heart rate" in text for text in result["warnings"]
    )


@pytest.mark.parametrize("channel, level, cause", [(1, 0, "green is black"), (0, 255, "red is clipped")])
def test_a_dead_channel_gives_a_rate_and_no_ratio(measure, channel, level, cause):
    t = seconds(20)
    rgb = colours(pulse(t, 77))
    rgb[:, channel] = level
    result = measure(t, rgb)
    assert result["heart_rate_bpm"] == pytest.approx(77, abs=0.2) and result["unavailable"]["ratio"] == cause


@pytest.mark.parametrize("ramp", [1, 3])
def test_exposure_steps(measure, ramp):
    t = seconds(40)
    gain = np.convolve(1 + 0.2 * (t // 3.1 % 2), np.ones(ramp) / ramp)[: len(t)].clip(1)
    result = measure(t, colours(pulse(t, 68)) * gain[:, None])
    assert result["heart_rate_bpm"] == pytest.approx(68, abs=0.3) and any(
        "12 exposure jumps" in text for text in result["warnings"]
    )


def test_a_halved_frame_rate_and_dropped_frames(measure):
    t = np.r_[seconds(20), 20 + seconds(20, 15)]
    t = t[(np.random.default_rng(1).random(len(t)) > 0.1) & (abs(t - 10) > 0.5)]
    rows = measure(t, colours(pulse(t, 83)))["rows"]
    assert (rows.heart_rate_bpm[5:35] - 83).abs().max(skipna=False) < 0.6


def test_beats_that_shrink_to_a_fifth(measure):
    t = seconds(40)
    result = measure(t, colours(pulse(t, 72) * np.where(abs(t - 20) < 5, 0.2, 1)))
    assert (result["rows"].heart_rate_bpm[5:35] - 72).abs().max(skipna=False) < 0.6
    np.testing.assert_allclose(np.diff(result["beat_times_s"]), 60 / 72, atol=0.05)


def test_ten_seconds_give_a_rate_and_say_what_needs_more(measure):
    t = seconds(10)
    result = measure(t, colours(pulse(t, 66)))
    assert result["heart_rate_bpm"] == pytest.approx(66, abs=0.2)
    assert result["hrv"]["rmssd_ms"] is None and result["breathing_rate_bpm"] is None and result["spo2"] is None
    assert (
        set(result["unavailable"]) == {"hrv", "breathing_rate_bpm", "spo2"}
        and "calibration" in result["unavailable"]["spo2"]
    )
    assert list(result["rows"])[:5] == ["t", "heart_rate_bpm", "breathing_rate_bpm", "spo2", "quality"]


@pytest.mark.parametrize("fault", ["none", "missed", "extra", "early"])
def test_hrv_is_that_of_the_true_beats(measure, fault):
    intervals = np.random.default_rng(1).normal(0.85, 0.025, 140)
    beats = np.cumsum(intervals)
    shown = {
        "none": beats,
        "missed": np.delete(beats, [40, 90]),
        "extra": np.r_[beats, beats[[40, 90]] + 0.42],
        "early": beats - 0.33 * np.isin(np.arange(140), [40, 90]),
    }[fault]
    t = seconds(beats[-1])
    hrv = measure(t, colours(from_beats(t, shown)))["hrv"]
    assert hrv["rmssd_ms"] == pytest.approx(1000 * np.sqrt(np.mean(np.diff(intervals) ** 2)), abs=3)
    assert hrv["sdnn_ms"] == pytest.approx(1000 * intervals.std(ddof=1), abs=2)


def breathing(t, fm_hz, am_hz):
    phase = 2 * np.pi * 1.2 * t + 0.06 / fm_hz * np.sin(2 * np.pi * fm_hz * t)
    return colours((np.sin(phase) + 0.4 * np.sin(2 * phase)) * (1 + 0.12 * np.sin(2 * np.pi * am_hz * t)))


@pytest.mark.parametrize("hertz", [0.2, 0.3, 0.4])
def test_breathing_from_each_modulation(measure, hertz):
    t = seconds(90)
    assert list(measure(t, breathing(t, hertz, hertz))["breathing_by_method"].values()) == pytest.approx(
        [60 * hertz] * 3, abs=0.3
    )


def test_fused_breathing_declines_when_the_two_disagree(measure):
    t = seconds(90)
    assert measure(t, breathing(t, 0.2, 0.35))["breathing_by_method"] == {
        "default": None,
        "vfcdm-fm": pytest.approx(12, abs=0.3),
        "vfcdm-am": pytest.approx(21, abs=0.3),
    }


def test_breathing_is_read_from_the_baseline_of_a_fibrillating_pulse(measure):
    t, (beats, sizes) = seconds(90), signals.rhythm("fibrillation", 90, 90)
    result = measure(t, colours(signals.fingertip(t, beats, sizes, 90) + 0.6 * np.sin(2 * np.pi * 17 / 60 * t)))
    assert result["rhythm"] == "irregular"
    assert result["breathing_by_method"] == {"default": pytest.approx(17, abs=0.5), "vfcdm-fm": None, "vfcdm-am": None}


def test_the_ratio_matches_scipy(measure):
    t = seconds(40)
    rgb = colours(pulse(t, 70), noise=0.5)
    filtered = signal.sosfiltfilt(signal.butter(2, [0.7, 3.5], "band", fs=30, output="sos"), rgb, axis=0)
    perfusion = filtered[450:750].std(axis=0) / rgb[450:750].mean(axis=0)
    assert measure(t, rgb)["rows"].ratio[20] == pytest.approx(perfusion[1] / perfusion[0], abs=1e-4)


def test_movement_is_told_from_pressure(tmp_path):
    t = seconds(100)
    sharpness = np.select([abs(t - 25) < 8, abs(t - 50) < 8, abs(t - 75) < 8], [1, 20, 20], 5.0)
    np.savez(tmp_path / "a.npz", t=t, rgb=colours(pulse(t, 70)), laplacian_variance=sharpness)
    pd.DataFrame({"time": t, "x": np.sin(9 * t) * (abs(t - 75) < 8), "y": 0, "z": 9.81}).to_csv(
        tmp_path / "motion.csv", index=False
    )
    log = run(
        "measure", tmp_path / "a.npz", "--accelerometer", tmp_path / "motion.csv", "-o", tmp_path / "a.csv"
    ).stderr
    assert pd.read_csv(tmp_path / "a.csv")["flags"].fillna("")[[5, 25, 50, 75]].tolist() == [
        "",
        "strong pressure",
        "weak pressure",
        "movement",
    ]
    assert "press more lightly" in log


def test_every_method_agrees_on_a_simulated_video(video_study):
    rates = as_json("measure", video_study / "videos" / "synthetic-s01-left.mp4")["heart_rate_by_method"]
    logged = pd.read_csv(video_study / "logs" / "synthetic-s01.csv").PULSE[3:].mean()
    assert list(rates.values()) == pytest.approx([logged] * 5, abs=3)


@pytest.mark.parametrize(
    "name, low, high", [("clean-portrait.mp4", 80, 80), ("clean-rotated.mp4", 93, 95), ("iphone6s-clipped.mov", 72, 73)]
)
def test_real_videos(data, name, low, high):
    result = as_json("measure", data / "fingertip-videos" / name)
    assert low - 2 <= result["heart_rate_bpm"] <= high + 2 and result["ratio_method"] == "meta-roi"
    assert result["unavailable"].get("ratio") == ("red is clipped and green is black" if "clipped" in name else None)


def test_five_clear_beats_are_enough(data):
    result = as_json("measure", data / "fingertip-videos" / "five-seconds.mp4")
    assert result["heart_rate_bpm"] == pytest.approx(68, abs=1)


def test_welltory_against_the_chest_strap(data):
    errors = []
    for folder in (data / "welltory").glob("subject_*"):
        result, strap = as_json("measure", folder / "PPG.csv"), np.array((folder / "RR.txt").read_text().split(), float)
        errors.append(
            [
                result["heart_rate_bpm"] - 60000 / strap.mean(),
                result["hrv"]["rmssd_ms"] - np.sqrt(np.mean(np.diff(strap) ** 2)),
            ]
        )
    rate, rmssd = np.abs(errors).T
    print(f"heart-rate MAE {rate.mean():.2f} bpm, median RMSSD error {np.median(rmssd):.1f} ms")
    assert len(errors) == 11 and rate.mean() <= 0.6 and np.median(rmssd) <= 3 and rmssd.mean() <= 5


@pytest.mark.heavy
def test_hoffman_heart_rate_and_breathing(data, tmp_path):
    report, _ = evaluate(tmp_path, data / "hoffman2022", "--offset", 9, "--method", "mean")
    heart, breath = report["heart_rate"]["default"], report["breathing"]["default"]
    assert heart["mae"] <= 0.91 and heart["coverage"] >= 0.97
    assert breath["mae"] <= 0.86 < breath["constant"]["mae"] and breath["coverage"] >= 0.7


@pytest.mark.parametrize("t", [[0, 0.001], [0, 0.033], seconds(0.3), seconds(2), seconds(4.5), np.r_[seconds(1), 60]])
def test_a_recording_too_short_for_anything_says_so(tmp_path, t):
    t = np.array(t)
    np.savez(tmp_path / "a.npz", t=t, rgb=colours(pulse(t, 70)), cells=colours(pulse(t, 70))[:, None, None])
    result = as_json("measure", tmp_path / "a.npz", "--report", tmp_path / "a.html", "-o", tmp_path / "a.csv")
    assert result["heart_rate_bpm"] is None and "heart_rate_bpm" in result["unavailable"]


def test_the_stretches_around_a_long_pause_are_measured(measure):
    t = np.r_[seconds(20), 200 + seconds(20)]
    rows = measure(t, colours(pulse(t, 63)))["rows"].heart_rate_bpm
    assert rows[[10, 210]].tolist() == pytest.approx([63, 63], abs=0.3) and rows[26:195].count() == 0


def test_fps_stands_in_for_times_that_are_too_coarse(measure):
    t = seconds(20)
    assert measure(t // 1, colours(pulse(t, 63)), "--fps", 30)["heart_rate_bpm"] == pytest.approx(63, abs=0.2)
