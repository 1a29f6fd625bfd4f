"""A method written in Python is held to the same protocol as a built-in one."""
import os
import sys
import traceback

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LinearRegression, Ridge
from sklearn.model_selection import GridSearchCV, GroupKFold, KFold, LeaveOneGroupOut, cross_val_predict
from sklearn.neighbors import KNeighborsRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.tree import DecisionTreeRegressor

import smartphox
from evaluating.test_honesty import change_spo2
from toolkit import ROOT, shell

pytestmark = pytest.mark.filterwarnings("ignore::smartphox.DataWarning")


def levels(trace):
    return pd.DataFrame(trace.rgb).groupby(np.floor(trace.t + 1e-6)).mean().values


def row_number(trace):
    return np.arange(trace.seconds)


def score(study, *methods, **options):
    report = smartphox.evaluate(study, methods, no_vitals=True, **options)
    return report, pd.DataFrame(report.predictions).query("method == 'mine'")


def test_a_built_in_method_rebuilt_in_python_scores_the_same(trace_study, tmp_path):
    mine = smartphox.Method("mine", lambda one: smartphox.features(one, "full-frame"), LinearRegression(), "a line.")
    report, rows = score(trace_study, mine, "full-frame", output=tmp_path)
    theirs = pd.DataFrame(report.predictions).query("method == 'full-frame'")
    columns = ["t", "estimate", "lower", "upper"]
    np.testing.assert_allclose(rows[columns], theirs[columns], atol=1e-6)
    assert list(report.methods) == ["mean", "mine", "full-frame"]
    assert [method["from_user"] for method in report.methods.values()] == [False, True, False]
    assert report.methods["mine"]["constant"]["rmse"] == report.methods["full-frame"]["constant"]["rmse"]
    assert report.methods["mine"]["summary"] == "a line" and "mine, a line;" in report.methods_paragraph
    assert "mine (user's)" in str(report) and "Bland-Altman" in (tmp_path / "report.html").read_text()


def test_the_estimator_never_sees_the_test_subject_and_features_are_not_computed_for_each_fold(trace_study):
    traces, fits = [], []

    def identity(trace):
        traces.append(trace)
        return np.full(trace.seconds, trace.rgb[0, 1])

    class Spy:
        def fit(self, X, y, groups):
            assert not hasattr(self, "seen") and len(set(groups)) == len(set(X[:, 0])) / 2
            self.seen = set(X[:, 0])
            fits.append(len(set(groups)))

        def predict(self, X):
            assert not self.seen & set(X[:, 0])
            return np.full((len(X), 1), 90)

    with pytest.warns(smartphox.DataWarning, match="no sweep of window"):
        report, rows = score(trace_study, smartphox.Method("mine", identity, Spy()), sweep=["window", "floor"])
    assert sum(trace.seconds == 70 for trace in traces) == 8 and max(fits) == 3
    assert (rows.estimate == 90).all() and traces[0].cells.ndim == 4


def test_a_subjects_labels_do_not_move_their_own_estimates(own_study):
    mine = smartphox.Method("mine", levels, KNeighborsRegressor(1))
    before = score(own_study, mine)[1]
    change_spo2(own_study, ["s02"], lambda spo2: 172 - spo2)
    after = score(own_study, mine)[1]
    own, answers = before.subject == "s02", ["estimate", "lower", "upper"]
    assert before.loc[own, answers].equals(after.loc[own, answers]) and not before.estimate.equals(after.estimate)


def test_shuffled_labels_leave_it_no_better_than_the_mean(own_study):
    change_spo2(own_study, ["s01", "s02", "s03", "s04"], np.random.default_rng(1).permutation)
    found = score(own_study, smartphox.Method("mine", levels, KNeighborsRegressor(1)))[0].methods["mine"]
    assert found["rmse"] > found["constant"]["rmse"] and not found["constant"]["beaten"]


