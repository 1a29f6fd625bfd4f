"""smartphox-align --draft-study."""
import os
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

import signals
from test_align import pulse_log, recording_of, wandering_beats
from toolkit import as_json, command, error, evaluate, pattern, run, shell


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
    assert "s04.csv" in rows.note["s03-video.csv"]
    assert "line 4: has no reference" in error("eval", tmp_path, "-o", tmp_path / "out")


def test_by_clock_once_the_zone_is_known(tmp_path):
    for name, minute, log in (("IMG_0001.mp4", 30, "bob.csv"), ("IMG_0002.mp4", 10, "anna.csv")):
        pattern(tmp_path / name, "-metadata", f"creation_time=2024-07-01T08:{minute}:04Z", size="64x48", seconds=11)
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
        pattern(tmp_path / name, *options, size="64x48", seconds=11)
    (tmp_path / "log1.csv").write_text("time,spo2\n" + "".join(f"2024-07-01 08:30:{s:02},97\n" for s in range(20)))
    rows = draft(tmp_path, "--time-zone", "UTC", "--stamp", "start")
    assert rows[["subject", "phone"]].values.tolist() == [["P01", "Alpha 1"], ["P01", "Beta 2"]]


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


def test_a_lone_log_that_the_pulse_contradicts_is_left_open(tmp_path):
    recording = recording_of(tmp_path / "IMG_0001.csv", wandering_beats(80, 1), 0, 60)
    log = pulse_log(tmp_path / "export.csv", 0.8 * wandering_beats(100, 2))
    assert as_json("align", log, recording, "--offset", 0)["offset_check"] == "contradicted"
    assert draft(tmp_path).reference.tolist() == [""]
    pulse_log(log, wandering_beats(80, 1))
    assert draft(tmp_path)[["subject", "reference"]].values.tolist() == [["P01", "export.csv"]]


def test_a_log_without_times_gets_its_rate(tmp_path):
    beats, t = wandering_beats(120, 3), signals.seconds(120)
    recording_of(tmp_path / "s1-video.csv", beats, 20, 60)
    log = pd.DataFrame({"spo2": 97, "pulse": 70, "pleth": (20 + 25 * signals.from_beats(t, beats)).round()})
    log.to_csv(tmp_path / "s1.csv", index=False)
    for options in ([], ["--log-rate", 30]):
        assert draft(tmp_path, *options)[["reference", "log_rate"]].values.tolist() == [["s1.csv", "30"]]


def film_a_day(folder, seeds):
    """Two phones film each person. The later seed is the earlier visit."""
    for seed in seeds:
        beats, start = wandering_beats(150, seed), pd.Timestamp("2026-12-21 18:00") - pd.Timedelta(hours=seed)
        path = pulse_log(folder / f"_user_1_{seed}_20261222090000.csv", beats, 90 + seed)
        log = pd.read_csv(path)
        log.assign(time=start + pd.to_timedelta(log.time, "s")).to_csv(path, index=False)
        for late_s, name in enumerate([f"Pixel 7/PXL_20261221_0{seed}0000123.csv", f"spare/IMG_000{seed}.csv"]):
            (folder / name).parent.mkdir(exist_ok=True)
            recording_of(folder / name, beats, 5 + late_s, 140)


def test_a_sheet_grows_day_by_day(tmp_path):
    sheet = tmp_path / "study.csv"
    update = "align", "--draft-study", tmp_path, "-o", sheet, "--update"
    film_a_day(tmp_path, [3, 4])
    recording_of(tmp_path / "Pixel 7/PXL_20261221_090000123.csv", wandering_beats(9, 1), 0, 4)
    run(*update)
    rows = pd.read_csv(sheet, keep_default_na=False)
    assert rows.subject.tolist() == ["P02", "P01", "", "P02", "P01"]
    assert (rows.exclude != "").tolist() == [False, False, True, False, False]
    rows.replace("P01", "Zoë").assign(room="A").iloc[:, ::-1].to_csv(sheet, sep=";", index=False, lineterminator="\r\n")
    edited = sheet.read_bytes()
    run("plan", "-o", tmp_path / "plan", "--subjects", 3)
    film_a_day(tmp_path, [2])
    recording_of(tmp_path / "IMG_0009.csv", wandering_beats(150, 4), 7, 140)
    assert "warning" not in run(*update).stderr
    assert sheet.read_bytes().startswith(edited) and (tmp_path / "study.old-1.csv").read_bytes() == edited
    assert pd.read_csv(sheet, sep=";").subject[5:].tolist() == ["Zoë", "P03", "P03"]
    files = {path: path.read_bytes() for path in tmp_path.glob("study*")}
    assert "warning" not in run(*update).stderr
    assert {path: path.read_bytes() for path in tmp_path.glob("study*")} == files
    report, _ = evaluate(tmp_path / "out", tmp_path, "--method", "mean", "--no-vitals")
    assert (report["verdict"]["excluded"]["recordings"], report["verdict"]["excluded"]["subjects"]) == (1, 0)


@pytest.mark.native
def test_an_update_replaces_only_a_sheet(own_study):
    import smartphox

    log = min(own_study.glob("logs/*"))
    before = log.read_bytes()
    assert log.name in error("align", "--draft-study", own_study, "-o", log, "--update") and log.read_bytes() == before
    error("align", "--draft-study", own_study, "--update", status=2)
    error("align", log, "--update", status=2)
    sheet = own_study / "study.csv"
    assert smartphox.draft_study(own_study, sheet, update=True) == sheet.read_text()


@pytest.mark.heavy
def test_hoffmans_folder(data, tmp_path):
    rows = draft(shutil.copytree(data / "hoffman2022" / "data", tmp_path / "data", copy_function=shutil.copyfile))
    expected = pd.read_csv(data / "hoffman2022" / "study.csv", dtype=str).replace("^data/", "", regex=True)
    columns = ["subject", "reference", "fps", "hand"]
    pd.testing.assert_frame_equal(rows[columns], expected.set_index("recording").sort_index()[columns])
    assert set(rows.spo2_column) == {""} and "SpO2 1, SpO2 2, SpO2 4, SpO2 5" in rows.note.iloc[0]
