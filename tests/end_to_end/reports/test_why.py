"""Why the error is what it is, the planned comparison, and the brief report."""
import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats
from statsmodels.stats.power import TTestPower

import signals
from toolkit import error, evaluate, run

QUICK = ("--method", "full-frame", "--no-vitals", "--brief")


def blood(subject, t):
    return 86 + 12 * np.sin(2 * np.pi * (t / 60 + subject / 6))


def made_study(folder, seen=blood):
    """Six people. Their green/red ratio shows seen(subject, t), and nothing else does."""
    t = signals.seconds(130)
    for s in range(6):
        pulse = signals.pulse(t, 62 + 4 * s)[:, None]
        depth = 0.005 * np.c_[np.ones(len(t)), (150 - seen(s, t)) / 30, np.full(len(t), 1.6)]
        noise = np.random.default_rng(s).normal(0, 0.01, depth.shape)
        signals.save(folder / f"{s}.csv", t, [180, 60, 30] * (1 - pulse * depth) + noise)
        log = pd.DataFrame({"time": range(131), "spo2": blood(s, np.arange(131)).round(1)})
        log.to_csv(folder / f"log{s}.csv", index=False)
    rows = [{"subject": f"p{s}", "recording": f"{s}.csv", "reference": f"log{s}.csv", "offset": 0} for s in range(6)]
    pd.DataFrame(rows).to_csv(folder / "study.csv", index=False)
    return folder


def wobble(s, t):
    return 5 * np.sin(2 * np.pi * t / (17 + s))


@pytest.mark.parametrize(
    "seen, dominant, part, late_s",
    [
        (lambda s, t: blood(s, t) + 3 * (-1) ** s, [], "offset", None),
        (lambda s, t: 86 + 0.1 * (blood(s, t) - 86) + 2 * (-1) ** s, [], "slope", None),
        (lambda s, t: blood(s, t) + wobble(s, t), [], "noise", None),
        (lambda s, t: blood(s, t) + 8 * (s == 4), ["p4"], "offset", None),
        (lambda s, t: blood(s, t + 8), [], None, 8),
    ],
)
def test_the_cause_that_was_put_in_is_named_and_no_other(tmp_path, seen, dominant, part, late_s):
    verdict = evaluate(tmp_path / "out", made_study(tmp_path, seen), *QUICK)[0]["verdict"]
    found = verdict["diagnosis"]
    assert (found["dominant_subjects"], found["largest_part"], found["reference_late_s"]) == (dominant, part, late_s)
    assert 2 <= len(verdict["why"]) <= 3 and ("--lag 8" in str(verdict)) == bool(late_s)


def test_the_signal_that_carries_spo2_is_found_and_the_sweep_agrees(tmp_path):
    report, _ = evaluate(tmp_path / "out", made_study(tmp_path), *QUICK, "--sweep", "channels")
    table = pd.read_csv(tmp_path / "out" / "tables" / "signals.csv")
    assert list(table) == ["subject", "recording", "signal", "r", "slope"] and len(table) == 36
    carrier = table[table.signal == "green/red"]
    assert (carrier.r < -0.99).all() and list(carrier.slope) == approx([-1 / 30] * 6, rel=0.08)
    assert (table[table.signal == "blue/green"].r > 0.98).all()
    assert table[table.signal.isin(["red", "green", "blue", "blue/red"])].r.abs().median() < 0.4
    swept = {pair: point["rmse"] for pair, point in report["sweeps"]["channels"]["full-frame"].items()}
    assert swept["green/red"] == approx(report["methods"]["full-frame"]["rmse"])
    assert swept["blue/green"] < 2 and swept["blue/red"] > 7


def test_the_budget_the_shares_and_the_two_sds_are_numpys(evaluated):
    _, report, rows = evaluated
    rows = rows.query("method == 'meta-roi'").dropna(subset="estimate").eval("error = estimate - reference")
    found, parts = report["methods"]["meta-roi"], np.zeros(3)
    for _, own in rows.groupby("recording"):
        line = np.polyval(np.polyfit(own.reference, own.error, 1), own.reference)
        parts += [len(own) * line.mean() ** 2, np.sum((line - line.mean()) ** 2), np.sum((own.error - line) ** 2)]
    assert [found["error_budget"][key] for key in ("offset", "slope", "noise")] == approx(parts / len(rows))
    shares = (rows.error**2).groupby(rows.subject).sum() / (rows.error**2).sum()
    assert {name: own["error_share"] for name, own in found["by_subject"].items()} == approx(shares.to_dict())
    residuals = rows.error - rows.groupby("subject").error.transform("mean")
    assert found["within_subject_sd"] == approx(np.sqrt((residuals**2).sum() / (len(rows) - len(shares))))
    assert np.hypot(found["between_subject_sd"], found["within_subject_sd"]) == approx(found["repeated_sd"])


def test_the_weights_are_those_of_the_calibrated_model(evaluated, trace_study, tmp_path):
    run("calibrate", trace_study, "--method", "multichannel", "-o", tmp_path / "model.json")
    stored = pd.read_json(tmp_path / "model.json", typ="series")["parameters"]
    found = {name: weight["per_unit"] for name, weight in evaluated[1]["methods"]["multichannel"]["weights"].items()}
    assert found == approx(dict(zip(stored["features"], stored["weights"])), abs=1e-6)
    assert (evaluated[0] / "figures" / "pho2" / "calibration-by-subject.pdf").exists()