def test_an_inner_search_goes_by_subject_and_an_earlier_fit_is_forgotten(trace_study):
    search = GridSearchCV(Ridge(), {"alpha": [1e-3, 1e3]}, cv=GroupKFold(2))
    fresh = score(trace_study, smartphox.Method("mine", levels, make_pipeline(StandardScaler(), search)))[1]
    search.fit(np.eye(4), [1, 2, 3, 4], groups=[0, 0, 1, 1])
    used = score(trace_study, smartphox.Method("mine", levels, make_pipeline(StandardScaler(), search)))[1]
    assert fresh.estimate.notna().all() and fresh.estimate.equals(used.estimate)


def test_rows_with_nan_and_missing_rows_are_declined(trace_study):
    def patchy(trace):
        rows = levels(trace)[:60].copy()
        rows[20:22, 1] = np.nan
        return rows

    report, rows = score(trace_study, smartphox.Method("mine", patchy, Ridge()))
    assert (rows.estimate.isna() == ((rows.t >= 60) | rows.t.isin([20, 21]))).all()
    assert report.methods["mine"]["coverage"] == rows.estimate.notna().mean() < 0.9


@pytest.mark.parametrize("step, place", [("features", "synthetic-s0"), ("fit", "'s01'"), ("predict", "'s01'")])
def test_an_exception_comes_back_as_itself(trace_study, step, place):
    class Mine(Exception):
        pass

    def fail_in(name, result):
        if name == step:
            raise Mine("boom")
        return result

    class Faulty:
        def fit(self, X, y):
            fail_in("fit", None)

        def predict(self, X):
            return fail_in("predict", X[:, 0])

    with pytest.raises(Mine, match="boom") as caught:
        score(trace_study, smartphox.Method("mine", lambda trace: fail_in("features", levels(trace)), Faulty()))
    text = "".join(traceback.format_exception(caught.value))
    assert place in text and "in fail_in" in text


@pytest.mark.parametrize(
    "name, features, cause",
    [
        ("mine", lambda trace: trace.rgb, "one for each of its 7. whole seconds"),
        ("mine", lambda trace: trace.cells, "seconds x columns"),
        ("mine", lambda trace: "text", "array of numbers"),
        ("mine", lambda trace: np.ones((70, 1 + int(1000 * trace.rgb[0, 0]) % 97)), "another recording's have"),
        ("Mean", levels, "is taken"),
        ("a,b", levels, "cannot name a method"),
    ],
)
def test_a_faulty_method_is_refused(trace_study, name, features, cause):
    with pytest.raises(smartphox.Error, match=cause):
        score(trace_study, smartphox.Method(name, features, Ridge()))


def test_nearest_neighbours_get_their_true_figure(data):
    study, model = data / "hoffman2022", make_pipeline(StandardScaler(), KNeighborsRegressor())
    report, rows = score(study, smartphox.Method("mine", levels, model))
    assert rows.estimate.isna().sum() < 20  # Seconds without a pulse.
    rows = rows.dropna(subset="estimate")
    table = {name: levels(smartphox.load(study / name, fps=30)) for name in rows.recording.unique()}
    X = np.array([table[row.recording][int(row.t)] for row in rows.itertuples()])
    honest = cross_val_predict(model, X, rows.reference, groups=rows.subject, cv=LeaveOneGroupOut())
    leaky = cross_val_predict(model, X, rows.reference, cv=KFold(5, shuffle=True, random_state=0))
    np.testing.assert_allclose(rows.estimate, honest)
    assert np.abs(leaky - rows.reference).mean() < 1.5 and report.methods["mine"]["mae"] > 4


@pytest.mark.parametrize("model", [LinearRegression(), KNeighborsRegressor(200), DecisionTreeRegressor(max_depth=5)])
def test_the_row_number_does_not_beat_the_stopwatch(data, model):
    report, _ = score(data / "hoffman2022", smartphox.Method("mine", row_number, model))
    assert not report.methods["mine"]["stopwatch"]["beaten"] and report.controls["stopwatch"]["gives_answer_away"]


def test_the_example(data):
    environment = {**os.environ, "PYTHONPATH": smartphox.__path__[0] + "/.."}
    text = shell(sys.executable, ROOT / "examples" / "own_method.py", data / "hoffman2022", env=environment).stdout
    assert "mine (user's)" in text and "11501 pairs" in text
