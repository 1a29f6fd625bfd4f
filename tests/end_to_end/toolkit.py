"""Runs the executables as a user would."""
import json
import os
import re
import resource
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("SMARTPHOX_BIN", ROOT / "build" / "bin"))
COMMANDS = ["plan", "extract", "align", "calibrate", "eval", "measure", "simulate"]
QUICK_METHODS = "mean meta-roi weighted-cells full-frame central max-ac scully pho2 multichannel".split()


def command(name, *arguments):
    return [str(BIN / f"smartphox-{name}"), *map(str, arguments)]


def shell(*words, status=0, **options):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, errors="replace", **options)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def run(name, *arguments, **options):
    done = shell(*command(name, *arguments), **options)
    # pytest names a test's folder after the test, whose words must not pass for a message's.
    done.stderr = re.sub(r"/test_\w+", "/folder", done.stderr)
    return done


def error(name, *arguments, status=1, **options):
    """The one error message of a command that must fail."""
    lines = run(name, *arguments, status=status, **options).stderr.splitlines()
    errors = [line for line in lines if line.startswith("error: ")]
    assert len(errors) == 1, lines
    return errors[0]


def as_json(name, *arguments):
    return json.loads(run(name, *arguments, "--json").stdout)


def evaluate(folder, *arguments, **options):
    """report.json and predictions.csv."""
    run("eval", *arguments, "-o", folder, **options)
    return json.loads((folder / "report.json").read_text()), pd.read_csv(
        folder / "predictions.csv", dtype={"subject": str}
    )


def ffmpeg(*arguments, data=None):
    return subprocess.run(
        ["ffmpeg", "-v", "error", "-y", *map(str, arguments)], input=data, stdout=subprocess.PIPE, check=True
    ).stdout


def pattern(path, *options, size="176x144", rate=30, seconds=1):
    ffmpeg("-f", "lavfi", "-i", f"testsrc2=s={size}:r={rate}:d={seconds}", *options, path)
    return path


def extract(video, *options):
    """The trace's arrays, with its description under 'meta' and the messages under 'log'."""
    done = run("extract", video, *options)
    with np.load(done.stdout.strip(), allow_pickle=False) as trace:
        return {**trace, "meta": json.loads(trace["meta"].item()), "log": done.stderr}


def capped(limit, amount):
    return {"preexec_fn": lambda: resource.setrlimit(limit, (amount, amount)), "timeout": 60}
