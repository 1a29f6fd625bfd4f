"""Each way of spoiling a sound study gives its code, and a sound study gives none."""
import io
import json
import os
import re
import shutil

import numpy as np
import pandas as pd
import pytest

import signals
from toolkit import error, evaluate, run

QUICK = "--method", "full-frame", "--no-vitals"
STUDIES = int(os.environ.get("SMARTPHOX_STUDIES", 3))


class Study:
    """Colour means and logs made without the toolkit's simulator. The oximeter shows the pulse 5 s late."""

    def __init__(self, folder, seed=0, subjects=5, seconds=120):
        self.folder, random, rows = folder, np.random.default_rng(seed), []
        for number in range(subjects):
            log_t = np.arange(2 * seconds + 60)
            bpm = random.uniform(60, 85) + 9 * np.convolve(random.normal(size=len(log_t)), np.hanning(21) / 5, "same")
            spo2 = 90 + 8 * np.sin(log_t / random.uniform(12, 20) + random.uniform(0, 7))
            log = pd.DataFrame({"time_s": log_t, "spo2": spo2.round(), "pulse": np.roll(bpm, 5).round()})
            log.to_csv(folder / f"log{number}.csv", index=False)
            for name, offset in ((f"clip{number}.csv", 10), (f"again{number}.csv", seconds + 40)):
                t = signals.seconds(seconds)
                phase = 2 * np.pi * np.cumsum(np.interp(t + offset, log_t, bpm)) / 60 / 30
                wave = np.sin(phase) + 0.4 * np.sin(2 * phase)
                rgb = signals.colours(wave, seed=random.integers(1 << 30))
                rgb[:, 0] -= 180 * 0.0002 * (100 - np.interp(t + offset, log_t, spo2)) * wave
                signals.save(folder / name, t, rgb * random.uniform(0.93, 1.07))
            rows.append([f"p{number}", f"clip{number}.csv", f"log{number}.csv", 10])
        self.rows = pd.DataFrame(rows, columns=["subject", "recording", "reference", "offset_s"])

    def change(self, name, edit):
        table = pd.read_csv(self.folder / name)
        edit(table).to_csv(self.folder / name, index=False)

    def add(self, subject, recording, reference, offset):
        self.rows.loc[len(self.rows)] = [subject, recording, reference, offset]

    def evaluate(self, *options):
        self.rows.to_csv(self.folder / "study.csv", index=False)
        self.text = run("eval", self.folder, "-o", self.folder / "out", *(options or QUICK)).stdout
        self.report = json.loads((self.folder / "out" / "report.json").read_text())
        self.problems = {problem["code"]: problem for problem in self.report["verdict"]["problems"]}
        return self.report["verdict"]["status"], set(self.problems)


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    return Study(tmp_path_factory.mktemp("sound"))


@pytest.fixture
def study(sound, tmp_path):
    copy = Study(shutil.copytree(sound.folder, tmp_path / "study"), subjects=0)
    copy.rows = sound.rows.copy()
    return copy


def test_a_sound_study_is_below_with_its_offsets_confirmed(study):
    study.add("p0", "again0.csv", "log0.csv", 160)
    assert study.evaluate() == ("below", set()) and "below" in study.text.splitlines()[0]
    for row in study.report["recordings"]:
        assert row["offset_check"] == "confirmed" and row["pulse_offset_s"] == pytest.approx(row["offset_s"] + 5, abs=1)
    assert study.report["study"]["common_lag"]["seconds"] == 5 and "common lag of 5 s" in study.text


@pytest.mark.heavy
def test_sound_studies_are_not_void(tmp_path):
    """SMARTPHOX_STUDIES=200 gives the rate in docs/statistics.md."""
    codes, checks = [], []
    for seed in range(1000, 1000 + STUDIES):
        size = "--subjects", 4 + seed % 3, "--seconds", (60, 90, 120, 180)[seed % 4], "--hands", 1 + seed % 5 // 4
        run("simulate", "-o", tmp_path / "study", "--traces-only", "--seed", seed, *size)
        report, _ = evaluate(tmp_path / "out", tmp_path / "study", *QUICK)
        codes += [(seed, problem["code"], problem["blocking"]) for problem in report["verdict"]["problems"]]
        checks += [row["offset_check"] for row in report["recordings"]]
        shutil.rmtree(tmp_path / "study")
    print(codes, pd.Series(checks).value_counts())
    assert [code for code in codes if code[2]] == [] and "confirmed" in checks


