"""Each split against scikit-learn on the same rows, and what a split cannot do."""
import shutil

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from sklearn.linear_model import LinearRegression
from sklearn.model_selection import LeaveOneGroupOut, cross_val_predict

from toolkit import error, evaluate, run

QUICK = "--method", "full-frame", "--no-vitals"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Everyone has both hands. The site goes with the person, and one person has used two phones."""
    folder = tmp_path_factory.mktemp("splits")
    run("simulate", "-o", folder, "--traces-only", "--subjects", 6, "--hands", 2, "--seconds", 40, "--grid", "2x2")
    rows = pd.read_csv(folder / "study.csv").assign(
        hand=["left", "right"] * 6, site=list("AAAABBBBCCCC"), phone=["iPhone8,1"] * 5 + ["Pixel"] * 7
    )
    rows.to_csv(folder / "study.csv", index=False)
    run("measure", folder / "traces", "--ratio-method", "full-frame", "-o", folder / "seconds.csv")
    ratios = pd.read_csv(folder / "seconds.csv")[["recording", "t", "ratio"]]
    ratios["recording"] = ratios.recording.str.replace(f"{folder}/", "", regex=False)
    return folder, ratios.merge(rows.drop(columns=["subject", "reference", "data"]))


def by_subject_and(column, rows, same):
    for (subject, value), test in rows.groupby(["subject", column]).indices.items():
        yield np.flatnonzero((rows.subject != subject) & ((rows[column] == value) == same)), test


@pytest.mark.parametrize(
    "option, value, splitter",
    [
        ("--seed", 1, lambda rows: LeaveOneGroupOut().split(rows, groups=rows.subject)),
        ("--folds", 3, lambda rows: LeaveOneGroupOut().split(rows, groups=rows.fold)),
        ("--hold-out", "site", lambda rows: LeaveOneGroupOut().split(rows, groups=rows.site)),
        ("--hold-out", "hand", lambda rows: by_subject_and("hand", rows, same=False)),
        ("--hold-out", "phone", lambda rows: by_subject_and("phone", rows, same=False)),
        ("--within", "phone", lambda rows: by_subject_and("phone", rows, same=True)),
    ],
)
def test_methods_and_controls_follow_the_split(study, tmp_path, option, value, splitter):
    report, predictions = evaluate(tmp_path, study[0], *QUICK, option, value)
    rows = predictions.query("method == 'full-frame'").merge(study[1])
    folds = list(splitter(rows))
    expected = cross_val_predict(LinearRegression(), rows[["ratio"]], rows.reference, cv=folds)
    np.testing.assert_allclose(rows.estimate, expected.clip(50, 100), atol=1e-3)
    constant, stopwatch = np.zeros((2, len(rows)))
    for train, test in folds:
        assert not set(rows.subject[train]) & set(rows.subject[test]) and rows.fold[test].nunique() == 1
        near = np.abs(rows.t[test].values[:, None] - rows.t[train].values) <= 15
        constant[test], stopwatch[test] = rows.reference[train].mean(), near @ rows.reference[train] / near.sum(axis=1)
    for name, guess in {"constant": constant, "stopwatch": stopwatch}.items():
        assert report["controls"][name]["rmse"] == approx(np.sqrt(np.mean((guess - rows.reference) ** 2)))
    np.testing.assert_allclose(predictions.query("method == 'mean'").estimate, constant)
    assert list(predictions)[-1] == "fold" and report["split"]["folds"] == rows.fold.nunique()
    assert report["split"]["kind"] == ("leave-one-subject-out" if option == "--seed" else option[2:])
    assert report["split"]["column"] == (value if isinstance(value, str) else None)


def test_the_report_says_which_split_ran_and_gives_each_method_by_value(study, tmp_path):
    text = run("eval", study[0], "-o", tmp_path, *QUICK, "--hold-out", "Phone").stdout
    for name in ("report.html", "table.tex", "table.csv", "tables/method-by-group.tex"):
        assert "holding out each phone" in (tmp_path / name).read_text()
    rows = pd.read_csv(tmp_path / "predictions.csv").query("method == 'full-frame'").merge(study[1])
    rmse = ((rows.estimate - rows.reference) ** 2).groupby(rows.phone).mean() ** 0.5
    assert ["full-frame", f"{rmse['Pixel']:.2f}", f"{rmse['iPhone8,1']:.2f}"] in map(str.split, text.splitlines())
    assert "neither the tested phone nor the tested subject" in (tmp_path / "report.json").read_text()


def test_a_split_goes_by_labels_and_by_values(study, tmp_path):
    folder = shutil.copytree(study[0], tmp_path / "study")
    rows = pd.read_csv(folder / "study.csv").assign(unit=range(12), rig=["A", "B"] * 5 + ["A", "n/a"])
    rows["phone"] = ["Pixel 7", "Pixel7", "pixel-7", "Pixel 7"] + ["Pixel 8"] * 8
    rows.to_csv(folder / "study.csv", index=False)
    for column, values in ("phone", 2), ("unit", 12):
        report, _ = evaluate(tmp_path / "out", folder, *QUICK, "--hold-out", column)
        assert report["split"]["folds"] == len(report["methods"]["full-frame"]["by_group"][column]) == values
        assert any("Pixel7" in text for text in report["warnings"])
    assert rows.recording[11] in error("eval", folder, "-o", tmp_path / "out", "--hold-out", "rig")


def test_the_seed_draws_folds_of_whole_subjects(study, tmp_path):
    draws = [
        evaluate(tmp_path, study[0], "--method", "mean", "--no-vitals", "--folds", 4, "--seed", seed)[1]
        .groupby("subject")
        .fold.unique()
        .map(tuple)
        for seed in (1, 1, 2)
    ]
    assert draws[0].equals(draws[1]) and not draws[0].equals(draws[2])
    assert sorted(draws[2].value_counts()) == [1, 1, 2, 2] and set(draws[2]) == {(1,), (2,), (3,), (4,)}


@pytest.mark.parametrize(
    "options, status, cause",
    [
        ("--folds 7", 1, "7 folds need at least as many subjects, and there are 6"),
        ("--folds 1", 2, "not a whole number from 2"),
        ("--hold-out finger", 1, "no group column 'finger'; choose from hand, oximeter, phone, site"),
        ("--hold-out site --where site=A", 1, "every row has the site 'A'"),
        ("--hold-out phone --where site=B --where hand=right", 1, "every row has the phone 'Pixel'"),
        ("--hold-out phone --where site=B", 1, "only the subject 's03' has a phone other than 'Pixel'"),
        ("--within skin_tone", 1, "only one subject has the skin_tone"),
        ("--within site --folds 2", 2, "only one of"),
        ("--where site=D", 1, "no row has 'D' in 'site'"),
        ("--where site", 2, "is not COLUMN=VALUE"),
        ("--where site=A --where phone=Pixel", 1, "in no row phone is Pixel and site is A"),
        ("--quantity rmssd", 2, "--quantity is for --pairs"),
    ],
)
def test_a_split_that_cannot_be_made_says_why(study, tmp_path, options, status, cause):
    assert cause in error("eval", study[0], "-o", tmp_path / "out", *options.split(), status=status)


def test_where_acts_as_if_the_sheet_had_only_those_rows(study, tmp_path):
    folder = shutil.copytree(study[0], tmp_path / "study")
    rows = pd.read_csv(folder / "study.csv")
    rows.query("phone == 'iPhone8,1' and hand == 'left'").to_csv(folder / "some.csv", index=False)
    (folder / rows.recording[11]).unlink()
    where = "--where", "phone=iPhone8,1", "--where", "Hand=LEFT"
    report, chosen = evaluate(tmp_path / "a", folder, *QUICK, *where)
    pd.testing.assert_frame_equal(chosen, evaluate(tmp_path / "b", folder / "some.csv", *QUICK)[1])
    assert "phone is iPhone8,1" in report["verdict"]["answer"] and "phone is iPhone8,1" in report["methods_paragraph"]
    either = "--where", "site=A", "--where", "site=B", "--method", "full-frame"
    assert "of 4 subjects" in run("calibrate", folder, *either, "-o", tmp_path / "model.json").stdout


@pytest.mark.parametrize("quantity, typical", [("heart-rate", 70), ("breathing", 15), ("rmssd", 40), ("sdnn", 120)])
def test_pairs_of_any_quantity(tmp_path, quantity, typical):
    random = np.random.default_rng(1)
    rows = pd.DataFrame({"subject": np.repeat(range(6), 5), "reference": typical * random.uniform(0.6, 1.6, 30)})
    rows["estimate"] = rows.reference + random.normal(0, 1, 30)
    rows.to_csv(tmp_path / "pairs.csv", index=False)
    report, _ = evaluate(tmp_path / "out", "--pairs", tmp_path / "pairs.csv", "--quantity", quantity)
    found = report[quantity.replace("-", "_")]["pairs"]
    assert found["mae"] == approx((rows.estimate - rows.reference).abs().mean()) and found["n"] == 30
    assert (report["verdict"]["status"], report["methods"], report["fda"]) == (None, {}, None)
    assert "SpO2" not in report["methods_paragraph"] + (tmp_path / "out" / "table.tex").read_text()
    again, _ = evaluate(
        tmp_path / "again", "--pairs", tmp_path / "out" / "predictions-vitals.csv", "--quantity", quantity
    )
    assert again[quantity.replace("-", "_")]["pairs"]["mae"] == approx(found["mae"])


def test_the_terminal_says_what_the_floor_dropped(tmp_path):
    rows = pd.DataFrame({"subject": np.repeat(range(6), 4), "reference": np.arange(24) + 60})
    rows.assign(estimate=rows.reference + np.resize([1, -1, 0.5], 24)).to_csv(tmp_path / "pulses.csv", index=False)
    text = " ".join(run("eval", "--pairs", tmp_path / "pulses.csv", "-o", tmp_path).stdout.split())
    assert "dropped 10 of 24 pairs and 2 of 6 subjects" in text and "--quantity" in text
