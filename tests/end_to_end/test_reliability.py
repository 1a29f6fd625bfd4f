import json
import os
import resource
import signal
import subprocess
import time
import zipfile

import numpy as np
import pytest

from toolkit import COMMANDS, ROOT, command, error, evaluate, ffmpeg, pattern, run, shell


def capped(limit, amount):
    return {"preexec_fn": lambda: resource.setrlimit(limit, (amount, amount)), "timeout": 60}


@pytest.mark.parametrize("name", COMMANDS)
def test_the_standard_options(name, tmp_path):
    assert f"Examples:\n  smartphox-{name} " in run(name, "--help").stdout
    assert run(name, "--version").stdout.startswith(f"smartphox-{name} 1.")
    assert "--help" in error(name, status=2)
    assert "--jobs" in error(name, "--jobs", "many", status=2)


def test_a_config_file_gives_options_and_the_command_line_wins(trace_study, tmp_path):
    (tmp_path / "a.toml").write_text('method = "scully,central"\nfloor = 90\nwindow = 8\nno-vitals = true\n')
    report, _ = evaluate(tmp_path, trace_study, "--config", tmp_path / "a.toml", "--window", 6)
    assert list(report["methods"]) == ["mean", "scully", "central"] and report["heart_rate"] == {}
    assert [report["options"][key] for key in ("floor", "window", "depth")] == ["90", "6", "6"]


@pytest.mark.parametrize(
    "text, cause",
    [
        ("flor = 90", "a.toml: 'flor' is no option"),
        ("floor = high", "a.toml: floor: 'high' is not a number"),
        ("[eval]\nfloor = 90", "a.toml: has the section 'eval'"),
    ],
)
def test_a_faulty_config_file_is_named(tmp_path, text, cause):
    (tmp_path / "a.toml").write_text(text)
    assert cause in error("eval", "study", "-o", tmp_path, "--config", tmp_path / "a.toml", status=2)
    assert "b.toml: no such file" in error("eval", "study", "-o", tmp_path, "--config", tmp_path / "b.toml")


def test_results_do_not_depend_on_threads_locale_or_zone(trace_study, tmp_path):
    shell("localedef", "-i", "de_DE", "-f", "UTF-8", tmp_path / "de_DE.UTF-8")
    german = {**os.environ, "LOCPATH": str(tmp_path), "LC_ALL": "de_DE.UTF-8", "TZ": "Asia/Kolkata"}
    options = trace_study, "--method", "all", "--epochs", 1
    one, many = (
        evaluate(tmp_path / "a", *options, "--jobs", 1)[0],
        evaluate(tmp_path / "b", *options, "--jobs", 5, env=german)[0],
    )
    assert all(one[key] == many[key] for key in ("methods", "heart_rate", "breathing", "recordings"))
    assert (tmp_path / "a" / "predictions.csv").read_bytes() == (tmp_path / "b" / "predictions.csv").read_bytes()


def test_a_seed_gives_the_same_videos(tmp_path):
    contents = []
    for jobs, seed in ((1, 1), (2, 1), (2, 2)):
        run(
            "simulate",
            "-o",
            tmp_path,
            "--subjects",
            2,
            "--seconds",
            10,
            "--size",
            "64x36",
            "--jobs",
            jobs,
            "--seed",
            seed,
        )
        contents.append([path.read_bytes() for path in sorted(tmp_path.rglob("*.*"))])
    assert contents[0] == contents[1] != contents[2]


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
    assert "a.csv: is no table of colour means" in error("extract", video, "-o", tmp_path, "--csv", "--force")
    assert (other.read_bytes(), log.read_bytes()) == before
    for _ in range(2):
        run("extract", other, "-o", tmp_path, "--csv")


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


def write_bomb(path):
    """An .npz whose directory declares a member of 8 GiB."""
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("t.npy", bytes(1000))
        archive.filelist[0].file_size = 8 << 30


def write_many_frames(path):
    """A header that promises 400 million times, in a file large enough to hold them packed."""
    with zipfile.ZipFile(path, "w") as archive:
        with archive.open("t.npy", "w") as member:
            np.lib.format.write_array_header_1_0(
                member, {"descr": "<f8", "fortran_order": False, "shape": (400_000_000,)}
            )
            member.write(bytes(4 << 20))
        archive.filelist[0].file_size = 3_200_000_128


def write_masimo_years(path):
    path.write_text("".join(f"03/09/{year} 08:30:05 SPO2=097% BPM=061 EXC=000800\n" for year in (70, 24)))


@pytest.mark.memory_cap
@pytest.mark.parametrize(
    "name, write, arguments",
    [
        ("big.csv", lambda path: (path.write_text("t,spo2\n"), os.truncate(path, 3 << 30)), ["align"]),
        ("line.csv", lambda path: path.write_text("t,spo2\n0," + "9" * (3 << 20)), ["align"]),
        ("days.csv", lambda path: path.write_text("t (s),spo2\n0,97\n9000000,97\n"), ["align"]),
        ("years.txt", write_masimo_years, ["align"]),
        ("big.toml", lambda path: (path.touch(), os.truncate(path, 3 << 30)), ["align", "log.csv", "--config"]),
        ("frames.npz", write_many_frames, ["measure"]),
        ("long.npz", lambda path: np.savez(path, t=[0, 1e9], rgb=np.ones((2, 3))), ["measure"]),
        ("bomb.npz", write_bomb, ["measure"]),
        ("deep.json", lambda path: path.write_text("[" * 1000000), ["measure", "a.mp4", "--model"]),
        (
            "wide.mkv",
            lambda path: ffmpeg("-f", "lavfi", "-i", "color=s=9000x16:d=0.1", "-c:v", "ffv1", path),
            ["extract"],
        ),
        (
            "long.mkv",
            lambda path: ffmpeg("-f", "lavfi", "-i", "color=s=16x16:r=1/1000:d=50000", "-c:v", "ffv1", path),
            ["extract"],
        ),
    ],
)
def test_input_past_a_limit_is_refused_within_a_memory_cap(tmp_path, name, write, arguments):
    write(tmp_path / name)
    message = error(*arguments, tmp_path / name, **capped(resource.RLIMIT_DATA, 1 << 30))
    assert name in message and "limit" in message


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
