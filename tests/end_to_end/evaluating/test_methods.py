"""Each SpO2 method under the conditions that it is meant for. Simulated studies bound faults, not accuracy."""
import os
import resource
import subprocess

import numpy as np
import pandas as pd
import pytest

from toolkit import BIN, ROOT, capped, command, error, evaluate, run, shell


def scores(folder, methods, *simulation, options=()):
    run("simulate", "-o", folder, "--traces-only", *simulation)
    return evaluate(folder / "out", folder, "--no-vitals", "--method", methods, *options)[0]["methods"]


@pytest.mark.heavy
@pytest.mark.parametrize("scenario, bound", [("patches", 0.55), ("spread", 0.7), ("zones", 1), ("common", 1.15)])
def test_weighted_cells_and_ransac_in_each_scenario(tmp_path, scenario, bound):
    fits = [f"{method}:{curve}" for method in ("full-frame", "meta-roi") for curve in ("linear", "rational")]
    names = ",".join(["weighted-cells", *fits, *(f"{fit}-ransac" for fit in fits)])
    studies = [scores(tmp_path, names, "--scenario", scenario, "--seed", seed) for seed in (31, 32)]
    rmse = pd.DataFrame([{name: method["rmse"] for name, method in study.items()} for study in studies])
    assert all(study["weighted-cells"]["coverage"] == 1 for study in studies)
    assert (rmse["weighted-cells"] / rmse["full-frame:linear"]).mean() <= bound
    assert (rmse["weighted-cells"] < rmse["meta-roi:linear"]).all()
    for fit in fits:
        assert (rmse[f"{fit}-ransac"] <= 1.15 * rmse[fit]).all()


@pytest.mark.heavy
def test_meta_roi_beats_its_baselines_where_most_cells_drift(tmp_path):
    methods = scores(tmp_path, "meta-roi,full-frame,central,max-ac", "--scenario", "common", "--seed", 33)
    rmse = {name: method["rmse"] for name, method in methods.items()}
    assert rmse["meta-roi"] < 0.85 * min(rmse["full-frame"], rmse["central"], rmse["max-ac"])
    assert rmse["meta-roi"] < 3.04  # Its paper's figure.
    assert max(rmse["full-frame"], rmse["central"], rmse["max-ac"]) < rmse["mean"]
    one_window = evaluate(tmp_path / "z", tmp_path, "--no-vitals", "--method", "meta-roi", "-z", 1)[0]["methods"]
    assert one_window["meta-roi"]["coverage"] == 1 and one_window["meta-roi"]["rmse"] > 1.2 * rmse["meta-roi"]


@pytest.mark.heavy
def test_pho2_gains_from_its_add_on(tmp_path):
    bare = scores(tmp_path / "bare", "pho2", "--seed", 34)["pho2"]
    fitted = scores(tmp_path / "add-on", "pho2", "--seed", 34, "--add-on")["pho2"]
    assert fitted["rmse"] < min(bare["rmse"], 0.5 * fitted["constant"]["rmse"]) and fitted["coverage"] > 0.9
    assert fitted["mae"] < 2.5  # Its paper's figure.


@pytest.mark.heavy
def test_scully_follows_a_person_that_it_was_fitted_to_and_says_why(tmp_path):
    run("simulate", "-o", tmp_path, "--traces-only", "--hands", 2, "--subjects", 3, "--seed", 35)
    report, _ = evaluate(tmp_path / "out", tmp_path, "--no-vitals", "--method", "scully", "--personal", "fit")
    assert report["personal"]["fit"]["methods"]["scully"]["rmse"] < 0.4 * report["methods"]["mean"]["rmse"]
    assert any("no pulse" in note for note in report["methods"]["scully"]["notes"])


