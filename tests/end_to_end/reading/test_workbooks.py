"""Workbooks from two independent writers, wherever a table is read."""
import datetime
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import signals
from toolkit import as_json, error, evaluate, run

START = datetime.datetime(2024, 3, 9, 23, 59, 57)
INSTANTS = [START + datetime.timedelta(seconds=1.5 * i) for i in range(6)]
SPO2 = [97, 96.5, None, 95, 94, 93]


def with_openpyxl(path, sheets, from_1904=False):
    book = openpyxl.Workbook()
    book.remove(book.active)
    if from_1904:
        book.epoch = CALENDAR_MAC_1904
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def with_xlsxwriter(path, sheets, from_1904=False):
    # With constant memory its texts are inline, and openpyxl's are shared.
    with xlsxwriter.Workbook(path, {"date_1904": from_1904, "constant_memory": True}) as book:
        codes = {datetime.datetime: "dd.mm.yyyy hh:mm", datetime.date: 14, datetime.time: "[$-409]h:mm AM/PM"}
        formats = {kind: book.add_format({"num_format": code}) for kind, code in codes.items()}
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for r, row in enumerate(rows):
                for c, value in enumerate(row):
                    sheet.write(r, c, value, formats.get(type(value)))
    return path


def read(log, *options):
    done = run("align", log, *options)
    return pd.read_csv(io.StringIO(done.stdout)), done.stderr


def log_rows(spo2=SPO2):
    return [["Time", "SpO₂ (%)"], *zip(INSTANTS, spo2)]


@pytest.mark.parametrize("write", [with_openpyxl, with_xlsxwriter])
@pytest.mark.parametrize("from_1904", [False, True])
def test_dates_and_times_as_a_spreadsheet_stores_them(tmp_path, write, from_1904):
    apart = [["Ward 3"], [], ["Date", "Time", "SpO2"], *([t.date(), t.time(), s] for t, s in zip(INSTANTS, SPO2))]
    for rows in (log_rows(), apart):
        log, said = read(write(tmp_path / "log.xlsx", {"Log": rows}, from_1904))
        assert log.t.tolist() == [0, 1.5, 3, 4.5, 6, 7.5] and "starts 2024-03-09 23:59:57" in said
        np.testing.assert_array_equal(log.spo2, np.array(SPO2, float))


def test_the_sheet_is_chosen_by_content_or_by_option(tmp_path):
    summary = [["Date", "Mean SpO2", "Mean pulse"], [START.date(), 80, 60]]
    sheets = {"Cover": [["Night 1"]], "Empty": [], "Summary": summary, "Readings": log_rows()}
    log, said = read(with_openpyxl(tmp_path / "log.xlsx", sheets))
    assert log.spo2[0] == 97 and "sheet 'Readings'" in said
    path = with_openpyxl(tmp_path / "log.xlsx", {**sheets, "Other": log_rows([88] * 6)})
    assert "'Readings', 'Other'; choose one with --sheet" in error("align", path)
    assert [read(path, "--sheet", sheet)[0].spo2[0] for sheet in ("other", 5, "Readings")] == [88, 88, 97]
    assert "has no sheet 'Night'" in error("align", path, "--sheet", "Night")


