"""Every flag, JSON key, CSV column, output file and Python name of a release is still there.

To pin a new release, run this file with that release's SMARTPHOX_BIN, and save the new lines that it prints in
tests/formats/interface/.
"""
import inspect
import json
import re
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import signals
from toolkit import BIN, COMMANDS, ROOT, run

# The keys under these come from the data or are sentences.
FREE = {
    "by_subject",
    "chosen_by_fold",
    "declined",
    "input_sha256",
    "flagged_seconds",
    "dropped",
    "unavailable",
    "by_decade",
    "by_floor",
}
BY_METHOD = {"methods", "heart_rate", "breathing"}


def keys(value, path):
    yield path
    for item in value if isinstance(value, list) else []:
        yield from keys(item, path) if isinstance(item, dict) else []
    for key, item in value.items() if isinstance(value, dict) else []:
        parent = re.split("[. ]", path)[-1]
        if parent in BY_METHOD:
            yield f"{path}.{key}"
        yield from keys(item, f"{path}.{'*' if parent in FREE | BY_METHOD else key}")


def contents(folder, label):
    """A column is pinned with its place, but in a draft, which is read by its headers."""
    for path in folder.rglob("*.*"):
        name = f"{label} {path.relative_to(folder)}"
        # Which method has its tables one folder down depends on which is best.
        yield re.sub(r"^eval (figures|tables)/[^/]+/", r"eval \1/METHOD/", re.sub(r"\d{3}\b", "NNN", name))
        if path.suffix == ".csv":
            header = path.read_text().split("\n")[0].split(",")
            yield from (f"{name} {'' if 'draft' in name else place}:{column}" for place, column in enumerate(header))
        if path.suffix == ".json":
            yield from keys(json.loads(path.read_text()), f"{name} ")
        if path.suffix == ".npz":
            with np.load(path) as arrays:
                yield from (f"{name} {array}" for array in arrays)
                yield from keys(json.loads(arrays["meta"].item()), f"{name} meta")


def heart_rate_study(folder):
    folder.mkdir()
    t = signals.seconds(70)
    for s in range(3):
        beats, _ = signals.rhythm("steady", 60 + 5 * s, 70, s)
        signals.save(folder / f"{s}.csv", t, signals.colours(signals.fingertip(t, beats)))
        np.savetxt(folder / f"{s}.txt", 1000 * np.diff(beats), "%.0f")
    (folder / "log.csv").write_text("time,pulse,breathing\n" + "".join(f"{t},70,15\n" for t in range(70)))
    (folder / "study.csv").write_text("subject,recording,reference\na,0.csv,0.txt\nb,1.csv,1.txt\nc,2.csv,log.csv\n")


def command_outputs(folder):
    def here(name, words):
        return run(name, *words.split(), cwd=folder).stdout

    here("simulate", "-o study --traces-only --subjects 4 --hands 2 --seconds 40")
    here("simulate", "-o video --subjects 1 --seconds 10 --size 96x54")
    heart_rate_study(folder / "pulses")
    clip, log = "study/traces/synthetic-s01-left.npz", "study/logs/synthetic-s01.csv"
    here("extract", "video -o extract --csv")
    here("calibrate", "study -o calibrate/ratio.json --method meta-roi:rational-ransac")
    here("calibrate", "study -o calibrate/multichannel.json --method multichannel")
    here("eval", "study -o eval --personal offset,fit --sweep z --stress gain")
    here("plan", "-o plan --difference 0.5 --sd 1")
    here("eval", "pulses -o vitals")
    rows = pd.read_csv(folder / "eval" / "predictions.csv").query("method == 'full-frame'")
    rows[["subject", "reference", "estimate"]].assign(site=rows.subject > "s02").to_csv(
        folder / "pairs.csv", index=False
    )
    here("eval", "--pairs pairs.csv -o pairs --fda 2025-draft")
    tables = " ".join(f"--{name} measure/{name}.csv" for name in ("output", "summary", "beats", "waveform"))
    for name, words in {
        "measure/one.json": f"{clip} --model calibrate/ratio.json --json --report measure/page.html {tables}",
        "measure/many.json": "study/traces --json -o measure/many.csv",
        "align/log.json": f"{log} --json -o align/log.csv",
        "align/paired.json": f"{log} {clip} --offset -4 --json -o align/paired.csv --report align/page.html",
        "extract/list.json": "video --list",
    }.items():
        (folder / name).write_text(here(name.split("/")[0], words))
    here("align", "--draft-study video -o align/draft.csv")
    for label in ("plan", "extract", "align", "calibrate", "measure", "eval", "vitals", "pairs"):
        yield from contents(folder / label, label)
    yield from (f"simulate study.csv {column}" for column in pd.read_csv(folder / "study" / "study.csv"))


def python_names(folder):
    import smartphox

    def members(label, thing):
        for name in dir(thing):
            if not name.startswith("_"):
                yield f"python {label}.{name}"

    for name in smartphox.__all__:
        yield f"python {name}"
        thing = getattr(smartphox, name)
        if inspect.isfunction(thing) or name in ("Method", "Trace"):
            for place, parameter in enumerate(inspect.signature(thing).parameters.values()):
                if parameter.kind == parameter.POSITIONAL_OR_KEYWORD:
                    yield f"python {name}({place}:{parameter.name})"
    trace = smartphox.load(folder / "study/traces/synthetic-s01-left.npz")
    report = smartphox.evaluate(folder / "study", "full-frame")
    for thing in (
        trace,
        report,
        smartphox.measure(trace),
        smartphox.calibrate(folder / "study", "full-frame"),
        smartphox.align(folder / "study/logs/synthetic-s01.csv", trace, offset=-4),
    ):
        yield from members(type(thing).__name__, thing)
    yield from (f"python Report.predictions {column}" for column in report.predictions)
    yield from keys(smartphox.agreement([1, 2, 3, 4], [2, 2, 4, 3], "aabb"), "python agreement")


def interface(folder):
    flags = {
        f"{name} {flag}"
        for name in COMMANDS
        for line in run(name, "--help").stdout.splitlines()
        for flag in re.findall(r"-[-\w]+", " ".join(re.findall(r"^ +(-[-\w]+(?:, ?-[-\w]+)?)", line)))
    }
    return flags | set(command_outputs(folder)) | set(python_names(folder))


@pytest.mark.heavy
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_nothing_that_was_released_is_gone(tmp_path):
    released = {line for path in (ROOT / "tests/formats/interface").iterdir() for line in path.read_text().splitlines()}
    assert len(released) > 1000 and sorted(released - interface(tmp_path)) == []


if __name__ == "__main__":
    sys.path.insert(0, str(BIN.parent / "python"))
    with tempfile.TemporaryDirectory() as scratch:
        print("\n".join(sorted(interface(Path(scratch)))))
