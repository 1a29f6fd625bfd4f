"""The main job, and what a study may get wrong."""
import json
import shutil

import numpy as np
import pandas as pd
import pytest

from toolkit import QUICK_METHODS, as_json, error, evaluate, ffmpeg, run


def test_from_videos_to_a_report_with_one_decode(video_study, tmp_path):
    traces = "--traces", tmp_path / "traces"
    run("extract", video_study / "videos", "-o", tmp_path / "traces")
    assert "extracting" not in run("calibrate", video_study, "-o", tmp_path / "model.json", *traces).stderr
    report, rows = evaluate(tmp_path / "out", video_study, *traces)
    assert list(report["methods"]) == [*QUICK_METHODS, "auto"]
    assert list(rows)[:6] == ["method", "subject", "recording", "t", "reference", "estimate"]
    assert rows.groupby(["recording", "t"]).size().eq(10).all() and report["methods"]["meta-roi"]["coverage"] == 1
    assert len(list((tmp_path / "traces").rglob("*.npz"))) == 3


def test_the_options_that_made_the_traces_are_told_and_a_mix_is_warned_of(video_study, tmp_path):
    options = video_study, "--traces", tmp_path, "--method", "mean", "--no-vitals"
    run("extract", video_study, "-o", tmp_path, "--range", "full")
    assert "the traces were made with --range full" in run("eval", *options, "-o", tmp_path).stderr
    run("extract", video_study / "videos" / "synthetic-s02-left.mp4", "-o", tmp_path / "videos")
    report, _ = evaluate(tmp_path, *options)
    assert [row["extract_options"] for row in report["recordings"]] == ["--range full", None, "--range full"]
    assert any("made with different options" in warning for warning in report["warnings"])


def test_an_option_given_as_auto_renews_a_trace_made_otherwise(video_study, tmp_path):
    run("extract", video_study, "-o", tmp_path, "--range", "full")
    report, _ = evaluate(tmp_path, video_study, "--traces", tmp_path, "--method", "mean", "--range", "auto")
    assert [row["extract_options"] for row in report["recordings"]] == [None] * 3


def test_a_model_warns_of_another_colour_conversion_or_cell_size(video_study, tmp_path):
    run("calibrate", video_study, "--traces", tmp_path, "--method", "full-frame", "-o", tmp_path / "model.json")
    arguments = "measure", video_study / "videos" / "synthetic-s01-left.mp4", "--model", tmp_path / "model.json"
    assert "colour conversion" not in run(*arguments).stderr
    assert "the colour conversion is bt601" in run(*arguments, "--matrix", "bt601").stderr
    assert "the cell size is 40x30" in run(*arguments, "--cell", "40x30").stderr


def test_references_are_the_logs_readings_at_the_offset(evaluated, trace_study):
    rows = evaluated[2].query("method == 'mean' and recording == 'traces/synthetic-s01-left.npz'")
    offset = pd.read_csv(trace_study / "study.csv").offset_s[0]
    logged = pd.read_csv(trace_study / "logs" / "synthetic-s01.csv").SPO2
    assert offset < 0 and rows.t.tolist() == list(range(max(5, 3 - offset), 66))
    np.testing.assert_array_equal(rows.reference, logged[rows.t + offset])


def test_the_mean_is_of_the_other_subjects_both_hands(evaluated):
    rows = evaluated[2].query("method == 'mean'")
    for subject, own in rows.groupby("subject"):
        np.testing.assert_allclose(own.estimate, rows[rows.subject != subject].reference.mean())


def test_pho2_uses_the_add_on(tmp_path):
    run("simulate", "-o", tmp_path, "--traces-only", "--add-on", "--subjects", 4, "--seconds", 180)
    pho2 = evaluate(tmp_path / "out", tmp_path, "--method", "pho2", "--no-vitals")[0]["methods"]["pho2"]
    assert not any("divider" in note for note in pho2["notes"]) and pho2["rmse"] < 0.8 * pho2["constant"]["rmse"]


