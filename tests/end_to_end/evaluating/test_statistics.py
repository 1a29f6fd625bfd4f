"""report.json against published examples, SciPy, scikit-learn and statsmodels."""
import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats
from sklearn import metrics
from statsmodels.formula.api import ols
from statsmodels.stats.anova import anova_lm

from toolkit import error, evaluate


def score(folder, rows, *options):
    rows.to_csv(folder / "pairs.csv", index=False)
    return evaluate(folder, "--pairs", folder / "pairs.csv", *options)[0]


@pytest.fixture(scope="module")
def rows():
    random = np.random.default_rng(1)
    subject = np.repeat(np.arange(12), random.integers(20, 60, 12))
    reference = random.integers(70, 101, len(subject))
    estimate = (reference + random.normal(0, 1.5, 12)[subject] + random.normal(0, 2.3, len(subject))).round(1)
    return pd.DataFrame(
        {"subject": subject, "reference": reference, "estimate": estimate, "skin_tone": subject % 10 + 1}
    )


@pytest.fixture(scope="module")
def result(rows, tmp_path_factory):
    return score(tmp_path_factory.mktemp("pairs"), rows)["methods"]["pairs"]


def test_bland_and_altmans_examples(data, tmp_path):
    expected = pd.read_csv(data / "statistics" / "expected.csv").set_index(["method", "quantity"]).recomputed
    table = pd.read_csv(data / "statistics" / "ba2007_ejection_fraction.csv").rename(
        columns={"rv": "estimate", "ic": "reference"}
    )
    found = score(tmp_path, table, "--floor", 0)["methods"]["pairs"]
    assert [found[key] for key in ("bias", "repeated_sd", "loa_lower", "loa_upper")] == approx(
        expected["true_value_varies"][["bias", "sd", "loa_lower", "loa_upper"]].tolist()
    )
    assert [found["plain_limits"][key] for key in ("sd", "lower", "upper")] == approx(
        expected["ignoring_subjects"].tolist()
    )
    assert [found["rmse"], found["mae"]] == approx(expected["pooled"].tolist())
    table = pd.read_csv(data / "statistics" / "ba1986_peak_flow.csv").rename(
        columns={"wright1": "estimate", "mini1": "reference"}
    )
    found = score(tmp_path, table)["methods"]["pairs"]
    assert [found["loa_lower"], found["loa_upper"]] == approx(expected["simple_1.96sd"].tolist())
    assert np.ptp(found["plain_limits"]["lower_interval"]) == approx(
        2 * stats.t.ppf(0.975, 16) * expected["simple", "se_limit_sqrt_3s2_over_n"]
    )


def test_summaries(rows, result):
    errors = rows.estimate - rows.reference
    expected = {
        "rmse": metrics.mean_squared_error(rows.reference, rows.estimate) ** 0.5,
        "mae": errors.abs().mean(),
        "bias": errors.mean(),
        "mae_sd": errors.abs().std(),
        "median_absolute_error": errors.abs().median(),
        "p80_absolute_error": errors.abs().quantile(0.8),
        "pearson_r": stats.pearsonr(rows.reference, rows.estimate)[0],
        "kendall_tau": stats.kendalltau(rows.reference, rows.estimate)[0],
    }
    assert {key: result[key] for key in expected} == approx(expected)
    assert result["by_decade"]["90-100"]["bias"] == approx(errors[rows.reference >= 90].mean())
    assert result["by_floor"]["85"]["bias"] == approx(errors[rows.reference >= 85].mean())
    assert result["by_subject"]["3"]["bias"] == approx(errors[rows.subject == 3].mean())
    assert result["by_group"]["skin_tone"]["2"]["bias"] == approx(errors[rows.skin_tone == 2].mean())


def test_repeated_measures_limits_follow_the_analysis_of_variance(rows, result):
    between, within = anova_lm(ols("I(estimate - reference) ~ C(subject)", rows).fit()).mean_sq
    sizes = rows.groupby("subject").size()
    divisor = (len(rows) ** 2 - (sizes**2).sum()) / (11 * len(rows))
    assert result["loa_upper"] - result["bias"] == approx(1.96 * np.sqrt((between - within) / divisor + within))


def test_with_equal_counts_the_bias_has_students_interval_over_subjects(rows, tmp_path):
    equal = rows.groupby("subject").head(20)
    means = (equal.estimate - equal.reference).groupby(equal.subject).mean()
    found = score(tmp_path, equal)["methods"]["pairs"]["intervals"]["bias"]
    assert found == approx(list(stats.ttest_1samp(means, 0).confidence_interval()))


def test_proportional_bias_and_missed_hypoxaemia(rows, tmp_path):
    rows = rows.assign(estimate=0.5 * rows.estimate + 48)
    found = score(tmp_path, rows)["methods"]["pairs"]
    line = stats.linregress(rows.reference, rows.estimate - rows.reference)
    bias = found["proportional_bias"]
    assert [bias["slope"], bias["intercept"]] == approx([line.slope, line.intercept])
    assert -0.55 < bias["interval"][0] < line.slope < bias["interval"][1] < -0.45
    low, missed = rows[rows.reference < 88], found["missed_hypoxaemia"]
    assert 0 < missed["share"] == approx((low.estimate >= 92).mean())
    assert missed["by_skin_tone"]["Monk 1-4"]["share"] == approx((low.estimate[low.skin_tone <= 4] >= 92).mean())


def test_the_one_tailed_test(rows, result):
    by_subject = (rows.estimate - rows.reference).abs().groupby(rows.subject).mean()
    for p in (0.05, 0.005):
        assert stats.ttest_1samp(
            by_subject, result["mae_below"]["by_subject"][f"p_{p}"], alternative="less"
        ).pvalue == approx(p)


