"""The status, the controls and the groups, on tables of pairs."""
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from toolkit import error, evaluate


def people(subjects=8, count=30, seed=0, low=70):
    random = np.random.default_rng(seed)
    rows = pd.DataFrame({"subject": np.repeat(np.arange(subjects), count), "t": np.tile(np.arange(count), subjects)})
    rows["reference"] = random.uniform(low, 100, len(rows)).round(1)
    return rows.assign(estimate=rows.reference + random.normal(0, 1, len(rows)))


def score(folder, rows, *options):
    rows.to_csv(folder / "pairs.csv", index=False)
    return evaluate(folder, "--pairs", folder / "pairs.csv", *options)[0]


@pytest.mark.parametrize(
    "rows, status",
    [
        (people(), "below"),
        (people().eval("estimate = estimate - 4"), "not-below"),
        (people(low=96).assign(estimate=98), "uninformative"),
        (people().eval("reference = 5 * reference\nestimate = 5 * estimate"), "void"),
        (pd.concat([people(), people().query("subject == 3").assign(subject=9)]), "void"),
    ],
)
def test_the_status(tmp_path, rows, status):
    report = score(tmp_path, rows)
    assert list(report)[0] == "verdict" and list(report["verdict"].items())[0] == ("status", status)


@pytest.mark.parametrize("column, typo", [("reference", 970), ("reference", 9.7), ("estimate", 877), ("estimate", -96)])
def test_a_value_that_cannot_be_spo2_is_named_by_line(tmp_path, column, typo):
    rows = people()
    rows.loc[[1, 40], column] = typo
    rows.to_csv(tmp_path / "pairs.csv", index=False)
    message = error("eval", "--pairs", tmp_path / "pairs.csv", "-o", tmp_path)
    assert f"line 3 has the {column} {typo}" in message and "line 42" in message


def test_a_lead_that_could_be_chance_does_not_beat_the_constant(tmp_path):
    rows = people()
    rows["estimate"] = rows.estimate.where(rows.subject < 2, 85)
    found = score(tmp_path, rows)["methods"]["pairs"]
    guess = rows.subject.map(lambda subject: rows.reference[rows.subject != subject].mean())
    own, constant = (
        ((values - rows.reference) ** 2).groupby(rows.subject).mean() ** 0.5 for values in (rows.estimate, guess)
    )
    interval = list(stats.ttest_rel(own, constant).confidence_interval())
    assert found["constant"]["rmse_difference"]["interval"] == approx(interval) and interval[1] > 0
    assert found["rmse"] < found["constant"]["rmse"] and not found["constant"]["beaten"]


@pytest.mark.parametrize("knows", ["time", "blood"])
def test_the_stopwatch(tmp_path, knows):
    rows, random = people(count=200), np.random.default_rng(2)
    timetable = 86 + 8 * np.cos(rows.t / 20)
    rows["reference"] = timetable + random.uniform(-3, 3, 8)[rows.subject]
    rows["estimate"] = (timetable if knows == "time" else rows.reference) + random.normal(0, 0.3, len(rows))
    report = score(tmp_path, rows)
    errors = np.array(
        [
            rows.reference[(rows.subject != row.subject) & ((rows.t - row.t).abs() <= 15)].mean() - row.reference
            for row in rows.itertuples()
        ]
    )
    control = report["controls"]["stopwatch"]
    assert [control["rmse"], control["mae"]] == approx([np.sqrt(np.mean(errors**2)), np.abs(errors).mean()])
    assert control["gives_answer_away"] and f"{control['rmse']:.2f}" in report["verdict"]["answer"]
    assert "gives the answer away" in report["verdict"]["answer"] and list(report["methods"]) == ["pairs"]
    assert report["methods"]["pairs"]["stopwatch"]["beaten"] == (knows == "blood")
    assert report["verdict"]["status"] == ("below" if knows == "blood" else "uninformative")
    assert ("stopwatch" in report["verdict"]["answer"].split(". ")[0]) == (knows == "time")
    sound = score(tmp_path, people())
    assert not sound["controls"]["stopwatch"]["gives_answer_away"]
    assert "gives the answer away" not in sound["verdict"]["answer"]


