"""From a study's arrays to a stored model of one's own."""
import json
import pickle
import shutil

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LinearRegression, Ridge
from sklearn.model_selection import LeaveOneGroupOut, cross_val_predict

import signals
import smartphox
from toolkit import error

pytestmark = pytest.mark.filterwarnings("ignore::smartphox.DataWarning")


def levels(trace):
    return trace.rgb[::30]


def ratio(trace):
    return smartphox.features(trace, "full-frame")


def with_a_gap(trace):
    return np.insert(levels(trace), 1, np.nan, axis=1)


def rows_of(report, method="mine"):
    return pd.DataFrame(report.predictions).query("method == @method").dropna(subset="estimate")


def score(study, features, estimator=Ridge(), **options):
    return smartphox.evaluate(study, smartphox.Method("mine", features, estimator), no_vitals=True, **options)


def stored(study, features, estimator):
    return pickle.loads(pickle.dumps(smartphox.calibrate(study, smartphox.Method("mine", features, estimator))))


@pytest.fixture(scope="module")
def clip(trace_study):
    return smartphox.load(trace_study / "traces" / "synthetic-s01-left.npz")


def test_cross_val_predict_on_the_dataset_reproduces_evaluate(trace_study):
    def patchy(trace):
        return np.where((np.arange(70) % 9 == 0)[:, None] & [True, False, False], np.nan, levels(trace))

    data, report = smartphox.dataset(trace_study, patchy, floor=88), score(trace_study, patchy, floor=88)
    rows = rows_of(report)
    for column, array in dict(reference=data.y, subject=data.groups, recording=data.recording, t=data.t).items():
        np.testing.assert_array_equal(rows[column], array)
    estimates = cross_val_predict(Ridge(), data.X, data.y, groups=data.groups, cv=LeaveOneGroupOut())
    np.testing.assert_allclose(rows.estimate, estimates.clip(50, 100))
    np.testing.assert_array_equal(data.X[0], np.load(trace_study / data.recording[0])["rgb"][30 * int(data.t[0])])
    assert data.y.min() >= 88 and (data.t % 9 != 0).all()
    assert list(report.estimators["mine"]) == ["s01", "s02", "s03", "s04"]
    for fold, fitted in report.estimators["mine"].items():
        others = data.groups != fold
        np.testing.assert_allclose(fitted.coef_, Ridge().fit(data.X[others], data.y[others]).coef_)


def test_the_dataset_of_a_built_in_method_takes_its_options(trace_study):
    data = smartphox.dataset(trace_study, "full-frame", window=6)
    estimates = cross_val_predict(LinearRegression(), data.X, data.y, groups=data.groups, cv=LeaveOneGroupOut())
    rows = rows_of(smartphox.evaluate(trace_study, "full-frame", window=6, no_vitals=True), "full-frame")
    np.testing.assert_allclose(rows.estimate, estimates.clip(50, 100))
    assert data.feature_names == ["ratio"] and data.t.max() == 67


def test_colour_means_lose_the_meta_roi_column(data):
    with pytest.warns(smartphox.DataWarning, match="column with index 9 was dropped"):
        found = smartphox.dataset(data / "hoffman2022", "multichannel")
    assert found.X.shape[1] == 9 and len(found.X) > 11000 and "log Meta-ROI ratio" not in found.feature_names


@pytest.mark.parametrize("method", ["meta-roi", "weighted-cells", "scully", "pho2", "cnn", "multichannel"])
def test_each_feature_has_a_name_of_its_own(clip, method):
    assert len(set(smartphox.feature_names(method, clip))) == smartphox.features(clip, method).shape[1]


def test_the_meta_roi_is_the_steady_cells():
    t = signals.seconds(30)
    steady = np.arange(12).reshape(3, 4) % 4 == 0
    depths = np.where(steady, 1, 3 + t[:, None, None] / 10)
    cells = np.full((len(t), 3, 4, 3), 100.0)
    cells[..., 0] += np.sin(2 * np.pi * 1.2 * t)[:, None, None]
    cells[..., 1] += np.sin(2 * np.pi * 1.2 * t)[:, None, None] * depths
    chosen = smartphox.meta_roi(smartphox.Trace(t, cells.mean(axis=(1, 2)), cells))
    assert chosen.shape == (30, 3, 4) and chosen.dtype == bool and (chosen[15] == steady).all() and not chosen[:5].any()


def test_a_column_that_the_whole_study_lacks_is_dropped_with_a_note(trace_study):
    with pytest.warns(smartphox.DataWarning, match="mine: .* was dropped"):
        report = score(trace_study, with_a_gap)
    pd.testing.assert_frame_equal(rows_of(report), rows_of(score(trace_study, levels)))
    assert "column with index 1 was dropped" in report.methods["mine"]["notes"][0]
    assert smartphox.dataset(trace_study, with_a_gap).columns == [0, 2, 3]