@pytest.mark.parametrize("methods", ["all,auto", "auto"])
def test_a_study_clipped_throughout_is_void_and_says_why(study, methods):
    for name in study.rows.recording:
        study.change(name, lambda clip: clip.assign(R=255))
    assert study.evaluate("--method", methods, "--epochs", 1, "--no-vitals") == ("void", {"no-estimates"})
    assert "clipped" in study.problems["no-estimates"]["message"] and study.text.startswith("Verdict: void")
    for text in (study.text, *((study.folder / "out" / name).read_text() for name in ("table.tex", "report.html"))):
        assert "yes" not in text.replace(">", " ").replace("<", " ").split()


@pytest.mark.parametrize("clipped_s, is_void", [(50, False), (100, True)])
def test_few_estimates_are_a_problem(study, clipped_s, is_void):
    for name in study.rows.recording:
        study.change(name, lambda clip: clip.assign(R=clip.R.where(clip.t > clipped_s, 255)))
    status, codes = study.evaluate()
    assert (status == "void", codes) == (is_void, {"low-coverage"})


@pytest.mark.parametrize("form", ["bytes", "cut and rounded", "readings"])
def test_one_persons_data_under_two_subjects(study, form):
    clip, log = (pd.read_csv(study.folder / name) for name in ("clip0.csv", "log0.csv"))
    if form == "bytes":
        shutil.copy(study.folder / "clip0.csv", study.folder / "clip1.csv")
    elif form == "readings":
        log[7:].to_csv(study.folder / "log1.csv", index=False, sep=";")
    else:
        clip[500:].round(3).to_csv(study.folder / "clip1.csv", index=False)
    assert study.evaluate()[0] == "void"
    assert study.problems["shared-recording"]["recordings"] == ["clip0.csv", "clip1.csv"]


@pytest.mark.parametrize(
    "one, other, same",
    [
        ("Ann", "ann", True),
        ("José", "Jose", True),
        ("S-01", "s_1", True),
        ("007", "7", True),
        ("a1b02", "a01b2", True),
        ("O’Neil", "ONeil", True),
        ("1-12", "11-2", False),
        ("s10", "s1", False),
        ("李", "王", False),
        ("राम", "रोम", False),
    ],
)
def test_one_person_under_two_spellings(tmp_path, one, other, same):
    pd.DataFrame({"subject": [one, other], "reference": [90, 95], "estimate": 93}).to_csv(
        tmp_path / "a.csv", index=False
    )
    verdict = evaluate(tmp_path, "--pairs", tmp_path / "a.csv")[0]["verdict"]
    assert [problem["code"] for problem in verdict["problems"]] == ["shared-subject"] * same


@pytest.mark.parametrize("between", ["nothing", "a copy of the log", "the sensor comes off"])
def test_one_logs_stretches_under_two_subjects(study, between):
    if between == "the sensor comes off":
        study.change("log0.csv", lambda log: log[~log.time_s.between(140, 150)])
    pd.read_csv(study.folder / "log0.csv").to_csv(study.folder / "copy.csv", sep=";", index=False)
    study.add("someone", "again0.csv", "copy.csv" if "copy" in between else "log0.csv", 160)
    assert study.evaluate() == (("below", set()) if "off" in between else ("void", {"shared-subject"}))


def test_two_parts_of_one_recording_are_allowed_unless_they_overlap(study):
    study.add("p0", "clip0.csv", "log0.csv", 10)
    study.rows["start_s"], study.rows["end_s"] = [None] * 5 + [60], [60] + [None] * 5
    assert study.evaluate() == ("below", set())
    times = pd.read_csv(study.folder / "out" / "predictions.csv").query("subject == 'p0' and method == 'mean'").t
    assert list(times) == [*range(5, 56), *range(65, 116)]
    study.rows.assign(start_s=[None] * 5 + [50]).to_csv(study.folder / "study.csv", index=False)
    assert "counted twice" in error("eval", study.folder, "-o", study.folder / "out")


