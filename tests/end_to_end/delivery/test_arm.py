"""A small study gives the same cells and figures on Arm as here. scripts/release-check builds for it."""
import json
import os
import shutil
from pathlib import Path

import numpy as np
import pytest

from toolkit import evaluate, run, shell


def test_arm_gives_the_same_cells_and_figures(tmp_path):
    if "SMARTPHOX_ARM_BIN" not in os.environ:
        pytest.skip("scripts/release-check arm runs this")
    here, arm = tmp_path / "here", tmp_path / "arm"
    run("simulate", "-o", here, "--subjects", 3, "--seconds", 60)
    shutil.copytree(here, arm)
    ours, _ = evaluate(here / "report", here, "--brief")
    program = Path(os.environ["SMARTPHOX_ARM_BIN"]) / "smartphox-eval"
    shell("qemu-aarch64", program, arm, "--brief", "-o", arm / "report")
    theirs = json.loads((arm / "report" / "report.json").read_text())

    traces = list(here.rglob("*.npz"))
    assert len(traces) >= 3
    for trace in traces:
        np.testing.assert_allclose(np.load(arm / trace.relative_to(here))["cells"], np.load(trace)["cells"], atol=1e-4)
    for quantity in ("methods", "heart_rate"):
        for name, method in ours[quantity].items():
            assert theirs[quantity][name]["n"] == method["n"], name
            assert theirs[quantity][name]["rmse"] == pytest.approx(method["rmse"], abs=0.005), name
