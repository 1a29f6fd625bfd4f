"""No method may learn from the subject that it is tested on."""
import io
import json

import numpy as np
import pandas as pd
import pytest

from toolkit import evaluate, run, shell

EVERY_METHOD = "--method", "all,meta-roi:rational-ransac", "--epochs", 1, "--no-vitals"


def change_spo2(study, subjects, change):
    for path in study.glob("logs/*"):
        if path.stem[-3:] in subjects:
            log = pd.read_csv(io.StringIO(run("align", path).stdout))
            log.loc[log.spo2.notna(), "spo2"] = change(log.spo2.dropna().values)
            log[["t", "spo2", "pulse"]].to_csv(path, index=False)


def test_a_subjects_labels_do_not_move_their_own_estimates(own_study, tmp_path):
    _, before = evaluate(tmp_path / "a", own_study, *EVERY_METHOD)
    change_spo2(own_study, ["s02"], lambda spo2: 172 - spo2)
    _, after = evaluate(tmp_path / "b", own_study, *EVERY_METHOD)
    own, answers = before.subject == "s02", ["estimate", "lower", "upper"]
    assert before.method.nunique() >= 11 and (before.reference[own] != after.reference[own]).mean() > 0.9
    pd.testing.assert_frame_equal(before.loc[own, answers], after.loc[own, answers], check_exact=True)
    moved = (before.estimate - after.estimate)[~own].abs().groupby(before.method).max()
    assert (moved > 0).all()


def test_shuffled_labels_leave_no_method_better_than_the_mean(own_study, tmp_path):
    change_spo2(own_study, ["s01", "s02", "s03", "s04"], np.random.default_rng(1).permutation)
    methods = evaluate(tmp_path, own_study, *EVERY_METHOD)[0]["methods"]
    # People's mean levels survive the shuffle, and a method may guess a little of those.
    assert {name for name, method in methods.items() if method["rmse"] < 0.95 * method["constant"]["rmse"]} == set()


def test_cutting_off_the_start_changes_no_later_estimate(trace_study, tmp_path):
    run("calibrate", trace_study, "-o", tmp_path / "model.json", "--method", "multichannel")
    run("simulate", "-o", tmp_path, "--traces-only", "--subjects", 1, "--seconds", 130, "--seed", 9)
    trace, rows = np.load(tmp_path / "traces" / "synthetic-s01-left.npz"), []
    for start in (0, 37):
        np.savez(tmp_path / "cut.npz", **{key: trace[key][30 * start :] for key in ("t", "rgb", "cells")})
        run("measure", tmp_path / "cut.npz", "--model", tmp_path / "model.json", "-o", tmp_path / "cut.csv")
        rows.append(pd.read_csv(tmp_path / "cut.csv").spo2.values[67 - start : 125 - start])
    assert np.ptp(rows[0]) > 3
    np.testing.assert_allclose(rows[0], rows[1], atol=1e-5)


def test_a_fold_is_what_calibrate_gives_without_that_subject(own_study, evaluated, tmp_path):
    rows = pd.read_csv(own_study / "study.csv")
    rows[rows.subject != "s03"].to_csv(own_study / "training.csv", index=False)
    rows[rows.subject == "s03"].to_csv(own_study / "test.csv", index=False)
    run("calibrate", own_study / "training.csv", "-o", tmp_path / "model.json")
    chosen = json.loads((tmp_path / "model.json").read_text())["method"]
    report, applied = evaluate(tmp_path / "out", own_study / "test.csv", "--model", tmp_path / "model.json")
    _, loso, folds = evaluated
    assert loso["methods"]["auto"]["chosen_by_fold"]["s03"] == chosen and report["verdict"]["problems"] == []
    np.testing.assert_array_equal(
        applied.query("method == @chosen").estimate, folds.query("method == 'auto' and subject == 's03'").estimate
    )
    assert (
        "3 subjects were also in the model's training set"
        in run("eval", own_study, "--model", tmp_path / "model.json", "-o", tmp_path / "out").stderr
    )


@pytest.mark.parametrize("disguise", ["spelling", "traces"])
def test_a_model_is_not_scored_on_its_own_subjects_unnoticed(video_study, own_study, tmp_path, disguise):
    model = tmp_path / "model.json"
    run("calibrate", video_study, "--traces", tmp_path, "--method", "full-frame", "-o", model)
    if disguise == "spelling":
        rows = pd.read_csv(own_study / "study.csv")
        rows["subject"] = rows.subject.str.replace("s0", "S")
    else:
        rows = pd.read_csv(video_study / "study.csv")
        rows["subject"] = "new-" + rows.subject
        rows["recording"] = [tmp_path / name.replace(".mp4", ".npz") for name in rows.recording]
        rows["reference"] = [video_study / name for name in rows.reference]
    rows.to_csv(own_study / "study.csv", index=False)
    report, _ = evaluate(tmp_path, own_study, "--model", model, "--no-vitals")
    assert any(warning.startswith("3 subjects were also in") for warning in report["warnings"])
    assert pd.read_csv(tmp_path / "table.csv").trained_on_test.all()
    assert "trained on some of these subjects" in (tmp_path / "table.tex").read_text()


def test_everything_from_a_simulation_says_synthetic(evaluated, trace_study, tmp_path):
    folder, report, _ = evaluated
    assert (
        "(synthetic)" in run("calibrate", trace_study, "-o", tmp_path / "model.json", "--method", "full-frame").stdout
    )
    assert report["synthetic"] and json.loads((tmp_path / "model.json").read_text())["synthetic"]
    texts = {
        path: shell("pdftotext", path, "-").stdout if path.suffix == ".pdf" else path.read_text()
        for path in folder.rglob("*.*")
        if path.suffix != ".pdf" or path.parent.name in ("figures", "meta-roi")
    }
    assert [path for path, text in texts.items() if "synthetic" not in text.replace("synthetic-s", "").lower()] == [
        folder / "references.bib"
    ]


@pytest.mark.heavy
def test_the_hoffman_study(data, tmp_path):
    report, _ = evaluate(tmp_path, data / "hoffman2022", "--no-vitals")
    methods = report["methods"]
    assert methods["mean"]["n"] > 11000 and methods["mean"]["rmse"] == pytest.approx(8.1, abs=0.05)
    assert 7.5 < methods["full-frame"]["rmse"] < 9.5 and "no cells" in report["skipped"]["meta-roi"]
    assert any("full-frame does not beat the constant" in limit for limit in report["verdict"]["limits"])
    doubted = [warning for warning in report["warnings"] if "pulse" in warning or "same readings" in warning]
    assert all("100001" in warning for warning in doubted)
    assert {row["subject"] for row in report["recordings"] if not row["usable_for_spo2"]} == {"100001"}
    assert report["verdict"]["status"] == "not-below" and report["verdict"]["problems"] == []
    assert {row["offset_check"] for row in report["recordings"]} == {"confirmed"}
    assert 8 <= report["study"]["common_lag"]["seconds"] <= 11
    stopwatch = report["controls"]["stopwatch"]
    assert [stopwatch["rmse"], stopwatch["mae"]] == pytest.approx([6.80, 4.83], abs=0.05)
    assert stopwatch["gives_answer_away"]
    assert not methods["multichannel"]["stopwatch"]["beaten"] and "designed on" in report["methods_paragraph"]
    assert methods["multichannel"]["mae"] <= 4.4 and methods["multichannel"]["coverage"] >= 0.98
