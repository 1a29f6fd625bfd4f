"""Whether smartphox-align keeps a take."""
import json
import subprocess

import numpy as np
import pandas as pd
import pytest

import signals
from test_align import pulse_log, wandering_beats
from toolkit import as_json, command, evaluate, run

BEATS = wandering_beats(340, 4)


def log_with_dip(path, start_s=100, seconds=20, beats=BEATS):
    t = np.arange(beats[-1])
    return pulse_log(path, beats, np.where((t >= start_s) & (t < start_s + seconds), 86, 97 + t // 9 % 2))


def paused(path, pauses, beats=BEATS):
    """240 s that start 10 s into the log. `pauses` has the length of each by its time in the video."""
    t = signals.seconds(240)
    true_t = t + 10 + sum(length * (t >= at) for at, length in pauses.items())
    wander = 1 + 0.03 * np.sin(true_t / 25)[:, None]  # A fingertip's brightness is never still.
    return signals.save(path, t, wander * signals.colours(signals.from_beats(true_t, beats)))


@pytest.fixture(scope="module")
def clip(tmp_path_factory):
    """Its ratio never moves, so it does not agree with any dip."""
    return paused(tmp_path_factory.mktemp("take") / "clip.csv", {})


@pytest.mark.parametrize(
    "start_s, seconds, faults, lowest, below",
    [(100, 10, [], 86, 10), (100, 9, ["range"], 86, 9), (0, 0, ["range"], 97, 0), (280, 30, ["range"], 97, 0)],
)
def test_ten_filmed_seconds_below_90_are_enough(clip, tmp_path, start_s, seconds, faults, lowest, below):
    done = run("align", log_with_dip(tmp_path / "log.csv", start_s, seconds), clip, "--json")
    take = json.loads(done.stdout)["take"]
    assert [take[key] for key in ("keep", "faults", "lowest_spo2", "seconds_below_90")] == [
        not faults, faults, lowest, below]
    assert take["because"] in done.stderr.splitlines()[-1]


def test_each_other_ground_for_filming_again(clip, tmp_path):
    log = log_with_dip(tmp_path / "log.csv", 50)
    assert as_json("align", log, clip, "--offset", 70)["take"]["faults"] == ["alignment"]
    other = log_with_dip(tmp_path / "other.csv", beats=wandering_beats(340, 5))
    declined = run("align", other, clip, "--json", "--report", tmp_path / "a.html", status=1)
    assert json.loads(declined.stdout)["take"]["faults"] == ["alignment"] and (tmp_path / "a.html").exists()
    pd.read_csv(log)[:100].to_csv(tmp_path / "short.csv", index=False)
    assert as_json("align", tmp_path / "short.csv", clip, "--offset", 10)["take"]["faults"] == ["coverage"]
    means = pd.read_csv(clip)
    means.assign(R=255).to_csv(tmp_path / "bright.csv", index=False)
    assert set(as_json("align", log, tmp_path / "bright.csv")["take"]["faults"]) == {"recording"}
    means[(means.t < 30) | (means.t > 70)].to_csv(tmp_path / "gap.csv", index=False)
    assert as_json("align", log, tmp_path / "gap.csv", "--offset", 10)["take"]["faults"] == ["coverage"]


@pytest.mark.parametrize("pauses", [{160: 30}, {60: 12}, {80: 20, 170: 45}])
@pytest.mark.parametrize("offset", [10, "auto"])
def test_a_pause_is_found_and_never_confirmed(tmp_path, pauses, offset):
    files = log_with_dip(tmp_path / "log.csv"), paused(tmp_path / "a.csv", pauses)
    done = subprocess.run(command("align", *files, "--offset", offset, "--json"), capture_output=True)
    found = json.loads(done.stdout)  # Whether or not auto declines.
    assert found["offset_check"] != "confirmed" and not found["take"]["keep"]
    changes = pd.DataFrame(found["offset_changes"])
    assert changes.at_s.tolist() == pytest.approx(list(pauses), abs=6)
    assert changes.after_s.tolist() == pytest.approx(10 + np.cumsum(list(pauses.values())), abs=1)


def test_a_paused_row_is_a_problem_until_it_is_split_as_told(tmp_path):
    rows = []
    for subject, pauses in enumerate([{160: 30}, {}, {}]):
        beats = wandering_beats(340, 10 + subject)
        log = log_with_dip(tmp_path / f"log{subject}.csv", 60 + 50 * subject, beats=beats)
        recording = paused(tmp_path / f"{subject}.csv", pauses, beats)
        rows.append({"subject": subject, "reference": log, "recording": recording, "offset_s": 10})

    def problems(rows):
        pd.DataFrame(rows).to_csv(tmp_path / "study.csv", index=False)
        report, _ = evaluate(tmp_path / "out", tmp_path, "--method", "mean", "--no-vitals")
        return [(one["code"], one["recordings"], one["blocking"]) for one in report["verdict"]["problems"]]

    assert problems(rows) == [("misaligned", [str(rows[0]["recording"])], True)]
    [change] = as_json("align", rows[0]["reference"], rows[0]["recording"], "--offset", 10)["offset_changes"]
    parts = {"end_s": change["at_s"] - 10}, {"start_s": change["at_s"] + 10, "offset_s": change["after_s"]}
    assert problems([rows[0] | part for part in parts] + rows[1:]) == []
