"""Files of older and newer format versions."""
import json

import numpy as np
import pytest

from toolkit import ROOT, error, evaluate, pattern


FORMATS = ROOT / "tests" / "formats"


@pytest.mark.parametrize(
    "model", sorted(FORMATS.glob("v*/model-*.json")), ids=lambda path: f"{path.parent.name}-{path.stem}"
)
def test_stored_files_of_every_format_version_give_what_they_gave(model, tmp_path):
    report, _ = evaluate(tmp_path, model.parent, "--model", model)
    name, result = list(report["methods"].items())[-1]
    assert result["rmse"] == pytest.approx(json.loads((model.parent / "expected.json").read_text())[name], abs=1e-4)


def test_a_newer_format_is_refused_for_that_reason(tmp_path):
    model = json.loads((FORMATS / "v1" / "model-meta-roi.json").read_text())
    (tmp_path / "model.json").write_text(json.dumps({**model, "format_version": 2}))
    assert "newer than this program" in error(
        "measure", FORMATS / "v1" / "trace.npz", "--model", tmp_path / "model.json"
    )
    (tmp_path / "traces").mkdir()
    np.savez(
        tmp_path / "traces" / "a.npz", meta=np.bytes_(json.dumps({"format": "smartphox-trace", "format_version": 2}))
    )
    assert "newer than this program" in error("measure", tmp_path / "traces" / "a.npz")
    assert "newer than this program" in error("extract", pattern(tmp_path / "a.mp4"))
