"""A user's method is tried for how far it looks and for what it remembers."""
import numpy as np
import pytest
from scipy import signal
from sklearn.ensemble import RandomForestRegressor
from sklearn.linear_model import LinearRegression, SGDRegressor
from sklearn.neighbors import KNeighborsRegressor

import smartphox
from test_python_methods import levels
from toolkit import run

pytestmark = pytest.mark.filterwarnings("ignore::smartphox.DataWarning")
RANDOM = np.random.default_rng(0)


@pytest.fixture(scope="module", params=[50, 200])
def study(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("probed")
    run("simulate", "-o", folder, "--traces-only", "--subjects", 4, "--seconds", request.param, "--grid", "2x2")
    return folder


def probed(study, features, estimator=LinearRegression()):
    report = smartphox.evaluate(study, smartphox.Method("mine", features, estimator), no_vitals=True)
    return report, [problem["code"] for problem in report.verdict["problems"]]


def ratio(trace):
    return smartphox.features(trace, "full-frame")


def ahead(trace, seconds):
    rows = levels(trace)
    return rows[np.minimum(np.arange(len(rows)) + seconds, len(rows) - 1)]


def looked_up(trace, stored={}):
    return stored.setdefault(trace.rgb[0].tobytes(), levels(trace))


@pytest.mark.parametrize(
    "features, least, most",
    [
        (levels, 0, 1),
        (lambda trace: levels(trace) / levels(trace)[0], 0, 1),
        (lambda trace: ahead(trace, 20), 19, 21),
        (lambda trace: signal.sosfiltfilt(signal.butter(2, 0.05, fs=1, output="sos"), levels(trace), axis=0), 5, 30),
        (lambda trace: levels(trace) + RANDOM.normal(0, 1, levels(trace).shape), 0, 1),
    ],
)
def test_features_of_a_fair_reach(study, features, least, most):
    report, codes = probed(study, features)
    assert codes == [] and least <= report.methods["mine"]["reach_s"] <= most


@pytest.mark.parametrize(
    "features",
    [
        lambda trace: (levels(trace) - levels(trace).mean(axis=0)) / levels(trace).std(axis=0),
        lambda trace: levels(trace) - levels(trace).min(axis=0),
        lambda trace: np.c_[ratio(trace), 1e-6 * np.arange(trace.seconds)[::-1]],
        lambda trace: np.c_[ratio(trace), np.linspace(0, 1, trace.seconds)],
        lambda trace: ahead(trace, 75),
        looked_up,
    ],
)
def test_features_of_the_whole_recording(study, features):
    report, codes = probed(study, features)
    assert codes[0] == "whole-recording" and report.methods["mine"]["n"] > 100 and report.verdict["status"] != "below"


@pytest.mark.parametrize("method", ["full-frame", "weighted-cells", "meta-roi", "pho2", "multichannel", "cnn"])
def test_a_built_in_method_looks_no_further_than_it_says(trace_study, method):
    mine = smartphox.Method("mine", lambda trace: smartphox.features(trace, method), KNeighborsRegressor())
    found = smartphox.evaluate(trace_study, [method, mine], no_vitals=True, epochs=1,
                               where={"oximeter": "Masimo"}).methods
    assert 1 < found["mine"]["reach_s"] <= found[method]["reach_s"] <= 30


def sharing(kind):
    state = {"X": np.empty((0, 1)), "y": np.empty(0), "network": SGDRegressor()}

    class Shared:
        def fit(self, X, y):
            state["X"], state["y"] = (X, y) if kind == "overwrites" else (np.r_[state["X"], X], np.r_[state["y"], y])
            self.own = KNeighborsRegressor(1 if kind == "memorises" else 5).fit(state["X"], state["y"])
            state["fitted"] = self.own
            state["network"].partial_fit(X / 5, y)

        def predict(self, X):
            if kind == "trains on":
                return state["network"].predict(X / 5)
            return (state["fitted"] if kind == "overwrites" else self.own).predict(X)

    return Shared()


@pytest.mark.parametrize("kind", ["memorises", "accumulates", "overwrites", "trains on"])
def test_state_that_outlives_a_fold_voids_the_result(trace_study, kind):
    report, codes = probed(trace_study, ratio, sharing(kind))
    assert (report.verdict["status"], codes[0]) == ("void", "shared-state")


@pytest.mark.parametrize("noise", [0, 0.2])
def test_an_estimator_that_ignores_its_training(trace_study, noise):
    class Trained:
        def fit(self, X, y):
            pass

        def predict(self, X):
            return 75 + 6 * X[:, 0] + RANDOM.normal(0, noise, len(X))

    report, codes = probed(trace_study, ratio, Trained())
    assert codes == ["ignores-training"] and report.verdict["status"] != "below"


class Tried:
    """It keeps a member that was fitted on everyone, beside those that each fold fits."""

    def __init__(self, study, fresh):
        everyone = smartphox.dataset(study, ratio)
        self.frozen, self.fresh = KNeighborsRegressor(1).fit(everyone.X, everyone.y), fresh

    def fit(self, X, y):
        for member in self.fresh:
            member.fit(X, y)

    def predict(self, X):
        return np.mean([member.predict(X) for member in [self.frozen, *self.fresh]], axis=0)


@pytest.mark.parametrize("fresh", [[LinearRegression()], [RandomForestRegressor(5), LinearRegression()]])
def test_what_was_learnt_beforehand(trace_study, fresh):
    report, codes = probed(trace_study, ratio, Tried(trace_study, fresh))
    assert codes == ["ignores-training"] and report.verdict["status"] != "below"


def test_a_users_method_under_stress(trace_study):
    mine = [smartphox.Method(name, features, LinearRegression()) for name, features in [("a", levels), ("b", ratio)]]
    stress = smartphox.evaluate(trace_study, mine, no_vitals=True, stress="gain").stress["gain"]
    assert stress["a"]["coverage"] == 1 and stress["b"]["unmarked_wrong_share"] == 0
    assert [smartphox.calibrate(trace_study, method).reads_levels for method in mine] == [True, False]


class Guessing:
    def fit(self, X, y):
        self.level = np.mean(y) + np.random.normal(0, 2)

    def predict(self, X):
        return self.level + np.random.normal(0, 1, len(X))


@pytest.mark.parametrize("estimator", [
    RandomForestRegressor(5), SGDRegressor(), Guessing(), KNeighborsRegressor(1), LinearRegression(fit_intercept=False)
])
def test_a_merely_random_estimator_raises_nothing(trace_study, estimator):
    np.random.seed(1)
    assert probed(trace_study, ratio, estimator)[1] == []


def test_the_hoffman_study_standardised_by_each_recording(data):
    def standardised(trace):
        rows = np.log(levels(trace))
        return (rows - rows.mean(axis=0)) / rows.std(axis=0)

    report, codes = probed(data / "hoffman2022", standardised)
    assert codes == ["whole-recording"] and report.methods["mine"]["rmse"] == pytest.approx(4.18, abs=0.05)
    raised = smartphox.evaluate(data / "hoffman2022", "multichannel", floor=85, no_vitals=True)
    assert raised.methods["multichannel"]["rmse"] < 3.5 and raised.verdict["status"] == "uninformative"
