"""What a method relies on: eval --stress, and what a model knows of it."""
import json
import shutil

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import signals
from toolkit import as_json, error, evaluate, ffmpeg, run

FAULTS = ["gain", "auto-exposure", "auto-white-balance", "dimming", "stray-light", "dropped-frames"]
QUICK = "--no-vitals", "--brief"


def calibrated(study, method, path):
    run("calibrate", study, "--method", method, "-o", path)
    return path


@pytest.mark.parametrize("split", [[], ["--folds", 2], ["--hold-out", "oximeter"]])
def test_the_main_result_stays_and_a_ratio_ignores_a_gain(trace_study, tmp_path, split):
    options = trace_study, "--method", "full-frame,multichannel", *split, *QUICK
    plain, _ = evaluate(tmp_path / "plain", *options)
    stressed, _ = evaluate(tmp_path / "stressed", *options, "--stress", "dimming,gain" if split else "all")
    assert stressed["methods"] == plain["methods"] and plain["stress"] == {}
    assert list(stressed["stress"]) == (["gain", "dimming"] if split else FAULTS)
    dimmed = stressed["stress"]["dimming"]["full-frame"]
    assert dimmed["rmse"] == approx(plain["methods"]["full-frame"]["rmse"], abs=0.02)
    assert len(list((tmp_path / "stressed").rglob("*.*"))) <= 30 and (tmp_path / "stressed/figures/stress.svg").exists()


def test_a_stored_model_under_stress_is_measure_on_the_changed_traces(trace_study, tmp_path):
    model = calibrated(trace_study, "full-frame", tmp_path / "model.json")
    run("simulate", "-o", tmp_path / "new", "--traces-only", "--subjects", 2, "--seconds", 70, "--seed", 5)
    options = ["--model", model, "--stress", "stray-light", *QUICK]
    report, before = evaluate(tmp_path / "report", tmp_path / "new", *options)
    rows = []
    for name, scored in before.query("method == 'full-frame'").groupby("recording"):
        arrays = dict(np.load(tmp_path / "new" / name))
        arrays["cells"] = np.minimum(arrays["cells"] + 5, 255)
        np.savez(tmp_path / "a.npz", **{**arrays, "rgb": arrays["cells"].mean(axis=(1, 2), dtype=float)})
        run("measure", tmp_path / "a.npz", "--model", model, "-o", tmp_path / "a.csv")
        rows.append(scored.merge(pd.read_csv(tmp_path / "a.csv"), on="t"))
    rows = pd.concat(rows)
    marked = rows["flags"].fillna("").str.contains("unreliable")
    assert report["stress"]["stray-light"]["full-frame"] == approx(
        {
            "rmse": ((rows.spo2 - rows.reference) ** 2).mean() ** 0.5,
            "coverage": rows.spo2.notna().mean(),
            "marked_share": marked.mean(),
            "unmarked_wrong_share": (~marked & ((rows.spo2 - rows.estimate).abs() > 3)).mean(),
        },
        abs=0.01,
    )


def test_what_cannot_be_stressed(trace_study, tmp_path):
    error("eval", trace_study, "-o", tmp_path, "--stress", "rain", status=2)
    error("eval", "--pairs", trace_study / "study.csv", "-o", tmp_path, "--stress", "all", status=2)


@pytest.mark.parametrize("method, reads_levels", [("multichannel", True), ("full-frame", False), ("meta-roi", False)])
def test_a_model_knows_whether_it_reads_levels(trace_study, tmp_path, method, reads_levels):
    path = calibrated(trace_study, method, tmp_path / "model.json")
    model = json.loads(path.read_text())
    assert model["reads_levels"] == (model["gain_shift"] > 0.2) == reads_levels
    run("simulate", "-o", tmp_path, "--traces-only", "--subjects", 1, "--seconds", 300, "--fault", "auto-exposure")
    del model["gain_shift"], model["reads_levels"]  # As an earlier release stored it.
    (tmp_path / "old.json").write_text(json.dumps(model))
    for stored in path, tmp_path / "old.json":
        found = as_json("measure", next(tmp_path.glob("traces/*")), "--model", stored)
        assert found["spo2_marked_seconds"].get("auto-exposure", 0) == (291 if reads_levels else 0)
    short = as_json("measure", min(trace_study.glob("traces/*")), "--model", path)
    assert sum("locked" in warning for warning in short["warnings"]) == reads_levels


@pytest.mark.heavy
def test_auto_exposure_hides_no_hypoxaemia_in_hoffman(data, tmp_path):
    study = shutil.copytree(data / "hoffman2022", tmp_path / "study", copy_function=shutil.copyfile)
    sheet = pd.read_csv(study / "study.csv")
    sheet[sheet.subject < 100005].to_csv(study / "study.csv", index=False)
    model = calibrated(study, "multichannel", tmp_path / "model.json")
    tested = sheet[sheet.subject >= 100005]
    tested.to_csv(study / "study.csv", index=False)
    _, locked = evaluate(tmp_path / "locked", study, "--model", model, *QUICK)
    for name in tested.recording:
        table = pd.read_csv(study / name)[["R", "G", "B"]]
        pd.DataFrame(signals.auto_exposed(table.to_numpy()), columns=table.columns).to_csv(study / name, index=False)
    _, held = evaluate(tmp_path / "held", study, "--model", model, *QUICK)
    locked, held = (rows.query("method == 'multichannel' and reference < 80") for rows in (locked, held))
    assert (held.unreliable.isna() & (held.estimate >= 90)).mean() <= 0.02 and locked.unreliable.isna().mean() >= 0.8


def test_a_clip_that_was_compressed_again(video_study, tmp_path):
    study = shutil.copytree(video_study, tmp_path / "study")
    model = calibrated(study, "full-frame", tmp_path / "model.json")
    first, second = sorted(study.glob("videos/*.mp4"))[:2]
    ffmpeg("-i", first, "-b:v", first.stat().st_size * 8 // 36 // 50, tmp_path / "small.mp4")
    shutil.move(tmp_path / "small.mp4", first)
    found = as_json("measure", first, second, "--model", model)
    assert ["other-bit-rate" in {one["kind"] for one in clip["annotations"]} for clip in found] == [True, False]
    report, _ = evaluate(tmp_path / "report", study, "--method", "full-frame", *QUICK)
    mixed = [problem["recordings"] for problem in report["verdict"]["problems"] if problem["code"] == "mixed-capture"]
    assert mixed == [[f"videos/{first.name}"]]
