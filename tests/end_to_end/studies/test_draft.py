"""smartphox-align --draft-study."""
import os
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

import signals
from test_align import wandering_beats
from toolkit import command, error, evaluate, pattern, run, shell


def draft(folder, *options):
    (folder / "study.csv").unlink(missing_ok=True)
    run("align", "--draft-study", folder, "-o", folder / "study.csv", *options)
    return pd.read_csv(folder / "study.csv", dtype=str, keep_default_na=False).set_index("recording")


def write_session(recording, log, seed, fps=30, times=True):
    """Four minutes of one person's pulse; the camera starts 10 s after the log."""
    beats, t, seconds = wandering_beats(260, seed), signals.seconds(240, fps), np.arange(255)
    means = pd.DataFrame(signals.colours(signals.from_beats(t + 10, beats)), columns=list("RGB"))
    rate = 6 * (np.interp(seconds + 5, beats, range(len(beats))) - np.interp(seconds - 5, beats, range(len(beats))))
    (means.assign(t=t) if times else means).round(3).to_csv(recording, index=False)
    pd.DataFrame({"time": seconds, "spo2": 90 + seed, "pulse": rate.round()}).to_csv(log, index=False)


def test_by_pulse_where_names_say_nothing_and_not_at_all_where_they_mislead(tmp_path):
    write_session(tmp_path / "IMG_0002.csv", tmp_path / "s01.csv", 1)
    write_session(tmp_path / "IMG_0001.csv", tmp_path / "s02.csv", 2, fps=25, times=False)
    write_session(tmp_path / "s03-video.csv", tmp_path / "s04.csv", 3)
    write_session(tmp_path / "s04-video.csv", tmp_path / "s03.csv", 4)
    rows = draft(tmp_path)
    assert rows[["subject", "reference", "offset_s", "fps"]].values.tolist() == [
        ["s02", "s02.csv", "auto", "25"],
        ["s01", "s01.csv", "auto", ""],
        ["s03", "", "", ""],
        ["s04", "", "", ""],
    ]
    assert "the name points to s03.csv, but the pulse matches s04.csv" in rows.note["s03-video.csv"]
    assert "line 4: has no reference" in error("eval", tmp_path, "-o", tmp_path / "out")


def test_by_clock_once_the_zone_is_known(tmp_path):
    for name, minute, log in (("IMG_0001.mp4", 30, "bob.csv"), ("IMG_0002.mp4", 10, "anna.csv")):
        pattern(tmp_path / name, "-metadata", f"creation_time=2024-07-01T08:{minute}:04Z", size="64x48", seconds=3)
        rows = "".join(f"2024-07-01 10:{minute}:{second:02},97\n" for second in range(20))
        (tmp_path / log).write_text("time,spo2\n" + rows)
    rows = draft(tmp_path)
    assert set(rows.reference) == set(rows.subject) == {""} and "--time-zone" in rows.note.iloc[0]
    rows = draft(tmp_path, "--time-zone", "Europe/Paris", "--stamp", "start")
    assert rows[["subject", "reference", "offset_s"]].values.tolist() == [
        ["bob", "bob.csv", "4.0"],
        ["anna", "anna.csv", "4.0"],
    ]


def test_videos_that_share_a_log_are_one_person_and_name_their_phones(tmp_path):
    for name, second, phone in (("IMG_0001.mov", 4, "Alpha 1"), ("IMG_0002.mov", 9, "Beta 2")):
        tags = f"creation_time=2024-07-01T08:30:0{second}Z", f"com.apple.quicktime.model={phone}"
        options = "-movflags", "use_metadata_tags", "-metadata", tags[0], "-metadata", tags[1]
        pattern(tmp_path / name, *options, size="64x48", seconds=3)
    (tmp_path / "log1.csv").write_text("time,spo2\n" + "".join(f"2024-07-01 08:30:{s:02},97\n" for s in range(20)))
    rows = draft(tmp_path, "--time-zone", "UTC", "--stamp", "start")
    assert rows[["subject", "phone"]].values.tolist() == [["log1", "Alpha 1"], ["log1", "Beta 2"]]


def test_linked_folders_are_searched_once_and_latin_1_names_reach_eval(own_study, tmp_path):
    (own_study / "study.csv").unlink()
    shutil.move(own_study / "logs", tmp_path / "elsewhere")
    (own_study / "logs").symlink_to(tmp_path / "elsewhere")
    (own_study / "loop").symlink_to(own_study)
    (own_study / "up").symlink_to(tmp_path)
    os.rename(own_study / "traces", os.fsencode(own_study) + b"/donn\xe9es")
    said = run("align", "--draft-study", own_study, "-o", tmp_path / "study.csv").stderr
    assert "paired 8 of 8" in said and "up: was not searched" in said
    assert "données" in (tmp_path / "study.csv").read_text(encoding="utf-8")
    report, _ = evaluate(tmp_path / "out", tmp_path / "study.csv", "--method", "mean", "--no-vitals")
    assert len(report["recordings"]) == 8


def test_a_folder_that_cannot_be_read_is_named_and_passed_over(tmp_path):
    t = signals.seconds(10)
    signals.save(tmp_path / "z.csv", t, signals.colours(signals.pulse(t, 72)))
    (tmp_path / "lost+found").mkdir(mode=0)
    # Root reads any folder, unless it gives that up.
    limited = ["setpriv", "--bounding-set", "-dac_override,-dac_read_search"] if os.getuid() == 0 else []
    if limited and subprocess.run([*limited, "ls", tmp_path / "lost+found"], capture_output=True).returncode != 2:
        pytest.skip("this user cannot be kept from reading a folder")
    done = shell(*limited, *command("measure", tmp_path))
    (tmp_path / "lost+found").rmdir()
    assert "z.csv" in done.stdout and "lost+found: was not searched" in done.stderr


def test_a_draft_goes_through_eval_and_never_replaces_a_sheet(own_study, tmp_path):
    truth = pd.read_csv(own_study / "study.csv").set_index("recording")
    assert "would overwrite" in error("align", "--draft-study", own_study, "-o", own_study / "study.csv")
    (own_study / "people.csv").write_text("participant,spo2,pulse\ns01,97,60\ns02,98,70\n")
    rows = draft(own_study)
    assert rows.reference.to_dict() == truth.reference.to_dict() and rows.hand.tolist() == ["left", "right"] * 4
    assert rows.subject.tolist() == [f"s0{1 + i // 2}" for i in range(8)]
    report, _ = evaluate(tmp_path / "out", own_study, "--method", "mean", "--no-vitals")
    assert list(report["methods"]["mean"]["by_group"]) == ["hand"]


@pytest.mark.heavy
def test_hoffmans_folder(data, tmp_path):
    rows = draft(shutil.copytree(data / "hoffman2022" / "data", tmp_path / "data", copy_function=shutil.copyfile))
    expected = pd.read_csv(data / "hoffman2022" / "study.csv", dtype=str).replace("^data/", "", regex=True)
    columns = ["subject", "reference", "fps", "hand"]
    pd.testing.assert_frame_equal(rows[columns], expected.set_index("recording").sort_index()[columns])
    assert set(rows.spo2_column) == {""} and "SpO2 1, SpO2 2, SpO2 4, SpO2 5" in rows.note.iloc[0]
