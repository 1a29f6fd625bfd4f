"""The Python package: reading, measuring, and how it behaves as a guest in a program."""
import html
import json
import signal
import subprocess
import sys
import threading
import time
import warnings

import numpy as np
import pandas as pd
import pytest

import signals
import smartphox
from toolkit import as_json, evaluate, run


@pytest.fixture(scope="module")
def clip(trace_study):
    return trace_study / "traces" / "synthetic-s01-left.npz"


def test_a_trace_is_a_view_of_the_librarys_arrays(clip):
    trace, stored = smartphox.load(clip), np.load(clip)
    for name in ("t", "rgb", "cells"):
        array = getattr(trace, name)
        np.testing.assert_allclose(array, stored[name], rtol=1e-6)
        assert np.shares_memory(array, getattr(trace, name)) and not array.flags.writeable
    cells = smartphox.load(str(clip)).cells  # It outlives its trace.
    np.testing.assert_array_equal(cells, stored["cells"])


def test_your_own_arrays_are_measured(tmp_path):
    t = signals.seconds(30)
    rgb = signals.colours(signals.pulse(t, 72))
    trace = smartphox.Trace(list(t + 1000), np.asfortranarray(rgb))
    found = smartphox.measure(trace)
    assert trace.cells is None and trace.seconds == 30 and found.heart_rate_bpm == pytest.approx(72, abs=0.3)
    assert np.median(np.diff(found.beats_s)) == pytest.approx(60 / 72, abs=0.005) and found.spo2 is None
    np.save(tmp_path / "means.npy", rgb)
    assert smartphox.measure(tmp_path / "means.npy", fps=30).heart_rate_bpm == pytest.approx(72, abs=0.3)


def test_the_rr_map_has_each_cells_ratio():
    t = signals.seconds(30)
    wave, depths = np.sin(2 * np.pi * 1.2 * t), np.arange(1, 7).reshape(2, 3)
    cells = np.full((len(t), 2, 3, 3), 100.0)
    cells[..., 0] += wave[:, None, None]
    cells[..., 1] += wave[:, None, None] * depths
    ratios = smartphox.rr_map(smartphox.Trace(t, cells.mean(axis=(1, 2)), cells))
    assert ratios.shape == (30, 2, 3) and np.isnan(ratios[:5]).all()
    np.testing.assert_allclose(ratios[15], depths, rtol=1e-3)


def test_the_module_and_the_commands_give_the_same(trace_study, clip, tmp_path):
    def figures(document):
        return {key: value for key, value in document.items() if key not in ("command_line", "options", "file")}

    model = smartphox.calibrate(trace_study, method="full-frame", window=8)
    model.save(tmp_path / "a.json")
    run("calibrate", trace_study, "--method", "full-frame", "--window", 8, "-o", tmp_path / "b.json")
    assert figures(json.loads((tmp_path / "a.json").read_text())) == figures(
        json.loads((tmp_path / "b.json").read_text())
    )
    with pytest.warns(smartphox.DataWarning, match="synthetic"):
        found = smartphox.measure(smartphox.load(clip), model=model, hr_method="scully")
    expected = as_json("measure", clip, "--model", tmp_path / "b.json", "--hr-method", "scully")
    assert figures(found.to_dict()) == figures(expected) and found.spo2 > 50

    report = smartphox.evaluate(trace_study, ["central"], tmp_path / "a", floor=88, fda="2025-draft", no_vitals=True)
    options = "--method", "central", "--floor", 88, "--fda", "2025-draft", "--no-vitals"
    expected, rows = evaluate(tmp_path / "b", trace_study, *options)
    assert figures(report.to_dict()) == figures(expected) and report.options["floor"] == "88"
    assert (tmp_path / "a" / "predictions.csv").read_bytes() == (tmp_path / "b" / "predictions.csv").read_bytes()
    pd.testing.assert_frame_equal(pd.DataFrame(report.predictions), rows.fillna({"unreliable": ""}),
                                  check_dtype=False, atol=1e-3)
    assert smartphox.evaluate(pairs=tmp_path / "a" / "predictions.csv").methods["central"]["rmse"] == pytest.approx(
        report.methods["central"]["rmse"]
    )
    for shown in (report, found):
        assert html.escape(shown.to_html()) in shown._repr_html_() and "<svg" in shown.to_html()


