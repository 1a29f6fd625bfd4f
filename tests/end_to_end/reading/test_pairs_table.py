"""Tables of pairs under the headers, and with the times, that clinics and spreadsheets give them."""
import numpy as np
import pandas as pd
import pytest

from toolkit import error, evaluate, run


@pytest.fixture
def rows():
    """Four people fall from 97 to 78 over 100 s, and the device reads 2 too high."""
    subject, step = np.divmod(np.arange(80), 20)
    return pd.DataFrame({"subject": subject, "t": 5 * step, "reference": 97 - step, "estimate": 99 - step})


def saved(rows, folder):
    rows.to_csv(folder / "pairs.csv", index=False)
    return "--pairs", folder / "pairs.csv"


@pytest.mark.parametrize(
    "names",
    [
        ("Participant", "SaO2", "SpO2"),
        ("patient_id", "ABG SaO₂ (%)", "Pulse Ox (%)"),
        ("Subject ID", "Oximeter", "Phone"),
        ("subj", "spo2_true", "spo2_pred"),
        ("subject", "Reference SpO2", "SpO2"),
    ],
)
def test_clinical_headers(rows, tmp_path, names):
    rows = rows.rename(columns=dict(zip(["subject", "reference", "estimate"], names)))
    table = saved(rows.assign(device=1, ref_hr=70, est_hr=75).iloc[:, ::-1], tmp_path)
    assert evaluate(tmp_path / "out", *table)[0]["methods"]["pairs"]["bias"] == pytest.approx(2)


def test_the_quantity_chooses_the_columns_and_a_share_is_a_percentage(rows, tmp_path):
    shares = {"SaO2": rows.pop("reference") / 100, "SpO2": rows.pop("estimate") / 100}
    table = saved(rows.assign(**shares, ECG=70, HR=75), tmp_path)
    assert evaluate(tmp_path / "spo2", *table)[0]["methods"]["pairs"]["bias"] == pytest.approx(2)
    assert evaluate(tmp_path / "rate", *table, "--quantity", "heart-rate")[0]["heart_rate"]["pairs"]["mae"] == 5


def test_what_is_open_is_refused_and_an_option_settles_it(rows, tmp_path):
    table = saved(rows.set_axis(["animal", "t", "SpO2 left", "SpO2 right"], axis=1), tmp_path)
    options = []
    for option, column in ("--subject-column", "animal"), ("--reference-column", "SpO2 right"):
        assert option in error("eval", *table, *options, "-o", tmp_path / "out")
        options += [option, column]
    assert evaluate(tmp_path / "out", *table, *options)[0]["methods"]["pairs"]["bias"] == pytest.approx(-2)


@pytest.mark.parametrize("numbers", [[71, 84], [91, 92], [3150], [7, 7, 8], [60]])
def test_a_device_column_of_labels_is_a_group(rows, tmp_path, numbers):
    table = rows.rename(columns={"reference": "SaO2", "estimate": "SpO2"}).assign(device=np.resize(numbers, 80))
    found = evaluate(tmp_path / "out", *saved(table, tmp_path))[0]["methods"]["pairs"]
    assert found["rmse"] == pytest.approx(2) and len(found["by_group"]["device"]) == len(set(numbers))


def test_a_useless_phone_is_not_passed_over_for_a_better_column(rows, tmp_path):
    phone = np.random.default_rng(0).choice([96, 97, 98], 80)
    table = rows.rename(columns={"reference": "SaO2", "estimate": "SpO2"}).assign(phone=phone)
    found = evaluate(tmp_path / "out", *saved(table, tmp_path))[0]["methods"]["pairs"]
    assert found["bias"] == pytest.approx((phone - rows.reference).mean())


def test_an_ordinary_clinical_table(rows, tmp_path):
    """A blood gas passes 100, one skin tone was rated twice, and a ward is spelled in two ways."""
    rows = rows.assign(
        reference=rows.reference + 3.2,
        Monk=np.repeat(list("DEEEHHII"), 10),
        site=np.array(["Ward - north", "ward–North", "Clinic", "NA"])[rows.subject],
    )
    report, _ = evaluate(tmp_path / "out", *saved(rows, tmp_path))
    found = report["methods"]["pairs"]
    assert (found["n"], found["bias"]) == (80, pytest.approx(-1.2))
    assert sorted(group["n"] for group in found["by_group"]["site"].values()) == [20, 20, 40]
    assert all(any(value in text for text in report["warnings"]) for value in ("ward–North", "Monk 4"))


TIMES = {
    "Time (ms)": lambda start, t: 1000 * t,
    "t": lambda start, t: (start + pd.to_timedelta(t, "s")).dt.strftime("%H:%M:%S"),
    "Drawn": lambda start, t: (start + pd.to_timedelta(t, "s")).dt.strftime("%d/%m/%Y %I:%M:%S %p"),
    "timestamp": lambda start, t: (start - pd.Timestamp(0)).dt.total_seconds() + t,
}


@pytest.mark.parametrize("header", TIMES)
def test_times_in_a_logs_forms_match_the_methods(rows, tmp_path, header):
    start = pd.Timestamp("2024-03-01 23:59:00" if header == "t" else "2024-03-01 10:00") + pd.to_timedelta(
        rows.subject, "D"
    )
    rows = rows.assign(reference=90, method="A")
    rows[header] = TIMES[header](start, rows.pop("t"))
    late = rows[rows.index % 20 >= 5].assign(method="B")[::-1]
    _, found = evaluate(tmp_path / "out", *saved(pd.concat([rows, late]), tmp_path))
    assert found.dropna(subset="estimate").groupby("method").t.min().to_dict() == {"A": 0, "B": 25}
    assert (found.dropna(subset="estimate").eval("estimate + t / 5") == 99).all()


def test_every_column_is_accounted_for(rows, tmp_path):
    rows = rows.assign(t=rows.t.mask(rows.index == 0), site="A", sample=[f"x{i}" for i in range(80)], note="fine")
    units = pd.DataFrame([["", "s", "%", "%", "", "", ""]], columns=rows.columns)
    said = run("eval", *saved(pd.concat([units, rows]), tmp_path), "-o", tmp_path / "out").stderr
    assert "time 't (s)' (column 2); groups 'site' (column 5); not used 'sample' (column 6), 'note' (column 7)" in said
    assert "'sample' (column 6) was not used" in said and "is empty in 1 row" in said


@pytest.mark.parametrize(
    "header, labels",
    [("skin_tone", ["Type II - fair", "III (medium)", "V", "V-VI"]), ("Skin colour", list("BEIJ"))],
)
def test_skin_tones_as_people_write_them(rows, tmp_path, header, labels):
    """Only the two darkest have their hypoxaemia missed."""
    rows = rows.assign(**{header: np.array(labels)[rows.subject]}, estimate=rows.estimate.mask(rows.subject > 1, 95))
    report, _ = evaluate(tmp_path / "out", *saved(rows, tmp_path))
    missed = report["methods"]["pairs"]["missed_hypoxaemia"]["by_skin_tone"]
    assert [band["share"] for band in missed.values()] == [0, 0, 1]


def test_more_methods_than_the_limit(rows, tmp_path):
    table = saved(pd.concat([rows, rows]).assign(method=[f"m{i}" for i in range(160)]), tmp_path)
    assert "limit of 100 methods" in error("eval", *table, "-o", tmp_path / "out")
