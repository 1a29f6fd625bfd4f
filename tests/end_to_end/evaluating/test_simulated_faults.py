"""Each fault of the simulator does what it says, and changes nothing else."""
import numpy as np
import pandas as pd

from toolkit import error, extract, run

KINDS = ["black", "exposure", "flash", "white-balance"]


def simulate(folder, *options):
    run("simulate", "-o", folder, "--subjects", 1, *options, *([] if "--seconds" in options else ["--seconds", 20]))
    return folder


def cells(folder, *options):
    return np.load(simulate(folder, "--traces-only", *options) / "traces" / "synthetic-s01-left.npz")["cells"]


def listed_gains(folder):
    """Frames x RGB."""
    gains, listed = np.ones((600, 3)), pd.read_csv(folder / "synthetic-glitches.csv")
    for _, time_s, kind, *gain in listed.itertuples(index=False):
        frame = round(30 * time_s)
        gains[frame : frame + 1 if kind in ("black", "flash") else None] *= gain
    return gains, sorted(listed["kind"])


def test_a_shoulder_flattens_the_bright_cells_alone(tmp_path):
    plain, bent = cells(tmp_path), cells(tmp_path, "--shoulder", 180)
    np.testing.assert_array_equal(bent[plain < 161], plain[plain < 161])
    bright = plain[..., 0].min(0) > 200
    assert bright.any() and 179 < bent[:, bright, 0].min() and bent.max() < 180.1


def test_stray_light_adds_a_level_and_no_pulse(tmp_path):
    added = (cells(tmp_path, "--stray-light", 12) - cells(tmp_path))[..., 1:]
    np.testing.assert_allclose(added, np.broadcast_to(np.arange(2, 24, 4)[:, None], added.shape), atol=1e-3)


def test_glitches_are_as_listed(tmp_path):
    plain, spoilt = cells(tmp_path), cells(tmp_path, "--glitches", 8)
    gains, kinds = listed_gains(tmp_path)
    assert kinds == sorted(2 * KINDS) and np.allclose(gains[-1], 1)
    np.testing.assert_allclose(spoilt[plain < 255], (plain * gains[:, None, None]).clip(0, 255)[plain < 255], atol=0.2)
    cells(tmp_path, "--glitches", 2, "--glitch-kinds", "flash")
    assert listed_gains(tmp_path)[1] == ["flash"] * 2
    cells(tmp_path)
    assert listed_gains(tmp_path)[1] == []
    assert "needs --glitches" in error("simulate", "-o", tmp_path, "--glitch-kinds", "black", status=2)


def test_a_video_has_the_same_faults(tmp_path):
    faults = "--shoulder", 200, "--stray-light", 10, "--glitches", 4
    expected = cells(tmp_path, "--grid", "32x18", *faults).mean((1, 2))
    video = simulate(tmp_path, "--size", "64x36", *faults) / "videos" / "synthetic-s01-left.mp4"
    np.testing.assert_allclose(extract(video)["rgb"], expected, atol=1.5)


def test_a_late_oximeter_trails_in_spo2_and_not_in_pulse(tmp_path):
    prompt, late = (
        pd.read_csv(simulate(tmp_path, "--traces-only", "--seconds", 180, "--lag", lag) / "logs/synthetic-s01.csv")[3:]
        for lag in (0, 12)
    )
    assert late["PULSE"].equals(prompt["PULSE"])
    errors = [(late["SPO2"] - prompt["SPO2"].shift(lag)).abs().mean() for lag in range(25)]
    assert np.argmin(errors) == 12 and errors[0] > 1