def test_a_correlations_interval_stays_within_one(evaluated):
    ends = [method["stopwatch"]["following"]["interval"] for method in evaluated[1]["methods"].values()]
    assert np.nanmax(np.abs(np.array(ends, float))) <= 1


def test_the_planned_comparison_comes_first(trace_study, tmp_path):
    plan = "--primary", "meta-roi", "--against", "central", "--method", "mean", "--no-vitals", "--brief"
    report, rows = evaluate(tmp_path, trace_study, *plan)
    maes = (rows.estimate - rows.reference).abs().groupby([rows.method, rows.subject]).mean()
    differences, found = maes["meta-roi"] - maes["central"], report["planned_comparison"]
    assert set(found) == {*report["comparisons"][0], "subjects_needed"} and found["a"] == "meta-roi"
    expected = stats.ttest_1samp(differences, 0)
    assert [found["mae_difference"], found["p_value"]] == approx([differences.mean(), expected.pvalue])
    effect = differences.mean() / differences.std()
    power = [TTestPower().power(effect, found["subjects_needed"] - fewer, 0.05) for fewer in (0, 1)]
    assert power[0] >= 0.8 > power[1]
    words, page = report["verdict"]["comparison"], (tmp_path / "report.html").read_text()
    assert " ".join(run("eval", trace_study, "-o", tmp_path, *plan).stdout.split()).startswith(words)
    assert page.index('id="question"') < page.index('id="answer"')


@pytest.mark.parametrize("plan", ["", "--primary central", "--primary mean --against none"])
def test_a_comparison_needs_two_methods(trace_study, tmp_path, plan):
    words = plan.split() + ([] if "--against" in plan else ["--against", "central"])
    assert "--against" in error("eval", trace_study, "-o", tmp_path, *QUICK, *words, status=2)


def test_a_brief_report_has_few_files_whatever_the_study(tmp_path):
    run("simulate", "-o", tmp_path, "--traces-only", "--subjects", 14, "--seconds", 30, "--grid", "2x2")
    out = tmp_path / "out"
    evaluate(out, tmp_path, "--method", "full-frame,max-ac", "--personal", "offset", "--sweep", "floor", "--brief")
    names = {str(path.relative_to(out)) for path in out.rglob("*.*")}
    assert len(names) <= 30 and {"report.html", "table.tex", "figures/rmse-by-method.pdf"} <= names
    named = [part.split(",")[0] for part in (out / "report.html").read_text().split('class="file">')[1:]]
    assert sorted(named) == sorted(name for name in names if name.endswith(".svg"))


def test_the_paragraph_says_what_was_done(own_study, tmp_path):
    def paragraph(*options):
        report, _ = evaluate(tmp_path / "out", own_study, "--method", "meta-roi", *QUICK[2:], *options)
        return report["methods_paragraph"]

    sheet = pd.read_csv(own_study / "study.csv")
    sheet["offset_s"] = sheet.offset_s.mask(sheet.subject == "s01", "auto")
    sheet.to_csv(own_study / "study.csv", index=False)
    usual = paragraph()
    assert usual[0].isalpha() and all(word in usual for word in ("saturated", "glitch", "--keep-clipped"))
    (checked,) = [sentence for sentence in usual.split(". ") if "checked" in sentence]
    assert sum(map(int, re.findall(r"\d+", checked))) == 6 and "saturated" not in paragraph("--keep-clipped")


def test_a_run_within_each_phone_is_not_advised_to_be_one(tmp_path):
    sheet = pd.read_csv(made_study(tmp_path) / "study.csv").assign(phone=list("aaabbb"))
    for name in sheet.recording[3:]:
        pd.read_csv(tmp_path / name).eval("G = G / 3").to_csv(tmp_path / name, index=False)
    sheet.to_csv(tmp_path / "study.csv", index=False)
    for split in ([], ["--within", "phone"]):
        (problem,) = evaluate(tmp_path / "out", tmp_path, *QUICK, *split)[0]["verdict"]["problems"]
        assert problem["code"] == "mixed-capture" and ("--within" in problem["remedy"]) == (not split)


def test_the_hoffman_study(data, tmp_path):
    report, _ = evaluate(tmp_path, data / "hoffman2022", "--method", "multichannel,full-frame", *QUICK[2:])
    for name, parts in {"multichannel": [9.3, 17.1, 6.7], "full-frame": [4.3, 59.0, 4.2]}.items():
        assert list(report["methods"][name]["error_budget"].values()) == approx(parts, abs=0.06)
    assert report["methods"]["multichannel"]["n"] == 11501
    assert report["methods"]["multichannel"]["by_subject"]["100001"]["error_share"] == approx(0.46, abs=0.005)
    assert report["verdict"]["diagnosis"]["dominant_subjects"] == ["100001"]
    assert "not usable" in report["verdict"]["why"][0]
    r = pd.read_csv(tmp_path / "tables" / "signals.csv").groupby("signal").r.agg(["min", "max"])
    assert list(r.loc["red"]) == approx([0.66, 0.95], abs=0.02)
    assert r.loc["green/red"].prod() < 0 < r.loc["blue/green"].prod()