class Silent(Ridge):
    def predict(self, X):
        return np.full(len(X), np.nan)


@pytest.mark.parametrize("features, estimator, cause", [
    (lambda trace: np.full(trace.seconds, np.nan), Ridge(), "every feature is missing"),
    (lambda trace: np.where(np.eye(2)[np.arange(70) % 2], np.nan, 1), Ridge(), "in the column with index 1"),
    (lambda trace: levels(trace)[:3], Ridge(), "the features end before this second"),
    (lambda trace: [], Ridge(), "the features end before this second"),
    (levels, Silent(), "its estimator gave no number"),
])
def test_a_method_that_answers_nothing_says_why(trace_study, features, estimator, cause):
    with pytest.warns(smartphox.DataWarning, match=f"mine answered nothing: .*{cause}"):
        smartphox.evaluate(trace_study, ["full-frame", smartphox.Method("mine", features, estimator)], no_vitals=True)


class OnLastFrame(Ridge):
    def fit(self, X, y):
        self.shape_ = X.shape[1:]
        return super().fit(X[:, -1], y)

    def predict(self, X):
        return super().predict(X[:, -1])


def frames(trace):
    """Seconds x 2 frames x 4 channels, of which one is missing."""
    return np.stack([0 * with_a_gap(trace), with_a_gap(trace)], axis=1)


def test_rows_keep_their_shape(trace_study, clip):
    report = score(trace_study, frames, OnLastFrame())
    np.testing.assert_allclose(rows_of(report).estimate, rows_of(score(trace_study, levels)).estimate)
    assert report.estimators["mine"]["s01"].shape_ == smartphox.dataset(trace_study, frames).X.shape[1:] == (2, 3)
    model = stored(trace_study, frames, OnLastFrame())
    data = smartphox.dataset(trace_study, levels)
    expected = Ridge().fit(data.X, data.y).predict(levels(clip)).clip(50, 100)
    np.testing.assert_allclose(smartphox.measure(clip, model=model).spo2_by_second[10:60], expected[10:60])


@pytest.mark.parametrize("features, cause", [
    (lambda trace: levels(trace).T, r"\(3, 7.\), which looks transposed"),
    (lambda trace: trace.rgb.T, "looks transposed"),
    (lambda trace: np.ones((90, trace.seconds, 3)), "looks transposed"),
    (lambda trace: np.where(np.eye(2), np.nan, np.ones((70, 2, 2))), r"at \(0, 0\), are missing throughout"),
    (lambda trace: 1, "first axis must hold rows"),
])
def test_misshapen_features_are_named_as_such(trace_study, features, cause):
    for call in (score, smartphox.dataset):
        with pytest.raises(smartphox.Error, match=cause):
            call(trace_study, features)


def test_your_model_is_applied_as_the_built_in_one_that_it_rebuilds(trace_study, clip):
    mine = stored(trace_study, ratio, LinearRegression())
    theirs = smartphox.calibrate(trace_study, "full-frame")
    assert mine.method == "mine" and theirs.estimator is None
    assert mine.validation["interval_95"] == pytest.approx(theirs.validation["interval_95"])
    t = signals.seconds(30)
    unlike = smartphox.Trace(t, [180, 60, 30] * (1 - np.outer(signals.pulse(t, 72), [0.002, 0.02, 0.01])))
    for trace in (clip, unlike):
        found, expected = (smartphox.measure(trace, model=model) for model in (mine, theirs))
        np.testing.assert_allclose(found.spo2_by_second, expected.spo2_by_second)
        assert found.spo2_doubts == expected.spo2_doubts and bool(found.spo2_doubts) == (trace is unlike)
    report, expected = (smartphox.evaluate(trace_study, model=model, no_vitals=True) for model in (mine, theirs))
    columns = ["estimate", "lower", "upper"]
    np.testing.assert_allclose(rows_of(report)[columns], rows_of(expected, "full-frame")[columns])
    assert report.verdict["status"] == "void"  # It was trained on these subjects.


def test_a_model_whose_estimator_shares_state_is_in_doubt(trace_study, clip):
    seen = []

    class Hoarder:
        def fit(self, X, y):
            seen.append(y.mean())

        def predict(self, X):
            return np.full(len(X), np.mean(seen))

    model = smartphox.calibrate(trace_study, smartphox.Method("mine", levels, Hoarder()))
    assert "carries over" in " ".join(smartphox.measure(clip, model=model).spo2_doubts)