@pytest.mark.parametrize("level", [95, 90, 85])
def test_screening(rows, result, level):
    found, low = result["screening"][str(level)], rows.reference < level
    assert found["auc"] == approx(metrics.roc_auc_score(low, -rows.estimate))
    assert [found["specificity"], found["sensitivity"]] == approx(
        metrics.recall_score(low, rows.estimate < level, average=None)
    )
    areas = [metrics.roc_auc_score(own.reference < level, -own.estimate) for _, own in rows.groupby("subject")]
    assert found["mean_over_subjects"]["auc"] == approx(np.mean(areas))
    for key in ("auc", "sensitivity", "specificity"):
        assert 0.5 < found["intervals"][key][0] < found[key] < found["intervals"][key][1] <= 1
    called = pd.Series(False, rows.index)
    for subject, own in rows.groupby("subject"):
        others = rows[rows.subject != subject]
        alarms, hits, cuts = metrics.roc_curve(others.reference < level, -others.estimate, drop_intermediate=False)
        best = np.argmin(alarms**2 + (1 - hits) ** 2)
        called[own.index] = own.estimate < -(cuts[best] + cuts[best + 1]) / 2
    assert [found["tuned"]["specificity"], found["tuned"]["sensitivity"]] == approx(
        metrics.recall_score(low, called, average=None)
    )


def test_differential_bias(rows, result):
    high = rows[rows.reference > 85]
    bias = (high.estimate - high.reference).groupby(pd.cut(high.skin_tone, [0, 4, 7, 10])).mean()
    found = result["differential_bias"]["85-100"]
    assert list(found["bias"].values()) == approx(bias.tolist()) and found["largest_difference"] == approx(
        np.ptp(bias.values)
    )


def test_paired_comparisons_and_interval_coverage(evaluated):
    _, report, rows = evaluated
    maes = (rows.estimate - rows.reference).abs().groupby([rows.method, rows.subject]).mean()
    test = next(test for test in report["comparisons"] if (test["a"], test["b"]) == ("full-frame", "meta-roi"))
    expected = stats.ttest_rel(maes["full-frame"], maes["meta-roi"])
    assert [test["p_value"], *test["interval"]] == approx([expected.pvalue, *expected.confidence_interval()])
    own = rows[rows.method == "central"]
    assert report["methods"]["central"]["prediction_interval"]["held"] == approx(
        own.reference.between(own.lower, own.upper).mean(), abs=0.01
    )


@pytest.mark.parametrize(
    "profile, threshold, below",
    [("2013-reflectance", 3.5, True), ("2013-transmittance", 3, True), ("2025-draft", 3, False)],
)
def test_the_profiles(tmp_path, profile, threshold, below):
    # The RMSE is 2.87, and its interval passes 3.
    subject = np.repeat(np.arange(10), 30)
    rows = pd.DataFrame(
        {
            "subject": subject,
            "reference": np.tile(np.arange(70, 100), 10),
            "skin_tone": np.where(subject < 2, "VI", "II"),
        }
    )
    report = score(tmp_path, rows.assign(estimate=rows.reference + 0.5 + subject * 0.45), "--fda", profile)
    assert (report["methods"]["pairs"]["fda"]["threshold"], report["methods"]["pairs"]["fda"]["below_threshold"]) == (
        threshold,
        below,
    )
    assert [check["met"] for check in report["study"]["checks"]] == (
        [True] * 4 if below else [False, False, True, None, True, None, None, None, None]
    )


def test_the_study_checks_count_only_pairs_with_an_estimate(tmp_path):
    rows = pd.DataFrame({"subject": np.repeat(np.arange(10), 30), "reference": np.tile(np.arange(70, 100), 10)})
    rows["skin_tone"] = np.where(rows.subject < 2, "VI", "II")
    report = score(tmp_path, rows.assign(estimate=rows.reference[(rows.subject >= 2) & (rows.reference >= 90)]))
    checks = report["study"]["checks"]
    assert [check["met"] for check in checks] == [False] * 4 and (checks[0]["found"], checks[1]["found"]) == ("8", "80")


def test_pasted_rows_and_fractions_among_pairs_are_noticed(tmp_path):
    rows = pd.DataFrame({"subject": [1, 1, 2, 2], "t": [0, 1, 0, 1], "reference": 97.0, "estimate": 96})
    assert score(tmp_path, rows)["warnings"] == []
    report = score(tmp_path, pd.concat([rows, rows[1:]]).assign(data="Synthetic"))
    assert "has 3 rows with the subject, time and values" in report["warnings"][0] and report["synthetic"]
    rows.assign(reference=[97, 96, 95, 0.97]).to_csv(tmp_path / "pairs.csv", index=False)
    assert "line 5 has the reference 0.97" in error("eval", "--pairs", tmp_path / "pairs.csv", "-o", tmp_path)


def test_a_healthy_study_is_told_that_a_constant_passes_too(tmp_path):
    rows = pd.DataFrame(
        {"subject": [1, 1, 2, 2, 2, 2], "reference": [97, 98, 96, 97, 60, 127], "estimate": [97, None, 97, 98, 70, 97]}
    )
    report = score(tmp_path, rows)
    assert any("constant baseline is below the threshold too" in limit for limit in report["verdict"]["limits"])
    assert report["methods"]["pairs"]["coverage"] == 0.75 and report["study"]["unpaired"] == {
        "no reference": 1,
        "reference below the floor": 1,
    }
