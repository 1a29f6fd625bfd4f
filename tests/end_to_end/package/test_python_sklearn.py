"""Scikit-learn's regressors work as they are, and whatever splits by groups is told the subjects."""
import numpy as np
import pandas as pd
import pytest
import sklearn
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.compose import TransformedTargetRegressor
from sklearn.cross_decomposition import PLSRegression
from sklearn.ensemble import BaggingRegressor, StackingRegressor, VotingRegressor
from sklearn.feature_selection import RFECV, SequentialFeatureSelector
from sklearn.linear_model import LassoCV, LinearRegression, Ridge, RidgeCV
from sklearn.model_selection import GridSearchCV, GroupKFold, LeaveOneGroupOut
from sklearn.pipeline import Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler

import smartphox

pytestmark = pytest.mark.filterwarnings("ignore::smartphox.DataWarning")
CAN_ROUTE = "enable_metadata_routing" in sklearn.get_config()


def levels(trace):
    return trace.rgb[::30]


def search(cv):
    return GridSearchCV(Ridge(), {"alpha": [1e-3, 1e3]}, cv=cv, error_score="raise")


class NeedsGroups(RegressorMixin, BaseEstimator):
    def fit(self, X, y, groups):
        self.mean_ = pd.Series(y).groupby(groups).mean().mean()
        return self

    def predict(self, X):
        return np.full(len(X), self.mean_)


REGRESSORS = {
    "stacking": lambda cv: StackingRegressor([("ridge", Ridge())], cv=cv),
    "search": search,
    "search in a pipeline": lambda cv: make_pipeline(StandardScaler(), search(cv)),
    "search in a vote": lambda cv: VotingRegressor([("search", search(cv)), ("line", LinearRegression())]),
    "search for a scaled target": lambda cv: TransformedTargetRegressor(search(cv), transformer=StandardScaler()),
    "RFECV": lambda cv: RFECV(Ridge(), cv=cv),
    "RFECV as a step": lambda cv: make_pipeline(RFECV(Ridge(), cv=cv), Ridge()),
    "selector": lambda cv: make_pipeline(SequentialFeatureSelector(Ridge(), n_features_to_select=1, cv=cv), Ridge()),
    "RidgeCV": lambda cv: RidgeCV([1e-3, 1e3], cv=cv),
    "LassoCV": lambda cv: LassoCV(alphas=[0.1, 1], cv=cv),
    "search without groups": lambda cv: search(2),
    "columns of estimates": lambda cv: PLSRegression(1),
}


@pytest.fixture(params=[False, True], ids=["plain", "routing"])
def routing(request):
    if request.param and not CAN_ROUTE:
        pytest.skip("this scikit-learn has no metadata routing")
    with sklearn.config_context(**({"enable_metadata_routing": True} if request.param else {})):
        yield request.param


@pytest.fixture(scope="module")
def study(trace_study):
    rows = pd.read_csv(trace_study / "study.csv").drop_duplicates("subject")
    return rows.assign(**{name: [trace_study / path for path in rows[name]] for name in ("recording", "reference")})


@pytest.mark.parametrize("kind", REGRESSORS)
def test_a_regressor_learns_what_it_would_from_folds_of_whole_subjects(study, routing, kind):
    data = smartphox.dataset(study, levels)
    folds = list(LeaveOneGroupOut().split(data.X, groups=data.groups))
    try:
        expected = REGRESSORS[kind](folds).fit(data.X, data.y)
    except NotImplementedError as lack:  # Routing came to the selectors only with version 1.6.
        if not routing:
            raise
        pytest.skip(f"scikit-learn cannot fit it even without us: {lack}")
    model = smartphox.calibrate(study, smartphox.Method("mine", levels, REGRESSORS[kind](LeaveOneGroupOut())))
    np.testing.assert_allclose(model.estimator.predict(data.X), expected.predict(data.X))
    assert isinstance(getattr(model.estimator, "cv", 2), (LeaveOneGroupOut, int))


def test_a_step_of_your_own_gets_the_groups(study, routing):
    step = NeedsGroups().set_fit_request(groups=True) if routing else NeedsGroups()
    data = smartphox.dataset(study, levels)
    model = smartphox.calibrate(study, smartphox.Method("mine", levels, make_pipeline(StandardScaler(), step)))
    assert model.estimator[-1].mean_ == pytest.approx(pd.Series(data.y).groupby(data.groups).mean().mean())


def test_a_search_within_a_search_gets_the_subjects_of_its_own_rows(study, routing):
    splits = []

    class Spy(LeaveOneGroupOut):
        def split(self, X, y=None, groups=None):
            splits.append((X, groups))
            return super().split(X, y, groups)

    def marked(trace):
        return np.c_[levels(trace), np.full(70, trace.rgb[0, 0])]

    nested = GridSearchCV(RFECV(Ridge(), cv=Spy()), {"step": [2]}, cv=LeaveOneGroupOut(), error_score="raise")
    smartphox.calibrate(study, smartphox.Method("mine", marked, nested))
    assert {len(set(groups)) for _, groups in splits} == {2, 3, 4}
    for X, groups in splits:
        assert (pd.factorize(X[:, -1])[0] == pd.factorize(groups)[0]).all()


@pytest.mark.parametrize("grid", [
    {"last": [RFECV(Ridge(), cv=LeaveOneGroupOut())]}, [{"last": [RFECV(Ridge())], "last__cv": [LeaveOneGroupOut()]}]])
def test_a_splitter_among_a_searchs_candidates_gets_the_groups(study, grid):
    search = GridSearchCV(Pipeline([("last", Ridge())]), grid, cv=LeaveOneGroupOut(), error_score="raise")
    model = smartphox.calibrate(study, smartphox.Method("mine", levels, search))
    assert "split3_test_score" in model.estimator.best_estimator_["last"].cv_results_
    assert "_SplitterWithGroups" not in repr(grid) + repr(model.estimator.param_grid)


def test_resampled_rows_are_not_given_the_groups_of_the_originals(study):
    class Unweighted(RegressorMixin, BaseEstimator):  # So that bagging draws rows, and not weights.
        def __init__(self, cv=None):
            self.cv = cv

        def fit(self, X, y):
            return list(self.cv.split(X, y))

        def predict(self, X):
            return X[:, 0]

    with pytest.raises(smartphox.Error, match="cannot be told the rows' subjects"):
        smartphox.calibrate(study, smartphox.Method("mine", levels, BaggingRegressor(Unweighted(GroupKFold(2)))))
