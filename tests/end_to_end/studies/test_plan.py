"""smartphox-plan."""
import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from toolkit import error, evaluate, run


def plan(folder, *options):
    run("plan", "-o", folder, *options)
    return json.loads((folder / "plan.json").read_text()), pd.read_csv(folder / "schedule.csv")


def power(n, effect):
    critical, shift = stats.t.ppf(0.975, n - 1), abs(effect) * np.sqrt(n)
    return stats.nct.sf(critical, n - 1, shift) + np.nan_to_num(stats.nct.cdf(-critical, n - 1, shift))


@pytest.mark.parametrize("difference, sd", [(0.5, 1), (-1, 2), (0.1, 1), (0.3, 0.4), (1, 1), (1.5, 1)])
def test_the_subjects_are_the_fewest_with_scipys_power(tmp_path, difference, sd):
    found, schedule = plan(tmp_path, "--difference", difference, "--sd", sd)
    n = found["subjects_needed"]
    assert power(n - 1, difference / sd) < 0.8 <= power(n, difference / sd) and schedule.subject.nunique() == n
    assert (found["fda"]["subjects"], found["fda"]["pairs"]) == (10, 200)


def test_a_pilots_report_gives_the_difference_and_its_spread(trace_study, tmp_path):
    _, rows = evaluate(tmp_path / "pilot", trace_study, "--method", "central,full-frame", "--no-vitals")
    errors = rows.assign(error=(rows.estimate - rows.reference).abs())
    errors = errors.pivot(index=["subject", "recording", "t"], columns="method", values="error")
    for rival in ("mean", "central"):
        mae = errors[["full-frame", rival]].dropna().groupby("subject").mean()
        differences = mae["full-frame"] - mae[rival]
        options = "--from", tmp_path / "pilot" / "report.json", "--primary", "full-frame", "--against", rival
        found, _ = plan(tmp_path / "plan", *options)
        assert (found["difference"], found["sd"]) == pytest.approx((differences.mean(), differences.std()), abs=1e-3)
        assert power(found["subjects_needed"], found["difference"] / found["sd"]) >= 0.8 and found["synthetic"]
    found, _ = plan(tmp_path / "plan", "--from", tmp_path / "pilot")
    assert {found["primary"], found["against"]} == {"central", "full-frame"}
    assert "'cnn'" in error("plan", "-o", tmp_path / "plan", "--from", tmp_path / "pilot", "--against", "cnn")
    assert "plan.json" in error("plan", "-o", tmp_path / "other", "--from", tmp_path / "plan" / "plan.json")


def desaturations(schedule, depths, delay_s, fall_s):
    """Each subject's SpO2 by the second, with a made-up dip after each hold."""
    random = np.random.default_rng(1)
    for _, steps in schedule.groupby("subject"):
        t = np.arange(steps.start_s.max())[:, None]
        lowest_s = steps.start_s[steps.step.str.contains("hold")].to_numpy() + delay_s * random.uniform(0.9, 1.1, 3)
        dips = np.exp(-(((t - lowest_s) / np.where(t < lowest_s, fall_s, 0.6 * fall_s)) ** 2) / 2)
        yield 98 - dips @ (depths * random.uniform(0.75, 1.3, 3))


def stopwatch_share(curves):
    """The RMSE of the mean at each second over the constant's. Both are fitted on all, which favours the stopwatch."""
    spo2 = pd.DataFrame(curves).to_numpy()
    return np.sqrt(np.nanmean((spo2 - np.nanmean(spo2, axis=0)) ** 2)) / np.nanstd(spo2)


@pytest.mark.parametrize("dips", [((5, 12, 9), 45, 14), ((10, 10, 10), 40, 10), ((3, 14, 6), 50, 20)])
def test_neither_the_elapsed_time_nor_the_time_left_tells_the_spo2(tmp_path, dips):
    _, schedule = plan(tmp_path, "--subjects", 300)
    curves = list(desaturations(schedule, *dips))
    assert stopwatch_share(curves) >= 0.9 and stopwatch_share([curve[::-1] for curve in curves]) >= 0.9
    same_times = schedule.assign(start_s=np.tile(schedule.start_s[:5], 300))
    assert stopwatch_share(list(desaturations(same_times, *dips))) < 0.5


def test_a_schedule_has_only_starts_and_can_be_extended(tmp_path):
    found, few = plan(tmp_path, "--subjects", 3, "--seed", 5)
    assert found["subjects_needed"] is None and list(few) == ["subject", "start_s", "step"]
    for _, steps in few.groupby("subject"):
        assert steps.step.str.contains("hold").tolist() == [False, True, True, True, False]
        assert steps.step.iloc[-1] == "end" and (steps.start_s.diff()[1:] >= [30, 60, 60, 75]).all()
    page = (tmp_path / "plan.html").read_text()
    assert all(f">{start // 60}:{start % 60:02}<" in page for start in few.start_s if start)
    assert plan(tmp_path, "--subjects", 9, "--seed", 5)[1][:15].equals(few)
    assert not plan(tmp_path, "--subjects", 3, "--seed", 6)[1].equals(few)


def test_a_wrong_call_or_an_edited_schedule_is_refused(tmp_path):
    for options in ([], ["--difference", 1], ["--difference", 0, "--sd", 1], ["--subjects", 0]):
        error("plan", "-o", tmp_path, *options, status=2)
    (tmp_path / "schedule.csv").write_text("mine")
    assert "schedule.csv" in error("plan", "-o", tmp_path, "--subjects", 2)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.native
def test_python_plans_as_the_command_does(tmp_path):
    import smartphox

    made = smartphox.plan(difference=0.5, sd=1, seed=3)
    assert made.subjects_needed == 34
    assert pd.DataFrame(made.schedule).equals(plan(tmp_path, "--subjects", 34, "--seed", 3)[1])
    with pytest.raises(smartphox.Error, match="gone.json"):
        smartphox.plan(from_="gone.json")