@pytest.mark.heavy
def test_sweeps_need_one_more_decode_and_leave_the_main_result_alone(video_study, tmp_path):
    log = run(
        "eval",
        video_study,
        "-o",
        tmp_path,
        "--traces",
        tmp_path / "t",
        "--method",
        "meta-roi",
        "--sweep",
        "cell,z,window,floor",
        "--no-vitals",
    ).stderr
    report = json.loads((tmp_path / "report.json").read_text())
    assert log.count("extracting") == 6 and list(report["sweeps"]["cell"]["meta-roi"]) == [
        "32x18",
        "64x36",
        "96x54",
        "128x72",
        "256x144",
    ]
    plain, _ = evaluate(tmp_path / "plain", video_study, "--traces", tmp_path / "t", "--method", "meta-roi")
    assert plain["methods"]["meta-roi"]["rmse"] == report["methods"]["meta-roi"]["rmse"]
    for parameter, default in {"cell": "96x54", "z": "6", "window": "10", "floor": "70"}.items():
        points = report["sweeps"][parameter]["meta-roi"]
        assert (
            points[default]["rmse"] == report["methods"]["meta-roi"]["rmse"]
            and len({point["rmse"] for point in points.values()}) > 1
        )


def test_personal_offset_uses_the_first_20_s_and_scores_the_rest(evaluated):
    folder, _, rows = evaluated
    one = "recording == 'traces/synthetic-s01-left.npz' and method.str.startswith('full-frame')"
    plain, personal = rows.query(one), pd.read_csv(folder / "predictions-personal.csv").query(
        one + " and method.str.endswith('offset')"
    )
    shift = (plain.estimate - plain.reference)[plain.t <= 20].mean()
    np.testing.assert_allclose(personal.estimate, (plain.estimate[plain.t > 20] - shift).clip(upper=100), atol=1e-6)


def test_measure_applies_a_model_and_warns_outside_it(trace_study, video_study, tmp_path):
    model, recording = tmp_path / "model.json", trace_study / "traces" / "synthetic-s01-left.npz"
    run("calibrate", trace_study, "-o", model, "--method", "full-frame")
    run("measure", recording, "--model", model, "-o", tmp_path / "a.csv")
    rows = pd.read_csv(tmp_path / "a.csv").dropna(subset="spo2")
    np.testing.assert_allclose(
        rows.spo2,
        np.polyval(json.loads(model.read_text())["parameters"]["curve"]["numerator"][::-1], rows.ratio).clip(50, 100),
        atol=1e-4,
    )
    run("measure", recording, "--model", model, "--reference-spo2", 90, "-o", tmp_path / "a.csv")
    assert pd.read_csv(tmp_path / "a.csv").spo2[:21].mean() == pytest.approx(90, abs=1e-5)
    trace = np.load(recording)
    np.savez(tmp_path / "other.npz", t=trace["t"], rgb=trace["rgb"][:, [1, 0, 2]])
    warnings = " ".join(as_json("measure", tmp_path / "other.npz", "--model", model)["warnings"])
    assert "outside the range" in warnings and "does not carry to another phone" in warnings


def test_eval_tells_how_often_a_stored_model_extrapolates(own_study, tmp_path):
    def warnings():
        report, rows = evaluate(tmp_path, own_study, "--model", tmp_path / "model.json", "--no-vitals")
        return " ".join(report["warnings"]), rows.query("method == 'full-frame'").dropna(subset="estimate")

    run("calibrate", own_study, "-o", tmp_path / "model.json", "--method", "full-frame")
    assert "outside the range" not in warnings()[0]
    name = "traces/synthetic-s01-left.npz"
    trace = dict(np.load(own_study / name))
    # Three times the pulse in green triples the ratio, which takes all of this recording out of range.
    trace["rgb"][:, 1] += 2 * (trace["rgb"][:, 1] - trace["rgb"][:, 1].mean())
    np.savez(own_study / name, t=trace["t"], rgb=trace["rgb"])
    text, rows = warnings()
    assert f"in {100 * (rows.recording == name).mean():.0f} % of the windows a feature is outside the range" in text