@pytest.mark.parametrize(
    "shift, scatter, status", [(0.2, 0.3, "below"), (2, 0.3, "not-below"), (1.2, 1.5, "not-below")]
)
def test_the_draft_judges_differential_bias_by_its_upper_bound(tmp_path, shift, scatter, status):
    rows = people(subjects=60, count=20)
    rows["reference"] = np.concatenate([np.roll(np.linspace(70.5, 99.5, 20), k) for k in range(60)])
    offsets = np.random.default_rng(4).normal(0, scatter, (30, 2))
    offsets = (offsets - offsets.mean(axis=0) + [0, shift]).ravel()
    middle = rows.query("subject < 3").eval("subject = subject + 60\nestimate = reference + 0.3 * (-1) ** t")
    rows = rows.assign(
        estimate=rows.reference + offsets[rows.subject] - shift / 2,
        skin_tone=np.where(rows.subject % 2, "Monk 9", "Monk 2"),
    )
    rows = pd.concat([rows, middle.assign(skin_tone="Monk 6")])
    report = score(tmp_path, rows, "--fda", "2025-draft")
    found = report["methods"]["pairs"]
    welch = np.sqrt(offsets[::2].var(ddof=1) / 30 + offsets[1::2].var(ddof=1) / 30)
    assert found["differential_bias"]["85-100"]["upper_bound"] == approx(
        shift + stats.t.ppf(0.975, 58) * welch, abs=0.005
    )
    assert found["fda"]["below_threshold"] and report["verdict"]["status"] == status
    assert score(tmp_path, rows)["verdict"]["status"] == "below"


def test_the_drafts_further_checks(tmp_path):
    rows = people(subjects=12)
    rows = rows.assign(
        reference=70.5 + rows.t, skin_tone=rows.subject % 3 * 3 + 3, sex=np.where(rows.subject < 6, "F", "M")
    )

    def checks(rows):
        return {
            check["name"]: check["met"] for check in score(tmp_path, rows, "--fda", "2025-draft")["study"]["checks"]
        }

    names = "range", "pairs a subject", "sexes", "pairs by skin tone", "darkest skin"
    assert [checks(rows)[name] for name in names] == [True, True, True, True, None]
    worse = rows.query("t > 3 and (subject > 0 or t > 20) and subject != 4")
    assert [checks(worse)[name] for name in names] == [False, False, False, False, None]


def shortfalls(report):
    return report["verdict"]["status"], [shortfall["code"] for shortfall in report["verdict"]["shortfalls"]]


@pytest.mark.parametrize("labels", [["Oslo", "Lima", "La Paz"], [1, 2, 3], range(12), range(101, 131)])
def test_knowing_the_site_is_not_knowing_the_blood(tmp_path, labels):
    rows, random = people(subjects=4 * len(labels), count=8).drop(columns="t"), np.random.default_rng(3)
    place = rows.subject % len(labels)
    level = random.permutation(np.linspace(78, 96, len(labels)))[place]
    rows = rows.assign(centre=np.array(labels)[place], reference=level + random.normal(0, 1.5, len(rows)).clip(-4, 4))
    report = score(tmp_path, rows.assign(estimate=level + random.normal(0, 0.2, len(rows))))
    assert shortfalls(report) == ("uninformative", ["no-better-than-control"])
    others = rows.apply(
        lambda row: rows.reference[(rows.centre == row.centre) & (rows.subject != row.subject)].mean(), axis=1
    )
    assert report["controls"]["group_means"]["centre"]["rmse"] == approx(((others - rows.reference) ** 2).mean() ** 0.5)
    assert "centre mean (control)" in (tmp_path / "table.tex").read_text()
    assert shortfalls(score(tmp_path, rows.assign(estimate=rows.reference + random.normal(0, 1, len(rows))))) == (
        "below",
        [],
    )


def test_below_is_earned_on_everything_that_was_measured(tmp_path):
    rows = people(subjects=12, low=62)
    rows = rows.assign(skin_tone=np.where(rows.subject < 3, "Monk " + (8 + rows.subject).astype(str), "Monk 2"))
    assert shortfalls(score(tmp_path, rows)) == ("below", [])
    assert shortfalls(score(tmp_path, rows, "--floor", 85)) == ("uninformative", ["raised-floor"])
    for silent in ("reference < 80", "reference < 84 and t % 5 > 0", "subject < 3 and t % 3 > 0"):
        report = score(tmp_path, rows.assign(estimate=rows.estimate.mask(rows.eval(silent))))
        assert shortfalls(report) == ("uninformative", ["mostly-silent"])
        assert any("% at 70-80 %" in limit for limit in report["verdict"]["limits"])
    assert shortfalls(score(tmp_path, rows.assign(estimate=rows.estimate.mask(rows.t % 5 == 0)))) == ("below", [])


@pytest.mark.parametrize("dark, status", [(0, "uninformative"), (2, "uninformative"), (20, "below")])
def test_the_draft_needs_every_group_of_skin_tone(tmp_path, dark, status):
    rows = people(subjects=60)
    report = score(
        tmp_path,
        rows.assign(skin_tone=np.where(rows.subject < dark, 9, 2 + rows.subject % 2 * 4)).rename(
            columns={"skin_tone": "Monk"}
        ),
        "--fda",
        "2025-draft",
    )
    known = report["methods"]["pairs"]["differential_bias"]["85-100"]["below_limit"]
    assert (report["verdict"]["status"], known) == (status, True if dark == 20 else None)


