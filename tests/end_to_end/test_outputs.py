"""Outputs: never over an input or a user's file, and whole after any failure."""
import os
import resource
import signal
import subprocess
import time

import numpy as np
import pytest

from toolkit import capped, command, error, pattern, run


def test_no_command_overwrites_an_input(own_study):
    log, recording = own_study / "logs" / "synthetic-s01.csv", own_study / "traces" / "synthetic-s01-left.npz"
    pairs = own_study / "predictions.csv"
    pairs.write_text("subject,reference,estimate\n1,97,96\n")
    for arguments in (
        ["align", log, "-o", log],
        ["measure", recording, "--report", recording],
        ["calibrate", own_study, "-o", log],
        ["calibrate", own_study, "-o", own_study / "study.csv"],
        ["eval", "--pairs", pairs, "-o", own_study],
        ["extract", recording, "-o", recording.parent],
    ):
        assert "would overwrite the input" in error(*arguments)
    (own_study / "study.csv").write_text("subject,recording,reference\n")
    assert "would be overwritten" in error("simulate", "-o", own_study)


def test_no_table_replaces_a_video_or_a_log_beside_it(tmp_path):
    video, other, log = pattern(tmp_path / "a.mp4"), pattern(tmp_path / "b.mp4"), tmp_path / "a.csv"
    log.write_text("time,spo2\n0,97\n1,96\n")
    before = other.read_bytes(), log.read_bytes()
    for arguments in (["measure", video, "-o", other], ["align", log, "-o", other]):
        assert "b.mp4: is no text file" in error(*arguments)
    assert "a.csv: is not a file that SmartPhOx wrote" in error("extract", video, "-o", tmp_path, "--csv", "--force")
    assert (other.read_bytes(), log.read_bytes()) == before
    for _ in range(2):
        run("extract", other, "-o", tmp_path, "--csv")
    assert "--csv renews it" in run("extract", pattern(other, seconds=2), "-o", tmp_path).stderr


@pytest.mark.parametrize("name", ["table.csv", "table.tex", "predictions-personal.csv"])
def test_a_report_leaves_a_users_own_file_alone(trace_study, tmp_path, name):
    (tmp_path / name).write_text("mine")
    assert f"{name}: is not a file that SmartPhOx wrote" in error("eval", trace_study, "-o", tmp_path)
    assert (tmp_path / name).read_text() == "mine"


def test_a_studys_traces_count_as_its_inputs(video_study, tmp_path):
    run("extract", video_study, "-o", tmp_path)
    trace = tmp_path / "videos" / "synthetic-s01-left.npz"
    assert "would overwrite the input" in error("calibrate", video_study, "--traces", tmp_path, "-o", trace)


def test_a_full_disk_leaves_the_old_files(trace_study, tmp_path):
    video = pattern(tmp_path / "a.mp4")
    for arguments in (
        ["extract", video, "--force"],
        ["eval", trace_study, "-o", tmp_path, "--method", "mean", "--no-vitals"],
        ["calibrate", trace_study, "-o", tmp_path / "model.json", "--method", "mean"],
    ):
        run(*arguments)
        before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
        assert "cannot be written" in error(*arguments, **capped(resource.RLIMIT_FSIZE, 500))
        assert before == {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}


def test_a_disk_that_fills_halfway_leaves_the_whole_old_report_or_study(tmp_path):
    study = "simulate", "-o", tmp_path, "--traces-only", "--subjects", 2, "--seconds", 30
    report = "eval", tmp_path, "-o", tmp_path, "--method", "mean", "--no-vitals"
    for arguments, change, last in (
        (study, "--seed", "traces/synthetic-s01-left.npz"),
        (report, "--floor", "report.html"),
    ):
        run(*arguments)
        before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
        cap = capped(resource.RLIMIT_FSIZE, len(before[tmp_path / last]) * 3 // 4)
        assert last in error(*arguments, change, 90, "--jobs", 1, **cap)
        assert before == {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}


@pytest.mark.parametrize("death", [signal.SIGKILL, signal.SIGINT, signal.SIGTERM])
def test_a_kill_while_writing_leaves_a_whole_trace(tmp_path, death):
    arguments = pattern(tmp_path / "a.mp4", seconds=10), "--cell", "2x2", "--force"
    run("extract", *arguments)
    process = subprocess.Popen(
        command("extract", *arguments),
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while process.poll() is None and len(os.listdir(tmp_path / "traces")) == 1:
        time.sleep(0.001)
    process.send_signal(death)
    assert process.wait() == -death
    assert np.load(tmp_path / "traces" / "a.npz")["cells"].shape == (300, 72, 88, 3)
    assert death == signal.SIGKILL or os.listdir(tmp_path / "traces") == ["a.npz"]


def test_two_runs_at_once_share_their_traces(video_study, tmp_path):
    runs = [
        subprocess.Popen(
            command("eval", video_study, "-o", tmp_path / name, "--traces", tmp_path / "t", "--method", "max-ac", "-q")
        )
        for name in "ab"
    ]
    assert [process.wait() for process in runs] == [0, 0]
    assert (tmp_path / "a" / "predictions.csv").read_bytes() == (tmp_path / "b" / "predictions.csv").read_bytes()