def test_no_command_takes_your_model(trace_study, tmp_path):
    mine, clip = smartphox.Method("mine", levels, Ridge()), trace_study / "traces" / "synthetic-s01-left.npz"
    model = smartphox.calibrate(trace_study, mine)
    with pytest.raises(smartphox.Error, match="pickle"):
        model.save(tmp_path / "model.json")
    with pytest.raises(smartphox.Error, match="takes no output"):
        smartphox.calibrate(trace_study, mine, output=tmp_path / "model.json")
    assert not (tmp_path / "model.json").exists()
    for content in (pickle.dumps(model), json.dumps(model.to_dict()).encode()):
        (tmp_path / "model").write_bytes(content)
        assert "model: " in error("measure", clip, "--model", tmp_path / "model")


@pytest.fixture
def pulse_study(tmp_path):
    t = signals.seconds(70)
    for name, bpm in dict(a=60, b=80).items():
        signals.save(tmp_path / f"{name}.csv", t, signals.colours(signals.pulse(t, bpm)))
        log = pd.DataFrame({"time": range(70), "pulse": bpm, "breathing": bpm / 4})
        log.to_csv(tmp_path / f"{name}.log", index=False)
    (tmp_path / "study.csv").write_text("subject,recording,reference\na,a.csv,a.log\nb,b.csv,b.log\n")
    return tmp_path


def test_your_rates_are_scored_beside_the_built_in_ones(pulse_study):
    methods = [smartphox.VitalMethod("mine", lambda trace: np.full(40, 75)),
               smartphox.VitalMethod("mine", lambda trace: np.full(trace.seconds, 16), quantity="breathing")]
    report = smartphox.evaluate(pulse_study, methods, pulse_study / "report")
    mine = report.heart_rate["mine"]
    assert (mine["mae"], mine["bias"]) == pytest.approx((10, 5)) and 0.5 < mine["coverage"] < 0.65
    assert report.breathing["mine"]["mae"] == pytest.approx(2.5) and report.heart_rate["default"]["mae"] < 1
    assert "mine (user's)" in str(report)


@pytest.mark.parametrize("method, options, cause", [
    (("default", levels), {}, "is taken"),
    (("mine", levels, "spo2"), {}, "heart-rate or breathing"),
    (("mine", levels), {}, r"the shape \(70, 3\)"),
    (("mine", lambda trace: trace.t), {}, "one for each of its 70 whole seconds"),
    (("mine", levels), {"no_vitals": True}, "cannot be scored with"),
])
def test_a_faulty_rate_method_is_refused(pulse_study, method, options, cause):
    with pytest.raises(smartphox.Error, match=cause):
        smartphox.evaluate(pulse_study, smartphox.VitalMethod(*method), **options)


def test_a_rate_without_a_reference_is_refused(pulse_study):
    for log in pulse_study.glob("*.log"):
        pd.read_csv(log).drop(columns="breathing").to_csv(log, index=False)
    with pytest.raises(smartphox.Error, match="mine cannot be scored: .* reference breathing rate"):
        smartphox.evaluate(pulse_study, smartphox.VitalMethod("mine", levels, "breathing"))


def test_a_study_may_be_a_data_frame(trace_study, monkeypatch, tmp_path):
    def predictions(study, **options):
        return pd.DataFrame(smartphox.evaluate(study, "full-frame", no_vitals=True, **options).predictions)

    sheet, expected = pd.read_csv(trace_study / "study.csv"), predictions(trace_study)
    timed = sheet.set_index("subject").assign(end_s=np.nan, exclude=pd.NA)
    timed["offset_s"] = pd.to_timedelta(timed.offset_s, "s")
    assert predictions(timed.rename(columns={"offset_s": "offset_ms"}), root=trace_study).equals(expected)
    assert predictions(shutil.copy(trace_study / "study.csv", tmp_path), root=trace_study).equals(expected)
    monkeypatch.chdir(trace_study)
    assert predictions(sheet).equals(expected)
    numbered = sheet.assign(subject=sheet.subject.str[1:].astype(float))
    assert smartphox.calibrate(numbered, "full-frame").training["subjects"] == ["1", "2", "3", "4"]
    with pytest.raises(smartphox.Error, match="^DataFrame: line 3: has no subject"):
        smartphox.dataset(sheet.assign(subject=sheet.subject.mask(sheet.index == 1)), levels)
    with pytest.raises(smartphox.Error, match="not a list"):
        smartphox.evaluate([sheet])


def test_pairs_may_be_a_data_frame():
    reference, errors = np.linspace(80, 99, 40), np.random.default_rng(0).uniform(-3, 1, 40)
    pairs = pd.DataFrame({"subject": np.repeat(["a, b", 'c"', "é", "d"], 10), "reference": reference,
                          "estimate": reference + errors, "t": pd.to_timedelta(np.arange(40) * 2500, "ms")})
    report = smartphox.evaluate(pairs=pairs)
    assert report.methods["pairs"]["rmse"] == pytest.approx(np.sqrt(np.mean(errors**2)), abs=1e-12)
    assert list(report.predictions["subject"][:40]) == list(pairs.subject) and report.predictions["t"][39] == 97.5
