"""eval of a study whose references hold no SpO2."""
import json
import os

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import signals
from toolkit import BIN, ROOT, error, run, shell


def score(folder, rows):
    pd.DataFrame(rows).to_csv(folder / "study.csv", index=False)
    text = run("eval", folder, "-o", folder / "out").stdout
    report = json.loads((folder / "out" / "report.json").read_text())
    assert report["fda"] is None and report["verdict"]["status"] is None and "FDA" not in text
    return report, pd.read_csv(folder / "out" / "predictions-vitals.csv")


def steady_clip(folder, bpm, seconds=30):
    t = signals.seconds(seconds)
    return signals.save(folder / f"{bpm}.csv", t, signals.colours(signals.pulse(t, bpm), seed=bpm)).name


def test_logs_of_the_pulse_alone(tmp_path):
    rows = []
    for bpm in (60, 75, 90):
        pd.DataFrame({"time_s": range(30), "pulse": bpm + 2}).to_csv(tmp_path / f"log{bpm}.csv", index=False)
        rows.append({"subject": bpm, "recording": steady_clip(tmp_path, bpm), "reference": f"log{bpm}.csv"})
    report, pairs = score(tmp_path, rows)
    found = report["heart_rate"]["default"]
    assert (found["n"], found["bias"]) == (63, approx(-2, abs=0.1)) and found["pearson_r"] > 0.999
    assert found["constant"]["mae"] == approx(15) and found["intervals"]["rmse"][1] < 2.3
    assert pairs.query("method == 'default' and quantity == 'heart_rate'").eval(
        "estimate - reference"
    ).mean() == approx(found["bias"])
    assert "leave out --method" in error("eval", tmp_path, "-o", tmp_path / "out", "--method", "full-frame")
    assert "no reference has a valid SpO2" in error("calibrate", tmp_path, "-o", tmp_path / "model.json")


def test_one_reading_for_each_clip(tmp_path):
    rows = [
        {"subject": "one", "recording": steady_clip(tmp_path, bpm, 10), "reference_pulse": bpm - 1} for bpm in (66, 80)
    ]
    found = score(tmp_path, rows)[0]["heart_rate"]["default"]
    assert (found["n"], found["bias"]) == (2, approx(1, abs=0.3))


def test_a_chest_strap(tmp_path):
    rows, truths, t = [], [], signals.seconds(62)
    for number in range(4):
        intervals = np.round(800 + 50 * number + np.random.default_rng(number).normal(0, 15 + 5 * number, 80))
        intervals = intervals[np.cumsum(intervals) < 61000]
        wave = signals.from_beats(t, 0.5 + np.r_[0, np.cumsum(intervals)] / 1000)
        signals.save(tmp_path / f"{number}.csv", t, signals.colours(wave, seed=number))
        np.savetxt(tmp_path / f"RR{number}.txt", intervals, fmt="%d")
        rows.append({"subject": number, "recording": f"{number}.csv", "reference": f"RR{number}.txt"})
        truths.append([60000 / intervals.mean(), np.sqrt(np.mean(np.diff(intervals) ** 2)), intervals.std(ddof=1)])
    report, pairs = score(tmp_path, rows)
    for quantity, truth, limit in zip(("heart_rate", "rmssd", "sdnn"), np.transpose(truths), (0.01, 0.1, 0.1)):
        own = pairs[(pairs.quantity == quantity) & (pairs.method == "default")]
        assert own.reference.tolist() == approx(truth) and own.estimate.tolist() == approx(truth, rel=limit)
        assert report[quantity]["default"]["mae"] == approx(np.abs(own.estimate - truth).mean())
    assert "RMSSD" in (tmp_path / "out" / "report.html").read_text()


@pytest.mark.parametrize("name, clips", [("welltory", 11), ("but-ppg", 24), ("nemcova2020", 10)])
def test_the_shipped_studies(data, tmp_path, name, clips):
    environment = {**os.environ, "SMARTPHOX_BIN": str(BIN), "STUDY_DIR": str(tmp_path)}
    shell(ROOT / "scripts" / "heart-rate-study", name, data / name, env=environment)
    report = json.loads((tmp_path / "report" / "report.json").read_text())
    found = report["heart_rate"]["default"]
    assert report["study"]["pairs"] == clips and report["verdict"]["status"] is None
    assert found["coverage"] > 0.6 and found["max_absolute_error"] <= 8
