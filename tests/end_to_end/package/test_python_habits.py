"""The package follows Python's habits: pickles, help, times and exits."""
import datetime
import multiprocessing
import os
import pickle
import pydoc
import re
import sys

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import Ridge

import signals
import smartphox
from toolkit import run, shell

pytestmark = pytest.mark.filterwarnings("ignore::smartphox.DataWarning")


def copied(thing):
    return pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(thing))))


def files(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*.*")}


@pytest.fixture(scope="module")
def clip(trace_study):
    return smartphox.load(trace_study / "traces" / "synthetic-s01-left.npz")


def test_a_trace_and_what_is_found_in_it_pickle(trace_study, clip):
    found = smartphox.measure(clip)
    for again in (smartphox.measure(copied(clip)), copied(found)):
        assert (again.to_dict(), again.to_html(), str(again)) == (found.to_dict(), found.to_html(), str(found))
        np.testing.assert_array_equal(again.beats_s, found.beats_s)
        assert again.rmssd_ms == found.rmssd_ms == pytest.approx(found.hrv["rmssd_ms"]) and found.rmssd_ms > 0
    log = smartphox.read_log(trace_study / "logs" / "synthetic-s01.csv")
    np.testing.assert_array_equal(copied(log).spo2, log.spo2)


def test_a_trimmed_trace_keeps_its_times(trace_study):
    traces = []
    study = pd.read_csv(trace_study / "study.csv").assign(start_s=10.01)
    smartphox.dataset(study, lambda trace: traces.append(trace) or np.ones(trace.seconds), root=trace_study)
    assert traces[0].t[0] > 10 and np.array_equal(copied(traces[0]).t, traces[0].t)


def test_a_report_and_a_model_pickle(trace_study, tmp_path):
    report = smartphox.evaluate(trace_study, smartphox.Method("mine", lambda trace: trace.rgb[::30], Ridge()))
    model = smartphox.calibrate(trace_study, "full-frame")
    again = copied(report)
    assert pd.DataFrame(again.predictions).equals(pd.DataFrame(report.predictions)) and again.verdict == report.verdict
    assert (again.estimators["mine"]["s02"].coef_ == report.estimators["mine"]["s02"].coef_).all()
    for name, (one_report, one_model) in dict(a=(report, model), b=(again, copied(model))).items():
        one_report.save(tmp_path / name)
        one_model.save(tmp_path / name / "model.json")
    assert files(tmp_path / "a") == files(tmp_path / "b") and len(files(tmp_path / "a")) > 20
    with pytest.raises(smartphox.Error, match="would be overwritten"):
        copied(model).save(tmp_path / "a" / "predictions.csv")


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_other_processes_measure(clip, start):
    expected = smartphox.measure(clip).heart_rate_bpm
    with multiprocessing.get_context(start).Pool(1) as pool:
        assert pool.apply_async(smartphox.measure, [clip]).get(60).heart_rate_bpm == expected
        with pytest.raises(smartphox.Error, match="no such file"):
            pool.apply_async(smartphox.measure, ["gone.mp4"]).get(60)


@pytest.mark.parametrize("function, command", [
    ("evaluate", "eval"), ("calibrate", "calibrate"), ("measure", "measure"), ("align", "align")])
def test_help_lists_the_commands_options(function, command):
    shown = " ".join(pydoc.render_doc(getattr(smartphox, function)).split())
    flags = set(re.findall(r"^ +(?:-\w, ?)?--([-\w]+)", run(command, "--help").stdout, re.M))
    flags -= {"help", "version", "config", "quiet", "json", "draft-study"}
    assert len(flags) > 20 and [flag for flag in flags if f" {flag.replace('-', '_')}=" not in shown] == []
    assert "jobs=N Threads to use; 0 means every core" in shown


@pytest.mark.parametrize("function, arguments", [
    ("load", ["a.mp4"]), ("dataset", ["study", "pho2"]),
    ("features", [smartphox.Trace([0, 0.1], np.ones((2, 3))), "pho2"])])
def test_help_lists_just_the_options_that_a_call_accepts(function, arguments):
    with pytest.raises(smartphox.Error, match="choose from") as caught:
        getattr(smartphox, function)(*arguments, unknown=1)
    accepted = str(caught.value).split("choose from ")[1].replace("-", "_").split(", ")
    assert re.findall(r"^    (\w+)=", getattr(smartphox, function).__doc__, re.M) == [*accepted, "progress"]


@pytest.mark.parametrize("convert", [
    lambda ms: ms.astype("timedelta64[ms]"),
    lambda ms: pd.to_timedelta(ms, "ms"),
    lambda ms: [datetime.timedelta(milliseconds=int(one)) for one in ms],
    lambda ms: np.datetime64("2024-05-01T12:00") + ms.astype("timedelta64[ms]"),
    lambda ms: pd.Series(pd.Timestamp("2024-05-01", tz="UTC") + pd.to_timedelta(ms, "ms")),
])
def test_times_with_units_become_seconds(convert):
    ms = 40 * np.arange(500)
    np.testing.assert_allclose(smartphox.Trace(convert(ms), signals.colours(signals.pulse(ms / 1000, 72))).t, ms / 1000)


def test_other_times_and_transposed_colours_are_told(clip):
    six = np.timedelta64(6000, "ms")
    np.testing.assert_array_equal(smartphox.rr_map(clip, window=six), smartphox.rr_map(clip, window=6))
    with pytest.raises(smartphox.Error, match="needs a unit"):
        smartphox.Trace(np.arange(2).astype("timedelta64"), np.ones((2, 3)))
    with pytest.raises(smartphox.Error, match="transposed"):
        smartphox.Trace(clip.t, clip.rgb.T)


@pytest.mark.parametrize("call", [
    "smartphox.evaluate(study, 'cnn', epochs=10000, progress=lambda *step: started.set())",
    "smartphox.dataset(study, spin)",
    "smartphox.dataset(study, lambda trace: spin(trace, lambda: smartphox.rr_map(trace)))",
    "spin(None, lambda: smartphox.measure(study + '/traces/synthetic-s01-left.npz').to_html())",
])
def test_leaving_while_a_daemon_thread_is_in_a_call_is_clean(trace_study, call):
    script = f"""
import sys, threading, time, smartphox
study, started = {str(trace_study)!r}, threading.Event()

def spin(trace, step=lambda: None):
    started.set()
    while True:
        step()

class SlowToGo:
    def __del__(self, sleep=time.sleep):
        sleep(0.3)  # The thread wakes while the interpreter is going.

slow = sys.modules["slow"] = SlowToGo()
threading.Thread(target=lambda: {call}, daemon=True).start()
started.wait()
time.sleep(0.3)
sys.exit(7)
"""
    environment = {**os.environ, "PYTHONPATH": smartphox.__path__[0] + "/.."}
    assert shell(sys.executable, "-W", "ignore", "-c", script, status=7, env=environment, timeout=60).stderr == ""
