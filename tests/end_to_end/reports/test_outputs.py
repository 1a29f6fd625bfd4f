"""Outputs: never over an input or a user's file, and whole after any failure."""
import os
import re
import resource
import shutil
import signal
import subprocess
import time

import numpy as np
import pytest

from toolkit import capped, command, error, pattern, run, shell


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


@pytest.mark.parametrize(
    "content",
    [
        "time,spo2\n0,97\n1,96\n",
        "subject,recording,reference\nann,ann.mov,ann.csv\n",
        "812\n798\n",
        "t,R,G,B\n0,1,2,3\n",
        '[{"t": 0, "spo2": 97}]',
        "t,pulse\n0,72\n",
    ],
)
def test_no_output_replaces_data_that_the_toolkit_did_not_write(trace_study, tmp_path, content):
    mine, log = tmp_path / "mine", trace_study / "logs" / "synthetic-s01.csv"
    recording = trace_study / "traces" / "synthetic-s01-left.npz"
    mine.write_text(content)
    for arguments in (
        *(["measure", recording, option] for option in ("-o", "--beats", "--summary", "--report")),
        ["align", log, "-o"],
        ["align", log, recording, "--report"],
        ["calibrate", trace_study, "-o"],
    ):
        assert "mine: is not a file that SmartPhOx wrote" in error(*arguments, tmp_path / "new" / ".." / "mine")
    assert mine.read_text() == content


def test_a_command_runs_again_over_its_own_output_unless_that_is_protected(trace_study, tmp_path):
    log, recording = trace_study / "logs" / "synthetic-s01.csv", trace_study / "traces" / "synthetic-s01-left.npz"
    for number, arguments in enumerate(
        (
            *(["measure", recording, option] for option in ("-o", "--beats", "--waveform", "--summary", "--report")),
            ["measure", recording, recording.with_name("synthetic-s02-left.npz"), "--waveform"],
            ["align", log, "-o"],
            ["align", log, recording, "--offset", -4, "-o"],
            ["calibrate", trace_study, "--method", "mean", "-o"],
        )
    ):
        output = tmp_path / str(number)
        output.write_text("scratch\n")
        for _ in range(2):
            run(*arguments, output)
        output.chmod(0o444)
        assert "is write-protected" in error(*arguments, output)


def test_two_outputs_are_not_one_file_through_a_link(trace_study, tmp_path):
    (tmp_path / "a").mkdir()
    (tmp_path / "b").symlink_to("a")
    outputs = "-o", tmp_path / "a" / "x.csv", "--beats", tmp_path / "b" / "x.csv"
    assert "two outputs" in error("measure", trace_study / "traces" / "synthetic-s01-left.npz", *outputs, status=2)


@pytest.mark.parametrize("arrays", [{"weights": np.ones(3)}, {"meta": np.array({"mine": 1})}])
def test_force_does_not_replace_an_archive_that_is_no_trace(tmp_path, arrays):
    np.savez(tmp_path / "a.npz", **arrays)
    assert "SmartPhOx did not write" in error("extract", pattern(tmp_path / "a.mp4"), "-o", tmp_path, "--force")
    assert list(np.load(tmp_path / "a.npz")) == list(arrays)


def test_a_report_touches_only_what_it_wrote_and_is_unchanged(tmp_path):
    out, table = tmp_path / "out", tmp_path / "pairs.csv"

    def report(*methods, **options):
        rows = [f"{m},{s},{90 + k},{91 + k * s % 3}\n" for m in methods for s in (1, 2) for k in range(4)]
        table.write_text("method,subject,reference,estimate\n" + "".join(rows))
        return run("eval", "--pairs", table, "-o", out, **options).stderr

    report("a", "b")
    shell("sha256sum", "--check", "--strict", "report.sha256", cwd=out)
    shutil.copytree(out / "figures" / "a", out / "figures" / "pilot")
    for name in ("references.bib", "figures/a/bland-altman.svg"):
        with open(out / name, "a") as file:
            file.write("mine")
    (out / "figures" / "b" / "bland-altman.pdf").chmod(0o444)
    mine = [
        *out.glob("figures/pilot/*"),
        out / "references.bib",
        *out.glob("figures/a/bl*.svg"),
        *out.glob("*/b/bl*.pdf"),
    ]
    before = [path.read_bytes() for path in mine]
    for _ in range(2):
        assert "references.bib: is your own file" in report("c", "d")
    assert [path.read_bytes() for path in mine] == before and len(list(out.glob("figures/[ab]/*"))) == 2
    (out / "predictions.csv").write_text((out / "predictions.csv").read_text() + "mine")
    assert "predictions.csv: is not a file that SmartPhOx wrote" in report("c", "d", status=1)


@pytest.mark.parametrize("added", ["", "@book{mine,\n}\n"])
def test_a_report_of_an_earlier_release_is_replaced_and_nothing_removed(trace_study, tmp_path, added):
    run("eval", trace_study, "-o", tmp_path, "--method", "max-ac", "--no-vitals")
    (tmp_path / "report.sha256").unlink()
    arguments = "eval", trace_study, "-o", tmp_path, "--method", "full-frame", "--no-vitals"
    assert "would be overwritten" in error(*arguments)  # Someone's copy of a report of this release.
    document = tmp_path / "report.json"
    document.write_text(re.sub('"program_version": ".*"', '"program_version": "1.1.0"', document.read_text()))
    for pdf in tmp_path.rglob("*.pdf"):
        pdf.write_bytes(b"%PDF-1.4\n%\xd3\xd0\xe8\xcf")  # As that release began them.
    with open(tmp_path / "references.bib", "a") as file:
        file.write(added)
    assert ("is your own file" in run(*arguments).stderr) == bool(added)
    assert "full-frame" in (tmp_path / "table.tex").read_text() and (tmp_path / "figures/max-ac/roc.pdf").exists()
    assert (tmp_path / "references.bib").read_text().endswith(added)


@pytest.mark.parametrize("name", ["table.csv", "table.tex", "predictions.csv", "report.html", "report.json"])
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