def test_a_log_is_read_and_aligned(trace_study, clip):
    path = trace_study / "logs" / "synthetic-s01.csv"
    log, rows = smartphox.read_log(path), pd.read_csv(path)
    np.testing.assert_array_equal(log.spo2, rows.SPO2.replace(127, np.nan))
    offset = int(pd.read_csv(trace_study / "study.csv").offset_s[0])
    paired = smartphox.align(path, smartphox.load(clip), offset=offset)
    assert paired.offset_s == offset and paired.pulse[30] == rows.PULSE[30 + offset]


def test_agreement_on_plain_arrays():
    reference = np.arange(60.0)
    errors = np.random.default_rng(0).normal(1, 2, 60)
    found = smartphox.agreement(reference, reference + errors)
    assert [found["rmse"], found["loa_upper"]] == pytest.approx(
        [np.sqrt(np.mean(errors**2)), errors.mean() + 1.96 * errors.std(ddof=1)]
    )
    assert smartphox.agreement(reference, reference + errors, reference // 10)["subjects"] == 6


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda clip: smartphox.load("gone.mp4"), "gone.mp4: no such file"),
        (lambda clip: smartphox.load(b"gone\xff.mp4"), "no such file"),
        (lambda clip: smartphox.measure(clip, windo=5), "no option 'windo'"),
        (lambda clip: smartphox.measure(clip, window=-1), "window: '-1' is not a number from"),
        (lambda clip: smartphox.measure(clip, output=clip), "input"),
        (lambda clip: smartphox.Trace([0, 1], [[1, 2, 3]]), "must be N and N x 3"),
        (lambda clip: smartphox.Trace([0, 0.1, 0.05], np.ones((3, 3))), "the trace"),
        (lambda clip: smartphox.Trace([0, 33, 66], np.ones((3, 3))), "must be in seconds"),
        (lambda clip: smartphox.Trace([], np.ones((0, 3))), "the trace"),
        (lambda clip: smartphox.rr_map(smartphox.Trace([0, 0.1], np.ones((2, 3)))), "no cells"),
        (lambda clip: smartphox.agreement([1, 2], [1]), "as many"),
    ],
)
def test_bad_input_raises_error(clip, call, cause):
    with pytest.raises(smartphox.Error, match=cause):
        call(clip)


def test_warnings_are_pythons_and_nothing_is_printed(own_study, capfd):
    rows = pd.read_csv(own_study / "study.csv")
    rows.assign(subject=rows.subject.replace("s02", "S-1")).to_csv(own_study / "study.csv", index=False)
    steps = []
    with pytest.warns(smartphox.DataWarning, match="differ only in case") as caught:
        report = smartphox.evaluate(own_study, "mean", no_vitals=True, progress=lambda *step: steps.append(step))
    assert caught[0].filename == __file__ and report.verdict["status"] == "void" and capfd.readouterr() == ("", "")
    assert ("reading recordings", 8, 8) in steps
    with warnings.catch_warnings(), pytest.raises(smartphox.DataWarning):
        warnings.simplefilter("error")
        smartphox.evaluate(own_study, "mean", no_vitals=True)


def test_other_threads_run_meanwhile(trace_study):
    turns, done = [], threading.Event()

    def count():
        while not done.wait(0.001):
            turns.append(1)

    thread = threading.Thread(target=count)
    thread.start()
    try:
        smartphox.evaluate(trace_study)
    finally:
        done.set()
        thread.join()
    assert len(turns) > 10


@pytest.mark.parametrize("method", ["'cnn'", "smartphox.Method('slow', lambda trace: time.sleep(600), Ridge())"])
def test_ctrl_c_stops_the_work_and_writes_nothing(trace_study, tmp_path, method):
    script = f"""
import signal, sys, time
sys.path.insert(0, {smartphox.__path__[0]!r} + "/..")
import smartphox
from sklearn.linear_model import Ridge
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    smartphox.evaluate({str(trace_study)!r}, {method}, {str(tmp_path / "out")!r}, epochs=10000,
                       progress=lambda *step: print(*step, flush=True))
except KeyboardInterrupt:
    print("then", smartphox.agreement([1, 2], [2, 3])["bias"])
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True) as child:
        child.stdout.readline()
        time.sleep(1)
        child.send_signal(signal.SIGINT)
        try:
            assert child.communicate(timeout=60)[0].endswith("then 1.0\n") and child.returncode == 0
        finally:
            child.kill()
    assert not (tmp_path / "out").exists()