def test_a_study_saved_by_a_spreadsheet_on_windows(own_study, evaluated, tmp_path):
    shutil.move(own_study / "traces", own_study / "Données 1")
    text = (
        (own_study / "study.csv")
        .read_text()
        .replace("traces/", "Données 1\\")
        .replace(",", ";")
        .replace("\ns01", "\n007")
    )
    (own_study / "study.csv").write_bytes(
        ("sep=;\n" + text.replace("subject", "Subject")).replace("\n", "\r\n").encode("cp1252")
    )
    _, rows = evaluate(tmp_path / "out", own_study, "--method", "full-frame", "--no-vitals")
    assert (rows.subject[0], rows.recording[0]) == ("007", "Données 1\\synthetic-s01-left.npz")
    np.testing.assert_array_equal(rows.estimate, evaluated[2].query("method in ['mean', 'full-frame']").estimate)


@pytest.mark.parametrize(
    "change, cause",
    [
        (
            lambda rows: rows.assign(recording=rows.recording.str.replace("s02-left", "gone")),
            "synthetic-gone.npz: no such file",
        ),
        (lambda rows: rows[rows.subject == "s01"], "only one subject"),
        (lambda rows: rows.assign(offset_s=5000), "do not overlap"),
        (lambda rows: rows.assign(offset_s="soon"), "line 2: the offset 'soon'"),
        (lambda rows: rows.drop(columns="reference"), "no column 'reference'"),
        (lambda rows: pd.concat([rows, rows[:1].assign(subject="s09")]), "same recording"),
    ],
)
def test_a_faulty_study_gives_one_message(own_study, tmp_path, change, cause):
    change(pd.read_csv(own_study / "study.csv")).to_csv(own_study / "study.csv", index=False)
    assert cause in error("eval", own_study, "-o", tmp_path / "out") and not (tmp_path / "out").exists()


@pytest.mark.parametrize("column, value", [("recording", "gone-{}.npz"), ("offset_s", "500{}")])
def test_one_run_names_every_faulty_row(own_study, tmp_path, column, value):
    rows = pd.read_csv(own_study / "study.csv", dtype=str)
    rows.loc[[1, 6], column] = [value.format(1), value.format(6)]
    rows.to_csv(own_study / "study.csv", index=False)
    message = run("eval", own_study, "-o", tmp_path, status=1).stderr
    assert message.count("error: ") == 1 and value.format(1) in message and value.format(6) in message


def test_videos_of_different_formats_are_warned_of(video_study, tmp_path):
    study, name = shutil.copytree(video_study, tmp_path / "study"), "videos/synthetic-s02-left.mp4"
    ffmpeg("-i", video_study / name, "-s", "128x72", study / name)
    log = run("calibrate", study, "--method", "mean", "-o", tmp_path / "model.json").stderr
    assert f"the recordings differ in their frame size ({name} with 128x72" in log


def test_a_misspelt_method_is_a_usage_error(trace_study, tmp_path):
    assert "choose from mean, meta-roi" in error("eval", trace_study, "-o", tmp_path, "--method", "metaroi", status=2)
    assert "no fit 'cubic'" in error(
        "calibrate", trace_study, "-o", tmp_path / "m", "--method", "scully:cubic", status=2
    )


def test_an_offset_in_another_unit_is_converted_and_a_misspelt_one_warned_of(own_study, tmp_path):
    rows, options = pd.read_csv(own_study / "study.csv"), ("--method", "mean", "--no-vitals")
    rows.assign(offset_s=-2500).rename(columns={"offset_s": "Offset (ms)"}).to_csv(own_study / "a.csv", index=False)
    assert evaluate(tmp_path, own_study / "a.csv", *options)[0]["recordings"][0]["offset_s"] == -2.5
    rows.rename(columns={"offset_s": "ofset_s"}).to_csv(own_study / "a.csv", index=False)
    assert (
        "'ofset_s' (column 4) is taken as a group" in run("eval", own_study / "a.csv", "-o", tmp_path, *options).stderr
    )
