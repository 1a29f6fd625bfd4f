"""Rhythm, heart rate and breathing against cardiologists' and annotators' labels, from contact sensors."""
import sys

import pandas as pd
import pytest

from toolkit import BIN, ROOT

sys.path.append(str(ROOT / "bench"))
import patients  # noqa: E402

pytestmark = pytest.mark.heavy


def require(data, name):
    if not (data / name).is_dir():
        pytest.skip(f"SMARTPHOX_TEST_DATA does not hold {name}")


def test_rhythm_against_the_cardiologists(data):
    require(data, "liu2022")
    pieces = patients.rhythms(BIN / "smartphox-measure", data).fillna("null")
    share = pd.crosstab(pieces.label, pieces.rhythm, normalize="index")
    assert share.regular["af"] <= 0.05 and share.irregular["af"] >= 0.85
    assert share.irregular["pvc"] >= 0.8 and share.irregular["pac"] >= 0.8 and share.regular["sinus"] >= 0.95
    assert share.irregular["healthy"] <= 0.1 and share.regular["healthy"] >= 0.7


def test_rates_in_intensive_care(data):
    require(data, "bidmc")
    seconds, _ = patients.intensive_care(BIN / "smartphox-measure", data)
    for found, truth, coverage in [
        (seconds.heart_rate_bpm, seconds.true_heart_rate, 0.95),
        (seconds.breathing_rate_bpm, seconds.true_breathing, 0.5),
    ]:
        errors = (found - truth).abs()[truth.notna()]
        assert errors.mean() <= 1.5 and errors.notna().mean() >= coverage, found.name
