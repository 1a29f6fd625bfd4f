"""The standard options, and the same results on every run."""
import os

import pytest

from toolkit import COMMANDS, error, evaluate, run, shell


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
