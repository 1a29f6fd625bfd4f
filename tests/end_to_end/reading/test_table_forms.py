"""Logs and colour means in the forms that other programs write."""
import ctypes
import io
import json
import subprocess

import numpy as np
import pandas as pd
import pytest

import signals
from toolkit import as_json, command, error, evaluate, run


def read(log, *options):
    done = run("align", log, *options)
    return pd.read_csv(io.StringIO(done.stdout)), done.stderr


def with_edflib(path, channels, kind):
    """Each channel is a "label|unit", a rate, a physical range and the values. EDFlib writes EDF+ and BDF+."""
    try:
        lib = ctypes.CDLL("libedf.so.1")
    except OSError:
        pytest.skip("EDFlib is not installed")
    file = lib.edfopen_file_writeonly(bytes(path), {"EDF+": 1, "BDF+": 3}[kind], len(channels))
    top = 2**15 if kind == "EDF+" else 2**23
    lib.edf_set_startdatetime(file, 2024, 3, 9, 22, 15, 7)
    for i, (label, rate, (low, high), _) in enumerate(channels):
        label, _, unit = label.partition("|")
        lib.edf_set_label(file, i, label.encode())
        lib.edf_set_physical_dimension(file, i, unit.encode())
        lib.edf_set_samplefrequency(file, i, rate)
        lib.edf_set_physical_minimum(file, i, ctypes.c_double(low))
        lib.edf_set_physical_maximum(file, i, ctypes.c_double(high))
        lib.edf_set_digital_minimum(file, i, -top)
        lib.edf_set_digital_maximum(file, i, top - 1)
    for second in range(len(channels[0][3]) // channels[0][1]):
        for _, rate, _, values in channels:
            part = np.array(values, float).reshape(-1, rate)[second]
            assert lib.edfwrite_physical_samples(file, part.ctypes.data_as(ctypes.c_void_p)) == 0
    assert lib.edfclose_file(file) == 0
    return path


@pytest.mark.parametrize("kind, spo2, pulse", [("EDF+", "SaO2", "H.R."), ("BDF+", "SpO2.1s", "Pulse.1s")])
def test_edf_as_edflib_writes_it(tmp_path, kind, spo2, pulse):
    channels = [
        ("EEG Fpz-Cz", 100, (-200, 200), np.zeros(400)),
        ("Resp", 10, (0, 50), np.full(40, 20)),
        (pulse, 1, (0, 250), [61, 62, 63, 127]),
        (spo2, 2, (0, 100), [100, 99, 0, 96.5, 96, 95, 94, 70]),
    ]
    log, said = read(with_edflib(tmp_path / "night", channels, kind))
    assert log.t.tolist() == [0, 0.5, 1, 1.5, 2, 2.5, 3, 3.5] and log.breathing.isna().all()
    np.testing.assert_array_equal(log.spo2, [100, 99, np.nan, 96.5, 96, 95, 94, 70])
    assert log.pulse.tolist() == [61, 61, 62, 62, 63, 63, 127, 127]
    assert f"{kind}; " in said and "starts 2024-03-09 22:15:07" in said


def test_edf_that_is_interrupted_cut_off_or_out_of_its_digital_range(tmp_path):
    channels = [("SpO2", 1, (0, 100), [90, 100, 80, 85]), ("SpO2 left", 1, (0, 100), [70] * 4)]
    path = with_edflib(tmp_path / "night.edf", channels, "EDF+")
    assert "several columns could be SpO2" in error("align", path)
    whole = path.read_bytes()
    path.write_bytes(whole.replace(b"EDF+C", b"EDF+D").replace(b"+3\x14\x14", b"+9\x14\x14"))
    assert read(path, "--spo2-column", "SpO2 left")[0].t.tolist() == [0, 1, 2, 9]
    # 90 % of the old range is the new top, in both scales.
    path.write_bytes(whole.replace(b"32767   ", b"26214   ", 1).replace(b"100     ", b"90      ", 1))
    np.testing.assert_array_equal(read(path, "--spo2-column", 1)[0].spo2, [90, np.nan, 80, 85])
    path.write_bytes(whole[:-5])
    assert "declares 4 records and has 3" in error("align", path, "--spo2-column", 1)
    assert read(path, "--spo2-column", 1, "--skip-bad-rows")[0].spo2.tolist() == [90, 100, 80]


def test_a_sleep_studys_signals_are_told_by_unit_rate_and_values(tmp_path):
    wave = signals.pulse(signals.seconds(20, 100), 72)
    eeg = [("O2|uV", 1, (0, 200), [91] * 20), ("Pulse", 100, (0, 200), 130 + 20 * wave)]
    rate = ("HR|bpm", 100, (0, 250), np.repeat(60 + np.arange(20), 100))
    log, said = read(with_edflib(tmp_path / "eeg.edf", [*eeg, rate], "EDF+"))
    assert log.spo2.isna().all() and log.pulse[::100].tolist() == list(range(60, 80))
    assert "'O2' (column 1) is in uV" in said and "'Pulse' (column 2) is a waveform at 100 Hz" in said
    oximeter = [("Sat|%", 1, (0, 100), [96] * 20), ("OX stat", 1, (0, 3), [0] * 18 + [3] * 2)]
    path = with_edflib(tmp_path / "psg.edf", [*eeg, *oximeter], "EDF+")
    log, said = read(path)
    assert log.spo2.tolist() == [96] * 20 and "--valid-when 'OX stat=VALUE'" in said
    assert read(path, "--valid-when", "OX stat=0")[0].spo2.count() == 18


def test_edf_records_that_last_no_time(tmp_path):
    path = with_edflib(tmp_path / "spot.edf", [("SpO2", 1, (0, 100), [90, 91, 92])], "EDF+")
    whole = path.read_bytes().replace(b"EDF+C", b"EDF+D").replace(b"+2\x14\x14", b"+7\x14\x14")
    path.write_bytes(whole[:244] + b"0       " + whole[252:])
    assert read(path)[0][["t", "spo2"]].values.tolist() == [[0, 90], [1, 91], [7, 92]]


def test_an_array_with_columns_by_number(tmp_path):
    np.save(tmp_path / "log.npy", np.asfortranarray([[0, np.nan, np.nan], [2, 61, 97.3], [4, 62, 96]], np.float32))
    log, _ = read(tmp_path / "log.npy", "--spo2-column", 3, "--pulse-column", 2)
    np.testing.assert_array_equal(log[["t", "spo2", "pulse"]], [[0, np.nan, np.nan], [2, 97.3, 61], [4, 96, 62]])
    np.save(tmp_path / "log.npy", np.full((2, 300), 97))
    assert "transpose" in error("align", tmp_path / "log.npy")


@pytest.mark.parametrize(
    "header, encoding",
    [
        ("时间,血氧饱和度,脉率", "gbk"),
        ("時間,血氧濃度,脈搏", "big5"),
        ("時刻,酸素飽和度,脈拍数", "cp932"),
        ("시간,산소포화도,맥박", "cp949"),
        ("Время,Сатурация,Пульс", "cp1251"),
        ("Czas,Saturacja,Tętno", "cp1250"),
        ("Heure,Niveau d'oxygène,Fréquence cardiaque", "cp1252"),
        ("Ώρα,Οξυγόνο,Σφυγμός", "cp1253"),
    ],
)
def test_headers_in_unicode_and_in_their_own_code_pages(tmp_path, header, encoding):
    for name in (encoding, "utf-8", "utf-16"):
        (tmp_path / "log.csv").write_bytes(f"{header}\r\n0,96,97\r\n4,95,98\r\n".encode(name))
        log, said = read(tmp_path / "log.csv")
        assert log[["t", "spo2", "pulse"]].values.tolist() == [[0, 96, 97], [4, 95, 98]] and "warning" not in said


def test_a_chest_straps_real_intervals(data):
    for path in sorted((data / "welltory").glob("*/RR.txt")):
        intervals = np.array(path.read_text().split(), float)
        np.testing.assert_allclose(read(path)[0].t, np.cumsum(intervals) / 1000)


@pytest.fixture(scope="module")
def means():
    t = signals.seconds(20)
    return pd.DataFrame(signals.colours(signals.pulse(t, 72)), columns=["red", "green", "blue"]).assign(t=t)


FORMS = {
    "one channel": lambda means: means[["t", "green"]].to_csv(index=False),
    "negated": lambda means: means[["t"]].assign(PPG=-means.red).to_csv(),
    "records": lambda means: means.to_json(orient="records"),
    "lines": lambda means: means.to_json(orient="records", lines=True),
    "columns": lambda means: means.to_json(),
    "lists": lambda means: json.dumps({"phone": "x", "size": [640, 480], **means.to_dict("list")}),
    "nested": lambda means: json.dumps({"frames": [{"t": row[3], "rgb": row[:3]} for row in means.values.tolist()]}),
    "empty times": lambda means: means.assign(t=means.t.mask(means.index % 100 == 0)).to_csv(index=False),
    "around zero": lambda means: means[["t"]].assign(Sensor=means.red.mean() - means.red).to_csv(index=False),
    "0 to 1": lambda means: means[["t"]].assign(pleth=(means.red - means.red.min()) / np.ptp(means.red)).to_csv(),
    "packets": lambda means: means.assign(t=means.t // 0.5 * 0.5).to_csv(index=False, sep=" ", header=True),
    "lost samples": lambda means: means[["t"]].assign(hr=means.red.mask(means.index % 70 == 9, 0)).to_csv(),
    "empty blue": lambda means: means.assign(blue=None).to_csv(index=False),
    "bayer": lambda means: means.rename(columns={"green": "Gr"}).assign(Gb=means.green + 0.1).to_csv(index=False),
    "wrapping counter": lambda means: means.assign(frame=means.index % 256).to_csv(index=False),
}


@pytest.mark.parametrize("form", FORMS)
def test_colour_means_with_times(means, tmp_path, form):
    (tmp_path / "means").write_text(FORMS[form](means))
    assert as_json("measure", tmp_path / "means")["heart_rate_bpm"] == pytest.approx(72, abs=0.5)


def test_colour_means_in_arrays(means, tmp_path):
    np.save(tmp_path / "red.npy", -means.red.values)
    assert as_json("measure", tmp_path / "red.npy", "--fps", 30)["heart_rate_bpm"] == pytest.approx(72, abs=0.5)
    spans = pd.to_timedelta(means.t, unit="s").values
    for t in (spans, spans.astype("m8[ms]"), np.datetime64("2024-03-09") + spans):
        np.savez(tmp_path / "means.npz", t=t, rgb=means.values[:, :3])
        assert as_json("measure", tmp_path / "means.npz")["heart_rate_bpm"] == pytest.approx(72, abs=0.5)


def test_an_archive_of_shares_is_measured_as_one_of_levels(means, tmp_path):
    found = []
    for scale in 1, 255:
        np.savez(tmp_path / "means.npz", t=means.t, rgb=means.values[:, :3] / scale)
        found.append(as_json("measure", tmp_path / "means.npz"))
    assert found[1]["heart_rate_bpm"] == pytest.approx(72, abs=0.5)
    assert found[1]["ratio"] == pytest.approx(found[0]["ratio"]) and found[1]["ratio"] > 0


@pytest.mark.parametrize("name", ["measure", "extract"])
def test_a_folder_of_frames_is_refused_with_a_remedy(tmp_path, name):
    for frame in range(3):
        (tmp_path / f"{frame}.DNG").write_bytes(b"II*\0")
    assert "ffmpeg" in error(name, tmp_path)


def test_a_study_gives_each_log_its_rate(own_study, tmp_path):
    quick = "--method", "mean", "--no-vitals"
    _, expected = evaluate(tmp_path / "out", own_study, *quick)
    sheet = pd.read_csv(own_study / "study.csv")
    for name in set(sheet.reference):
        log = read(own_study / name)[0][["spo2", "pulse"]]
        log.loc[log.index.repeat(4)].to_csv(own_study / name, index=False, na_rep="NA")
    sheet.assign(log_rate="4 Hz", offset_s=sheet.offset_s.round()).to_csv(own_study / "study.csv", index=False)
    pd.testing.assert_frame_equal(evaluate(tmp_path / "out", own_study, *quick, "--log-rate", 2)[1], expected)


def test_a_red_and_infrared_study_is_scored_and_its_traces_keep_their_scale(tmp_path):
    """Synthetic: SpO2 is 110 - 25 R, as in the textbooks, at levels of 50,000 to 190,000."""
    t, rows = signals.seconds(40, 25), ["subject,recording,reference_spo2"]
    for subject, spo2 in enumerate([85, 99, 90, 96, 93]):
        beat, level = 0.01 * np.sin(2 * np.pi * 1.2 * t), 50000 + 35000 * subject
        wave = {"millis": 1000 * t, "ir": level * (1 - beat), "red": 0.8 * level * (1 - beat * (110 - spo2) / 25)}
        pd.DataFrame(wave).round().to_csv(tmp_path / f"{subject}.csv", index=False)
        rows.append(f"{subject},{subject}.csv,{spo2}")
    (tmp_path / "study.csv").write_text("\n".join(rows))
    chosen = "--signal-columns", "red,ir"
    report, _ = evaluate(tmp_path / "out", tmp_path, *chosen, "--method", "pho2", "--no-vitals")
    assert report["methods"]["pho2"]["rmse"] < 0.3
    assert "--signal-columns 'red,ir'" in run("measure", tmp_path / "0.csv").stderr
    found = as_json("measure", run("extract", tmp_path / "0.csv", *chosen).stdout.strip())
    assert found["ratio"] == pytest.approx(1, abs=0.01) and "black" not in str(found["warnings"])


def test_a_frame_counter_that_restarts(means, tmp_path):
    for table in (means, means.drop(columns="t")):
        pd.concat([table, table]).to_csv(tmp_path / "two.csv", index_label="Frame")
        message = error("measure", tmp_path / "two.csv", "--fps", 30)
        assert "line 602" in message and "several recordings" in message


@pytest.mark.parametrize(
    "content, named",
    [
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:" + b"0" * 64 + b"\nsize 9\n", "git lfs pull"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600), "old .xls"),
        (b"\x1f\x8b\x08" + bytes(20), "gzip"),
        (b"\n<!DOCTYPE html>\n<html><body>1,2</body></html>", "web page"),
        (b"MATLAB 5.0 MAT-file" + bytes(200), "writematrix"),
    ],
)
def test_what_is_refused_is_named(tmp_path, content, named):
    (tmp_path / "file.csv").write_bytes(content)
    for arguments in (["align"], ["measure"], ["eval", "-o", tmp_path / "out"]):
        assert named in error(*arguments, tmp_path / "file.csv")


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1", "link"])
def test_an_output_named_for_a_stream_appends_to_it(tmp_path, name):
    (tmp_path / "log.csv").write_text("t,spo2\n0,97\n")
    (tmp_path / "link").symlink_to("/dev/stdout")
    (tmp_path / "all.txt").write_text("kept\n")
    with open(tmp_path / "all.txt", "a") as stream:
        subprocess.run(command("align", "log.csv", "-o", name), stdout=stream, cwd=tmp_path, check=True)
    assert (tmp_path / "all.txt").read_text() == "kept\n" + run("align", tmp_path / "log.csv").stdout