def test_a_formula_counts_only_with_its_calculated_value(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "log.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["t", "SpO2"])
        for row in (1, 2):
            sheet.write(row, 0, row)
            sheet.write_formula(row, 1, f"=98-A{row + 1}", book.add_format({"num_format": "0%"}), (98 - row) / 100)
    assert read(tmp_path / "log.xlsx")[0].spo2.tolist() == [97, 96]
    for write in (with_openpyxl, with_xlsxwriter):
        log = write(tmp_path / "log.xlsx", {"Log": [["t", "SpO2"], [0, 97], [1, "=B2-1"]]})
        assert "line 3: 'uncalculated formula" in error("align", log)
        study = [["subject", "recording", "reference"], ['="a"&1', "a.mp4", "a.csv"]]
        assert "uncalculated formula" in error("eval", write(tmp_path / "s.xlsx", {"S": study}), "-o", tmp_path / "o")


def with_typed_times(path, rows):
    """Each "m:ss" is stored as Excel stores it when it is typed: as hours and minutes."""
    with xlsxwriter.Workbook(path) as book:
        sheet, short, long = book.add_worksheet(), *(book.add_format({"num_format": code}) for code in (20, 46))
        for r, row in enumerate(rows):
            for c, value in enumerate(row):
                if r > 0 and ":" in str(value):
                    hours, minutes = map(int, value.split(":"))
                    sheet.write(r, c, (hours + minutes / 60) / 24, short if hours < 24 else long)
                else:
                    sheet.write(r, c, value)
    return path


def test_typed_minutes_and_seconds_in_a_log(tmp_path):
    def log(header, times=("0:00", "1:30", "25:05")):
        return with_typed_times(tmp_path / "log.xlsx", [[header, "SpO2"], *([time, 97] for time in times)])

    for header in ("Time (min:sec)", "t [mm:ss]", "time_s"):
        assert read(log(header))[0].t.tolist() == [0, 90, 1505]
    assert read(log("Time (hh:mm)"))[0].t.tolist() == [0, 5400, 90300]
    assert "--time-unit s" in error("align", log("Time"))
    assert [read(log("Time"), "--time-unit", unit)[0].t[1] for unit in ("s", "min")] == [90, 5400]
    clock, said = read(log("Time", ("22:00", "22:01")))
    assert clock.t.tolist() == [0, 60] and "--time-unit s" in said


def test_typed_minutes_and_a_row_of_units_in_a_study(own_study, tmp_path):
    rows = pd.read_csv(own_study / "study.csv")[["subject", "recording", "reference"]].values.tolist()
    header, units = ["subject", "recording", "reference", "offset", "start_s", "end_s"], ["", "-", "-", "s", "s", "s"]
    typed = [[*row, "0:02", "0:10", "1:05"] for row in rows]
    options = "--method", "mean", "--no-vitals"
    study = with_typed_times(own_study / "s.xlsx", [header, units, *typed])
    report, found = evaluate(tmp_path / "out", study, *options)
    assert {row["offset_s"] for row in report["recordings"]} == {2} and 10 <= found.t.min() < found.t.max() <= 65
    study = with_typed_times(own_study / "s.xlsx", [header, *typed])
    assert "line 2: '00:02:00' in 'offset'" in error("eval", study, "-o", tmp_path / "out")


@pytest.mark.parametrize(
    "times, start",
    [
        (["10:00:00.99999999999680275", "10:00:02.50000000000319725"], "10:00:01"),
        (["PT0H14M0.000S", "PT0H14M1.500S"], "00:14:00"),
        (["2024-03-09T23:59:58.9999997764825925", "2024-03-10T00:00:00.500"], "2024-03-09 23:59:59"),
        (["1899-12-31T10:00:01", "1899-12-31T10:00:02.5"], "10:00:01 (no date)"),
        (["1899-12-31T23:59:59", "1900-01-01T00:00:00.5"], "23:59:59 (no date)"),
    ],
)
def test_a_strict_workbooks_times(tmp_path, times, start):
    plain = with_xlsxwriter(tmp_path / "plain.xlsx", {"Log": [["Time", "SpO2"], [111, 97], [222, 96]]})
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(tmp_path / "log.xlsx", "w") as target:
        for name in source.namelist():
            part = source.read(name).decode()
            for number, time in zip((111, 222), times):
                part = part.replace(f"><v>{number}</v>", f' t="d"><v>{time}</v>')
            target.writestr(name, part)
    log, said = read(tmp_path / "log.xlsx")
    assert log.t.tolist() == [0, 1.5] and f"starts {start}" in said


def test_namespace_prefixes_and_cells_without_addresses(tmp_path):
    plain = with_xlsxwriter(tmp_path / "plain.xlsx", {"Log": [["t", "SpO2"]]})
    header = "<x:c t='inlineStr'><x:is><x:r><x:t>SpO</x:t></x:r><x:r><x:t>2</x:t></x:r></x:is></x:c>"
    rows = [header, "<x:c><x:v>97</x:v></x:c>", "<x:c t='e'><x:v>#N/A</x:v></x:c>", "<x:c><x:v>95</x:v></x:c>"]
    sheet = "<x:worksheet><x:sheetData><x:row/>" + "".join(f"<x:row>{row}</x:row>" for row in rows) + "</x:sheetData>"
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(tmp_path / "log.xlsx", "w") as target:
        for name in source.namelist():
            target.writestr(name, sheet + "</x:worksheet>" if name.endswith("sheet1.xml") else source.read(name))
    np.testing.assert_array_equal(read(tmp_path / "log.xlsx")[0].spo2, [97, np.nan, 95])


def test_a_folders_study_workbook_with_subjects_as_shown(own_study, tmp_path):
    rows = pd.read_csv(own_study / "study.csv")
    _, expected = evaluate(tmp_path / "csv", own_study, "--method", "mean", "--no-vitals")
    (own_study / "study.csv").unlink()
    book = openpyxl.Workbook()
    book.active.append(["Participant", "Age"])
    book.active.append([7, 30])
    sheet = book.create_sheet("Recordings")
    sheet.append(["Participant", "Video", "Log", "Offset (s)"])
    for i, row in rows.iterrows():
        sheet.append([7 + i // 2, row.recording, row.reference, row.offset_s])
        sheet.cell(i + 2, 1).number_format = "000"
    sheet.merge_cells("A2:A3")
    book.save(own_study / "study.xlsx")
    _, found = evaluate(tmp_path / "xlsx", own_study, "--method", "mean", "--no-vitals")
    assert found.subject.unique().tolist() == ["007", "008", "009", "010"]
    pd.testing.assert_frame_equal(found[["t", "reference", "estimate"]], expected[["t", "reference", "estimate"]])


def test_colour_means_and_pairs(tmp_path):
    t = signals.seconds(20)
    means = [["t", "R", "G", "B"], *np.column_stack([t, signals.colours(signals.pulse(t, 72))]).tolist()]
    found = as_json("measure", with_xlsxwriter(tmp_path / "means.xlsx", {"Means": means}))
    assert found["heart_rate_bpm"] == pytest.approx(72, abs=0.5)
    pairs = [["subject", "reference", "estimate"], *([s, 90 + s, 92 + s] for s in range(4))]
    report, _ = evaluate(tmp_path / "out", "--pairs", with_openpyxl(tmp_path / "pairs.xlsx", {"Pairs": pairs}))
    assert report["methods"]["pairs"]["rmse"] == pytest.approx(2)