def test_a_model_knows_its_own_frames_under_new_names(study):
    model = study.folder / "model.json"
    study.rows.to_csv(study.folder / "study.csv", index=False)
    run("calibrate", study.folder, "--method", "full-frame", "-o", model)
    study.rows.subject = list("ABCDE")
    for name in study.rows.recording:
        study.change(name, lambda clip: clip[:-400].round(3))
    assert study.evaluate("--model", model, "--no-vitals") == ("void", {"shared-subject"})
    study.rows = study.rows.assign(recording=study.rows.recording.str.replace("clip", "again"), offset_s=160)
    assert study.evaluate("--model", model, "--no-vitals")[1] == set()


@pytest.mark.parametrize("from_s", [0, 60])
def test_an_oximeter_that_counts_every_other_beat_voids_nothing(study, from_s):
    study.change(
        "log2.csv", lambda log: log.assign(pulse=log.pulse.where(log.time_s < from_s, (log.pulse / 2).round()))
    )
    assert study.evaluate() == ("below", set())


def test_a_recording_that_auto_cannot_align_is_left_out_and_counted(study):
    study.change("log4.csv", lambda log: log.assign(pulse=log.pulse.sample(frac=1, random_state=1).values))
    study.rows.loc[4, "offset_s"] = "auto"
    assert study.evaluate() == ("below", {"unaligned"}) and study.report["study"]["subjects"] == 4
    assert study.report["verdict"]["excluded"]["unaligned"] == 1
    assert "leaves out 1 recording" in study.report["verdict"]["answer"]
    assert re.search(r"best (is|offset,) -?\d+ s", study.problems["unaligned"]["message"])
    page = study.folder / "check.html"
    assert "declined" in error("align", study.folder / "log4.csv", study.folder / "clip4.csv", "--report", page)
    assert "At the best offset" in page.read_text()


def test_a_late_oximeter_is_reported_and_corrected_only_when_asked(study):
    for name in study.rows.reference:
        study.change(name, lambda log: log.assign(spo2=np.roll(log.spo2, 12)))
    study.evaluate()
    late = study.report["methods"]["full-frame"]
    assert late["tracking"]["lag_s"] == pytest.approx(12, abs=1) and "--lag 12" in " ".join(study.text.split())
    assert study.evaluate(*QUICK, "--lag", 12) == ("below", set())
    found = study.report["methods"]["full-frame"]
    assert abs(found["tracking"]["lag_s"]) <= 1 and found["rmse"] < late["rmse"] / 3
    assert {row["offset_check"] for row in study.report["recordings"]} == {"confirmed"}


def test_a_model_records_the_problems_of_its_study(study):
    study.rows.loc[1, "subject"] = "P-0"
    assert study.evaluate() == ("void", {"shared-subject"})
    text = run("calibrate", study.folder, "--method", "full-frame", "-o", study.folder / "model.json").stdout
    problems = json.loads((study.folder / "model.json").read_text())["training"]["problems"]
    assert problems == list(study.problems.values()) and "The study is void" in text


@pytest.mark.parametrize("error_s", [30, -30])
def test_every_offset_wrong(study, error_s):
    study.rows.offset_s += error_s
    assert study.evaluate() == ("void", {"misaligned"})
    for row in study.report["recordings"]:
        assert row["offset_check"] == "contradicted" and row["pulse_offset_s"] == pytest.approx(15, abs=2)


def test_clips_too_short_to_tell_alone_tell_together(study):
    for name in study.rows.recording:
        study.change(name, lambda clip: clip[clip.t < 40])
    assert study.evaluate()[1] == set()
    study.rows.offset_s += 30
    assert study.evaluate() == ("void", {"misaligned"})