@pytest.mark.parametrize(
    "copy, is_void",
    [
        (lambda rows: rows.reference, True),
        (lambda rows: rows.reference.round(), True),
        (lambda rows: rows.reference - 0.7 + 0.05 * (rows.estimate - rows.reference), True),
        (lambda rows: rows.reference.where(rows.subject < 2, rows.estimate), True),
        (lambda rows: rows.reference + 0.3 * (rows.estimate - rows.reference), False),
    ],
)
def test_estimates_that_are_the_reference(tmp_path, copy, is_void):
    verdict = score(tmp_path, people().assign(estimate=copy))["verdict"]
    assert [problem["code"] for problem in verdict["problems"]] == ["copied-reference"] * is_void
    assert (verdict["status"] == "void") == is_void


def test_whole_numbers_may_agree_by_chance(tmp_path):
    rows = people(subjects=150, count=17).eval("estimate = reference + 0.4 * (estimate - reference)").round()
    assert score(tmp_path, rows.assign(reference=rows.reference.clip(upper=100)))["verdict"]["problems"] == []


def test_missed_and_occult_hypoxaemia_are_two_shares(tmp_path):
    rows = people().eval("estimate = reference + 5 * (estimate - reference)").clip(upper=100)
    found = score(tmp_path, rows)["methods"]["pairs"]
    assert found["missed_hypoxaemia"]["share"] == approx((rows.query("reference < 88").estimate >= 92).mean())
    assert found["occult_hypoxaemia"]["share"] == approx((rows.query("92 <= estimate <= 96").reference < 88).mean())
    centred = rows[["reference", "estimate"]] - rows.groupby("subject")[["reference", "estimate"]].transform("mean")
    assert found["tracking"]["within_subject_r"] == approx(centred.reference.corr(centred.estimate))


def test_a_method_named_in_advance_gets_the_verdict(tmp_path):
    rows = pd.concat([people().assign(method="ring"), people().eval("estimate = estimate - 4").assign(method="watch")])
    verdict = score(tmp_path, rows, "--primary", "watch")["verdict"]
    assert (verdict["best_method"], verdict["status"]) == ("watch", "not-below") and "picked" not in str(verdict)
    assert "choose from ring, watch" in error(
        "eval", "--pairs", tmp_path / "pairs.csv", "-o", tmp_path, "--primary", "x", status=2
    )


def test_one_person_is_no_finding_about_a_group(tmp_path):
    rows = people()
    rows = rows.assign(
        skin_tone=np.where(rows.subject == 0, "VI", "II"), estimate=rows.estimate + 3 * (rows.subject == 0)
    )
    found = score(tmp_path, rows)["methods"]["pairs"]
    one, many = found["by_group"]["skin_tone"]["VI"], found["by_group"]["skin_tone"]["II"]
    assert (one["subjects"], one["too_few_subjects"], one["intervals"]["rmse"]) == (1, True, [None, None])
    assert many["intervals"]["rmse"][0] < 1 < many["intervals"]["rmse"][1]
    assert found["differential_bias"]["85-100"]["largest_difference"] is None
    assert "too few subjects" in (tmp_path / "report.html").read_text()


def test_devices_in_one_table_are_compared_on_their_common_rows(tmp_path):
    good = people().assign(method="ring")
    poor = good.assign(method="watch", estimate=good.reference + 3 * (good.estimate - good.reference))[5:]
    report = score(tmp_path, pd.concat([good, poor]).sample(frac=1, random_state=1))
    assert report["study"]["pairs"] == 240 and report["methods"]["watch"]["coverage"] == approx(235 / 240)
    test = next(test for test in report["comparisons"] if {test["a"], test["b"]} == {"ring", "watch"})
    maes = [(rows.estimate - rows.reference).abs().groupby(rows.subject).mean() for rows in (good[5:], poor)]
    assert test["p_value"] == approx(stats.ttest_rel(*maes).pvalue) and report["verdict"]["best_method"] == "ring"


def test_a_reports_own_predictions_score_as_they_did(evaluated, tmp_path):
    folder, first, _ = evaluated
    again = evaluate(tmp_path, "--pairs", folder / "predictions.csv")[0]
    assert list(again["methods"]) == list(first["methods"]) and again["synthetic"]
    for name, method in first["methods"].items():
        assert [again["methods"][name][key] for key in ("n", "rmse")] == approx([method["n"], method["rmse"]])
    assert again["controls"]["stopwatch"]["rmse"] == approx(first["controls"]["stopwatch"]["rmse"])
    assert [test["mae_difference"] for test in again["comparisons"]] == approx(
        [test["mae_difference"] for test in first["comparisons"]], abs=1e-6
    )
