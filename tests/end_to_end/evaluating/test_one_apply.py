"""measure and eval give the same value in every second, by every method."""
import numpy as np
import pandas as pd
import pytest

from toolkit import QUICK_METHODS, evaluate, run


@pytest.fixture(scope="module")
def stopping(tmp_path_factory):
    """One person whose pulse gives way to noise after 70 s of 110."""
    folder = tmp_path_factory.mktemp("stopping")
    run("simulate", "-o", folder, "--traces-only", "--subjects", 1, "--seconds", 110, "--seed", 5)
    path = folder / "traces" / "synthetic-s01-left.npz"
    trace, random = dict(np.load(path)), np.random.default_rng(0)
    late = trace["t"] > 70
    for name in ("rgb", "cells", "central_50"):
        still = trace[name][late][:30].mean(axis=0) + random.normal(0, 0.1, trace[name][late].shape)
        trace[name][late] = still.clip(0, 255)
    np.savez(path, **trace)
    t = np.arange(111)
    pd.DataFrame({"time": t, "spo2": 95, "pulse": 70 + t % 7, "breathing": 15}).to_csv(folder / "log.csv", index=False)
    (folder / "study.csv").write_text(f"subject,recording,reference\nnew,{path},log.csv\n")
    return folder, path


def measured(path, folder, *options):
    run("measure", path, "-o", folder / "seconds.csv", *options)
    return pd.read_csv(folder / "seconds.csv")


@pytest.mark.parametrize("method", [*QUICK_METHODS, pytest.param("cnn", marks=pytest.mark.heavy)])
def test_spo2(trace_study, stopping, tmp_path, method):
    model = "--model", tmp_path / "model.json"
    run("calibrate", trace_study, "--where", "oximeter=Masimo", "--method", method, "--epochs", 1, "-o", model[1])
    rows = evaluate(tmp_path, stopping[0], *model, "--no-vitals")[1].query("method != 'mean'")
    seconds = measured(stopping[1], tmp_path, *model).loc[rows.t]
    np.testing.assert_allclose(
        rows[["estimate", "lower", "upper"]], seconds[["spo2", "spo2_lower", "spo2_upper"]], atol=1e-3
    )
    assert rows.estimate[rows.t > 80].isna().all() and rows.estimate.count() > 30


def test_heart_rate_and_breathing(stopping, trace_study, tmp_path):
    run("calibrate", trace_study, "--method", "mean", "-o", tmp_path / "model.json")
    evaluate(tmp_path, stopping[0], "--model", tmp_path / "model.json")
    scored = pd.read_csv(tmp_path / "predictions-vitals.csv").query("method != 'mean'").groupby(["quantity", "method"])
    assert len(scored) >= 8
    for (quantity, method), rows in scored:
        option, column = {
            "heart_rate": ("--hr-method", "heart_rate_bpm"),
            "breathing": ("--breathing-method", "breathing_rate_bpm"),
        }[quantity]
        np.testing.assert_allclose(
            rows.estimate, measured(stopping[1], tmp_path, option, method)[column][rows.t], atol=1e-3
        )
        assert quantity == "breathing" or rows.estimate[rows.t > 80].isna().all()