@pytest.mark.heavy
def test_the_cnn_beats_the_constant_on_as_many_windows_as_its_paper_had(tmp_path):
    run("simulate", "-o", tmp_path, "--traces-only", "--subjects", 24, "--seconds", 340, "--seed", 36)
    run("calibrate", tmp_path, "--method", "cnn", "--epochs", 9, "-o", tmp_path / "model.json")
    run("simulate", "-o", tmp_path / "new", "--traces-only", "--subjects", 10, "--seed", 37)
    report, _ = evaluate(tmp_path / "out", tmp_path / "new", "--no-vitals", "--model", tmp_path / "model.json")
    assert report["methods"]["cnn"]["rmse"] < 0.8 * report["methods"]["mean"]["rmse"]


@pytest.mark.heavy
@pytest.mark.parametrize("clip", ["clean-portrait.mp4", "clean-rotated.mp4"])
def test_weighted_cells_is_steady_on_clean_real_clips(data, tmp_path, clip):
    run("measure", data / "fingertip-videos" / clip, "--ratio-method", "weighted-cells", "-o", tmp_path / "out.csv")
    ratio = pd.read_csv(tmp_path / "out.csv").ratio.dropna()
    assert len(ratio) >= 9 and ratio.std() < 0.03 * ratio.mean()


@pytest.mark.heavy
def test_ransac_on_the_hoffman_study(data, tmp_path):
    fits = [f"{method}:{curve}" for method in ("full-frame", "pho2") for curve in ("linear", "rational")]
    names = ",".join([*fits, *(f"{fit}-ransac" for fit in fits)])
    methods = evaluate(tmp_path, data / "hoffman2022", "--no-vitals", "--method", names)[0]["methods"]
    for fit in fits:
        assert methods[f"{fit}-ransac"]["rmse"] <= 1.15 * methods[fit]["rmse"]
        assert methods[f"{fit}-ransac"]["coverage"] == methods[fit]["coverage"]


@pytest.mark.native
def test_the_cnn_ends_under_any_cap_on_memory(trace_study, tmp_path):
    cnn = command("eval", trace_study, "-o", tmp_path, "--no-vitals", "--method", "cnn", "--epochs", 1, "-j", 2)

    def under(megabytes, words):
        return subprocess.run(words, capture_output=True, text=True, **capped(resource.RLIMIT_DATA, megabytes << 20))

    # Below this the libraries cannot load, and no message is ours to give.
    least = next(cap for cap in range(20, 600, 5) if under(cap, command("eval", "--version")).returncode == 0)
    ends = [under(least + more, cnn) for more in (0, 20, 60, 120, 600)]
    assert ends[0].returncode == 1 and ends[-1].returncode == 0
    assert [end.stderr for end in ends if end.returncode != 0 and "memory" not in end.stderr] == []


def test_the_simulator_writes_a_videos_cells_and_refuses_what_it_cannot_do(tmp_path):
    run("simulate", "-o", tmp_path, "--traces-only", "--grid", "13x13", "--subjects", 1, "--seconds", 10)
    assert np.load(tmp_path / "traces" / "synthetic-s01-left.npz")["cells"].shape == (300, 13, 13, 3)
    assert "--traces-only" in error("simulate", "-o", tmp_path, "--grid", "13x13", status=2)
    assert "1 to 40" in error("simulate", "-o", tmp_path, "--traces-only", "--grid", "500x500", status=2)
    assert "patches, spread, zones, common" in error("simulate", "-o", tmp_path, "--scenario", "calm", status=2)


@pytest.mark.heavy
def test_the_table_of_scenarios():
    arguments = "--seeds", 1, "--grid", "4x3", "--method", "full-frame,weighted-cells"
    table = shell(ROOT / "scripts" / "scenarios", *arguments, env={**os.environ, "SMARTPHOX_BIN": str(BIN)}).stdout
    rows = [line.split(" | ") for line in table.splitlines() if line.startswith("| ")]
    assert [len(row) for row in rows] == [6] * 5 and "synthetic" in rows[0][0]
    plain, ours, ratio = (float(row[1].split()[0]) for row in rows[2:])
    assert ratio == pytest.approx(ours / plain, abs=0.02)