@pytest.mark.parametrize("seconds", [120, 35])
def test_an_offset_copied_down_to_a_second_take(study, seconds):
    study.change("again2.csv", lambda clip: clip[clip.t < seconds])
    study.add("p2", "again2.csv", "log2.csv", 10)
    assert study.evaluate()[0] == "void" and study.problems["misaligned"]["recordings"] == ["again2.csv"]


def test_another_persons_log(study):
    study.rows.loc[[0, 1], "reference"] = ["log1.csv", "log0.csv"]
    assert study.evaluate() == ("void", {"misaligned"})


def test_a_log_without_a_pulse_is_unchecked(study):
    study.change("log0.csv", lambda log: log.drop(columns="pulse"))
    assert study.evaluate() == ("below", set())
    assert [study.report["recordings"][0][key] for key in ("offset_check", "pulse_offset_s")] == ["unchecked", None]


@pytest.mark.parametrize("columns, status", [(["spo2", "pulse"], "void"), (["pulse"], "below")])
def test_a_frozen_log(study, columns, status):
    study.change("log3.csv", lambda log: log.assign(**{c: log[c].where(log.time_s <= 70, log[c][70]) for c in columns}))
    assert study.evaluate() == (status, {"frozen-reference"})
    assert study.problems["frozen-reference"]["recordings"] == ["clip3.csv"]
    done = run("align", study.folder / "log3.csv", study.folder / "clip3.csv", "--offset", 10)
    assert "frozen from" in done.stderr and len(pd.read_csv(io.StringIO(done.stdout))) == 120
    # The remedy works.
    study.rows["end_s"] = [None, None, None, 55, None]
    assert study.evaluate() == ("below", set()) and "trims 1 recording" in study.report["verdict"]["answer"]
    assert pd.read_csv(study.folder / "out" / "predictions.csv").query("subject == 'p3'").t.max() == 50


@pytest.mark.parametrize("offset", [10, "auto", -20])
def test_one_short_clip_does_not_stop_a_study(study, offset):
    study.change("clip4.csv", lambda clip: clip[clip.t < 8])
    study.rows.loc[4, "offset_s"] = offset
    assert study.evaluate()[1] == {"low-coverage"} and not study.problems["low-coverage"]["blocking"]
    assert study.problems["low-coverage"]["recordings"] == ["clip4.csv"]


def test_a_log_that_covers_little_of_its_clip(study):
    study.change("log4.csv", lambda log: log[:45])
    assert study.evaluate()[1] == {"low-coverage"} and study.problems["low-coverage"]["recordings"] == ["clip4.csv"]


def test_levels_set_another_phone_apart(study):
    for name in ("clip1.csv", "clip3.csv"):
        study.change(name, lambda clip: clip.assign(G=1.6 * clip.G))
    assert study.evaluate()[1] == {"mixed-capture"}
    assert study.problems["mixed-capture"]["recordings"] == ["clip1.csv", "clip3.csv"]


def test_exclusions_are_counted_beside_the_verdict(study):
    study.rows["exclude"] = ["", "no", "moved", "", "yes"]
    assert study.evaluate()[1] == set() and study.report["study"]["subjects"] == 3
    excluded = study.report["verdict"]["excluded"]
    assert (excluded["recordings"], excluded["subjects"], excluded["rows"][0]["reason"]) == (2, 2, "moved")
    assert "excludes 2 recordings, and with that 2 whole subjects" in study.report["verdict"]["answer"]


def test_the_constant_is_trained_on_what_the_method_was(study):
    for name in study.rows.recording:
        study.change(name, lambda clip: clip.assign(R=clip.R.where(clip.t > 20, 255)))
    study.evaluate()
    rows = (
        pd.read_csv(study.folder / "out" / "predictions.csv").query("method == 'full-frame'").dropna(subset="estimate")
    )
    guess = rows.subject.map(lambda subject: rows.reference[rows.subject != subject].mean())
    found = study.report["methods"]["full-frame"]
    assert found["coverage"] < 0.9 and found["constant"]["rmse"] == pytest.approx(
        ((guess - rows.reference) ** 2).mean() ** 0.5
    )
