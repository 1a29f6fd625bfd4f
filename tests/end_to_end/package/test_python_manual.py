"""The snippets of the README and the manual run as they are written, and the recipe for a phone is exact."""
import os
import re
import runpy
import sys

import numpy as np
import pytest

import signals
import smartphox
from toolkit import ROOT, shell

pytestmark = pytest.mark.filterwarnings("ignore::smartphox.DataWarning")
RECIPE = ROOT / "examples" / "apply_ratio_model.py"


@pytest.fixture(params=["synthetic", pytest.param("hoffman", marks=pytest.mark.heavy)])
def folder(request, trace_study, tmp_path):
    study = trace_study if request.param == "synthetic" else request.getfixturevalue("data") / "hoffman2022"
    (tmp_path / "my-study").symlink_to(study)
    return tmp_path


def run_snippets(page, folder, checks):
    snippets = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.S)
    (folder / "script.py").write_text("\n".join([*snippets, checks]))
    environment = {**os.environ, "PYTHONPATH": smartphox.__path__[0] + "/.."}
    return shell(sys.executable, "script.py", cwd=folder, env=environment).stdout


def test_the_readme(folder):
    status, rmse, coverage = run_snippets("README.md", folder, "print(report.methods['mine']['coverage'])").split()
    assert status in ("below", "uninformative", "not-below") and 0 < float(rmse) < 15 and float(coverage) > 0.95


def test_the_manual(folder):
    printed = run_snippets("docs/python.md", folder, """
np.testing.assert_allclose(predictions.query("method == 'mine'").estimate.dropna(), estimates.clip(50, 100))
assert rates["spectral"]["mae"] < 10 and np.isfinite(found.spo2_by_second).mean() > 0.7
assert tuned.methods["tuned"]["coverage"] > 0.95
""")
    assert "void" not in printed and (folder / "model.json").exists() and (folder / "report" / "report.html").exists()


def test_the_manual_says_how_much_future_each_method_needs(trace_study):
    rows = re.findall(r"^\| (`.*`) \| w / 2.* \| (\d+) \|$", (ROOT / "docs" / "python.md").read_text(), re.M)
    stated = {name.strip("`"): int(seconds) for names, seconds in rows for name in names.split(", ")}
    methods = smartphox.evaluate(trace_study, "all", epochs=1, no_vitals=True).methods
    assert stated == {name: method["reach_s"] for name, method in methods.items() if name not in ("mean", "auto")}


@pytest.mark.parametrize("fit, options", [
    ("linear", {}), ("rational", {"window": 7.5, "band": "0.8-3"}), ("rational-ransac", {"channels": "blue/red"})])
def test_the_recipe_gives_the_numbers_of_measure(trace_study, fit, options):
    recipe = runpy.run_path(str(RECIPE))["spo2_by_second"]
    model = smartphox.calibrate(trace_study, "full-frame:" + fit, **options)
    traces = [smartphox.load(trace_study / "traces" / "synthetic-s01-left.npz")]
    for fps in (24, 60):  # Uneven times, and a ratio that runs through the training's range and past both ends.
        t = signals.seconds(60, fps) + np.random.default_rng(0).uniform(0, 0.004, 60 * fps)
        depths = 0.005 * np.geomspace([1, 0.3, 0.3], [1, 4, 4], len(t))
        traces.append(smartphox.Trace(t, [180, 60, 30] * (1 - depths * signals.pulse(t, 72)[:, None])))
    for trace in traces:
        expected = smartphox.measure(trace, model=model).spo2_by_second
        assert len(set(expected[np.isfinite(expected)])) > 5
        np.testing.assert_allclose(recipe(model.to_dict(), trace.t, trace.rgb), expected, atol=1e-6)


def test_the_recipe_runs_as_a_script_and_refuses_another_method(trace_study, tmp_path):
    clip, path = trace_study / "traces" / "synthetic-s02-left.npz", tmp_path / "model.json"
    smartphox.calibrate(trace_study, "full-frame").save(path)
    printed = shell(sys.executable, RECIPE, path, clip).stdout.split()
    np.testing.assert_allclose(np.array(printed, float), smartphox.measure(clip, model=path).spo2_by_second, atol=1e-5)
    smartphox.calibrate(trace_study, "central").save(path)
    assert "the model is central" in shell(sys.executable, RECIPE, path, clip, status=1).stderr
