"""A study that is given away, and one whose videos have been archived."""
import hashlib
import json
import shutil
import zipfile

import numpy as np
import pandas as pd
import pytest

from toolkit import error, evaluate, ffmpeg, run

QUICK = ("--method", "full-frame,meta-roi,multichannel")
PEOPLE = ["Marta Quill", "Osric Vane", "Ilse Brandt", "Tobit Marsh"]


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def assert_same_scores(original, shared, tmp_path, *options):
    (before, _), (after, _) = (
        evaluate(tmp_path / name, study, *options) for name, study in [("before", original), ("after", shared)]
    )
    for name in ("predictions.csv", "predictions-vitals.csv"):
        if (tmp_path / "before" / name).exists():
            a, b = (
                pd.read_csv(tmp_path / run / name).drop(columns=["subject", "recording", "fold"])
                for run in ("before", "after")
            )
            pd.testing.assert_frame_equal(a, b, check_exact=True)
    assert before["verdict"]["status"] == after["verdict"]["status"]
    assert before["study"]["excluded"]["recordings"] == after["study"]["excluded"]["recordings"]
    return before, after


@pytest.fixture
def personal(own_study):
    sheet = pd.read_csv(own_study / "study.csv")
    person = pd.factorize(sheet.subject)[0]
    sheet = sheet.assign(
        subject=[PEOPLE[i] for i in person],
        age=21 + 11 * person,
        phone=[["Pixel 6", "iPhone 13"][i % 2] for i in person],
        site=[["Elmbridge", "Oakhurst"][i // 2] for i in person],
        note="has asthma",
        start_s=[12.4] + [None] * 7,
        end_s=[None, 55.5] + [None] * 6,
        exclude=[None] * 7 + ["fainted"],
        **{"Date of birth": "1990-02-03", "Oximeter serial": "QX99417"},
    )
    sheet["offset_s"] = sheet.offset_s.astype(object)
    sheet.loc[2, "offset_s"] += 0.5
    sheet.to_csv(own_study / "study.csv", index=False)
    return own_study


def test_the_copy_scores_the_same_and_names_nobody(personal, tmp_path):
    shared = tmp_path / "public"
    said = " ".join(run("extract", personal, "--share", shared).stdout.split())
    assert "Pixel 6" in said and "Date of birth" in said and "Date of birth" not in pd.read_csv(shared / "study.csv")
    before, after = assert_same_scores(personal, shared, tmp_path, *QUICK)
    for column in ("age", "phone", "site", "skin_tone"):
        a, b = (report["methods"]["meta-roi"]["by_group"][column] for report in (before, after))
        assert [group["rmse"] for group in a.values()] == [group["rmse"] for group in b.values()]
    assert_same_scores(personal, shared, tmp_path, *QUICK, "--lag", 8, "--folds", 2, "--no-vitals")

    secrets = [*" ".join(PEOPLE).split(), "asthma", "fainted", "Elmbridge", "QX99417", "1990-02", "2024-05", "10:00:"]
    secrets += ["synthetic-s0", str(tmp_path), "--share"]
    secrets += [hashlib.sha256(content).hexdigest() for content in contents(personal).values()]
    for name, content in contents(shared).items():
        assert not [secret for secret in secrets if secret.encode() in content + name.encode()], name
    assert len(list(shared.glob("traces/*"))) == len(list(shared.glob("readings/*"))) == 7
    first, second = (np.load(shared / "traces" / name) for name in ("001.npz", "002.npz"))
    assert first["t"][1] >= 12.4 and second["t"][-1] <= 55.5
    assert {item.date_time for item in zipfile.ZipFile(shared / "traces" / "001.npz").infolist()} == {
        (1980, 1, 1, 0, 0, 0)
    }
    key = pd.read_csv(tmp_path / "public-key.csv").set_index("shared").original
    assert list(key[pd.read_csv(shared / "study.csv").subject.unique()]) == PEOPLE and key["code-002"] == "Oakhurst"


def test_a_videos_date_and_place_stay_behind(video_study, tmp_path):
    sheet = pd.read_csv(video_study / "study.csv")
    tags = ("-metadata", "creation_time=2024-05-14T08:00:00Z", "-metadata", "location=+48.8577+002.2950/")
    for row in sheet.itertuples():
        ffmpeg("-i", video_study / row.recording, "-c", "copy", *tags, tmp_path / f"Quill-{row.Index}.mp4")
    sheet.assign(
        recording=[f"Quill-{i}.mp4" for i in sheet.index], reference=[video_study / name for name in sheet.reference]
    ).to_csv(tmp_path / "study.csv", index=False)
    run("extract", tmp_path / "study.csv", "--share", tmp_path / "public")
    own, shared = (
        json.loads(np.load(tmp_path / name)["meta"].item()) for name in ("traces/Quill-0.npz", "public/traces/001.npz")
    )
    assert own["capture"]["creation_unix_s"] == 1715673600 and shared["capture"]["creation_unix_s"] is None
    assert not any(shared["source"][key] for key in ("file_name", "stamp", "sha256"))
    assert not shared["command_line"] and not shared["options"] and "48.85" not in json.dumps(shared)
    assert_same_scores(tmp_path / "study.csv", tmp_path / "public", tmp_path, *QUICK)


def test_straps_single_readings_and_slow_logs(tmp_path):
    random = np.random.default_rng(0)
    t = np.arange(2700) / 30
    for s in range(3):
        wave = 150 + np.sin(2 * np.pi * (1.1 + 0.1 * s) * t) + random.normal(0, 0.05, len(t))
        pd.DataFrame({"time": t, "Quill ppg": wave}).to_csv(tmp_path / f"{s}.csv", index=False)
    pd.DataFrame({"RR (1/1024 s)": random.integers(910, 950, 200)}).to_csv(tmp_path / "strap.csv", index=False)
    pd.DataFrame({"t_s": range(0, 300, 15), "HR": random.integers(77, 80, 20)}).to_csv(
        tmp_path / "slow.csv", index=False
    )
    (tmp_path / "study.csv").write_text(
        "subject,recording,reference,reference_pulse,offset_s,start_s\n"
        "a,0.csv,strap.csv,,20,10.5\nb,1.csv,,72,,\nc,2.csv,slow.csv,,100.25,\n"
    )
    run("extract", tmp_path / "study.csv", "--share", tmp_path / "public")
    assert not any(b"Quill" in content for content in contents(tmp_path / "public").values())
    assert_same_scores(tmp_path / "study.csv", tmp_path / "public", tmp_path)


@pytest.mark.heavy
def test_hoffmans_study(data, tmp_path):
    run("extract", data / "hoffman2022", "--share", tmp_path / "public")
    assert_same_scores(data / "hoffman2022", tmp_path / "public", tmp_path, "--method", "full-frame", "--no-vitals")


def test_a_void_study_says_so_in_its_copy(own_study, tmp_path):
    sheet = own_study / "study.csv"
    sheet.write_text(sheet.read_text().replace("\ns02,", "\nS01,"))
    assert "voids the study" in " ".join(run("extract", own_study, "--share", tmp_path / "public").stdout.split())
    assert "shared-subject" in (tmp_path / "public" / "README.txt").read_text()


def test_only_its_own_files_are_replaced(personal, tmp_path):
    shared, key = tmp_path / "public", tmp_path / "public-key.csv"
    assert "the original study" in error("extract", personal, "--share", personal)
    assert "the key" in error("extract", personal, "--share", shared, "--key", shared / "key.csv")
    assert "no group column 'eyes'" in error("extract", personal, "--share", shared, "--drop-columns", "eyes")
    for mine in (key, shared / "study.csv", shared / "traces" / "003.npz"):
        mine.parent.mkdir(parents=True, exist_ok=True)
        mine.write_text("mine")
        assert mine.name in error("extract", personal, "--share", shared)
        assert [path for path in [key, *shared.rglob("*")] if path.is_file()] == [mine] and mine.read_text() == "mine"
        mine.unlink()
    run("extract", personal, "--share", shared)
    first = contents(shared)
    run("extract", personal, "--share", f"{shared}/")
    assert contents(shared) == first

    sheet = pd.read_csv(personal / "study.csv")
    sheet[sheet.subject != PEOPLE[0]].to_csv(personal / "study.csv", index=False)
    (shared / "consent.txt").write_text("signed")
    assert "also holds consent.txt" in run("extract", personal, "--share", shared, "--keep-columns", "site").stderr
    assert len(list(shared.glob("traces/*"))) == 5 and "Oakhurst" in (shared / "study.csv").read_text()


def test_only_harmless_values_leave_and_the_copy_is_used_alike(own_study, tmp_path):
    sheet = pd.read_csv(own_study / "study.csv")
    private = {
        "Day": [12, 13] * 4,
        "Visit day": ["12/03", "13/03"] * 4,
        "Phone": ["20 12 34 50", "Pixel 7"] * 4,
        "group": ["Dr Lee"] * 4 + ["Dr Roy"] * 4,
        "age": np.repeat([21.3457, 28.5, 44.25, 47.75], 2),
        "weight": np.repeat([61, 62, 83, 99], 2),
        "condition": ["+ve", "-ve"] * 4,
    }
    sheet = sheet.assign(**private, iso=[50, 100, 150, 800] * 2, pcr=["+ve", "-ve"] * 4)
    sheet.assign(offset_s=sheet.offset_s + 0.5).to_csv(own_study / "study.csv", index=False)
    shared = tmp_path / "public"
    run("extract", own_study, "--share", shared, "--keep-columns", "iso,pcr")
    copy = pd.read_csv(shared / "study.csv", dtype=str)
    for column, values in private.items():
        assert set(copy[column]) & set(map(str, values)) <= {"Pixel 7"}
    quick = "--method", "full-frame", "--no-vitals"
    before, after = assert_same_scores(own_study, shared, tmp_path, *quick, "--lag", 7.5)
    for column in private:
        a, b = (report["methods"]["full-frame"]["by_group"][column].values() for report in (before, after))
        assert sorted(group["rmse"] for group in a) == sorted(group["rmse"] for group in b)
    assert_same_scores(own_study, shared, tmp_path, *quick, "--lag", -29.7, "--hold-out", "weight")
    assert_same_scores(own_study, shared, tmp_path, *quick, "--where", "pcr=+ve,iso=50")
    code = pd.read_csv(tmp_path / "public-key.csv").set_index("original").shared["12/03"]
    rows = [evaluate(tmp_path / "out", *one, *quick)[1].estimate for one in [
        (own_study, "--where", "Visit day=12/03"), (shared, "--where", f"Visit day={code}")]]
    pd.testing.assert_series_equal(*rows)


def test_names_last_whoever_comes_or_goes(personal, tmp_path):
    shared, key = tmp_path / "public", tmp_path / "public-key.csv"
    sheet = pd.read_csv(personal / "study.csv")
    keys = []
    for rows in sheet[2:], pd.concat([sheet[:2], sheet[4:]]), sheet:
        rows.to_csv(personal / "study.csv", index=False)
        run("extract", personal, "--share", shared)
        keys.append(pd.read_csv(key))
        names = keys[-1].set_index(["column", "shared"], verify_integrity=True).original
        copy = pd.read_csv(shared / "study.csv").dropna(subset="recording")
        for column in "subject", "recording", "site":
            assert list(names[column][copy[column]]) == list(rows[rows.exclude.isna()][column])
        keys[-1].to_csv(key, index=False, sep=";", encoding="utf-8-sig")  # As a spreadsheet saves it.
    assert keys[1][: len(keys[0])].equals(keys[0]) and keys[2].equals(keys[1])

    sheet.replace({PEOPLE[0]: "Una New"}).to_csv(personal / "study.csv", index=False)
    (shared / "traces" / "004.npz").write_text("mine")
    before = contents(shared), key.read_bytes()
    error("extract", personal, "--share", shared)
    assert (contents(shared), key.read_bytes()) == before


def test_a_study_runs_from_its_traces_once_its_videos_are_archived(video_study, tmp_path):
    study = shutil.copytree(video_study, tmp_path / "study", ignore=shutil.ignore_patterns("traces"))
    _, before = evaluate(tmp_path / "before", study, *QUICK)
    for video in study.rglob("*.mp4"):
        video.unlink()
    report, after = evaluate(tmp_path / "after", study, *QUICK)
    pd.testing.assert_frame_equal(before, after)
    assert any("3 recordings" in text and "stored traces were used" in text for text in report["warnings"])
    assert run("extract", study).stderr.count("stays as it is") == 3
    run("extract", study, "--share", tmp_path / "public")
    run("calibrate", study, "-o", tmp_path / "model.json")
    refused = run("eval", study, "-o", tmp_path / "out", "--cell", "20x10", status=1).stderr
    assert "was made with other options" in refused
    assert "no sound" in run("eval", study, "-o", tmp_path / "out", "--offset", "audio", status=1).stderr
    min(study.rglob("*.npz")).unlink()
    assert "and no trace of it" in error("eval", study, "-o", tmp_path / "out")
