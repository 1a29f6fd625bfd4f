"""Each second of SpO2 is right, withheld or marked. The people are synthetic, and their SpO2 is known."""
import numpy as np
import pandas as pd
import pytest
from pytest import approx

from toolkit import as_json, evaluate, run

T = np.arange(30 * 120) / 30


def person(seed, lowest=96.5):
    """Colour means by Beer and Lambert, and the SpO2 behind them."""
    random = np.random.default_rng(seed)
    spo2 = 96.5 - (96.5 - lowest) * np.sin(np.pi * T / T[-1]) ** 4
    phase = 2 * np.pi * random.uniform(0.9, 1.5) * T + np.sin(T / 1.7)
    blood = 1 + random.uniform(0.008, 0.02) * (np.sin(phase) + 0.35 * np.sin(2 * phase))
    absorbance = np.c_[0.2 + 0.75 * (1 - spo2 / 100), 0.9 + 0 * T, 0.75 + 0 * T] * random.uniform(0.9, 1.1)
    rgb = np.exp(random.normal(0, 0.04, 3) - absorbance * blood[:, None]) * [220, 190, 110]
    return rgb + random.normal(0, 0.03, rgb.shape), spo2


def make_study(folder, recordings):
    rows = []
    for k, (rgb, spo2) in enumerate(recordings):
        np.savez(folder / f"{k}.npz", t=T, rgb=rgb)
        pd.DataFrame({"time": T[::30], "spo2": spo2[::30].round(1)}).to_csv(folder / f"{k}.csv", index=False)
        rows.append({"subject": f"P{k}", "recording": f"{k}.npz", "reference": f"{k}.csv"})
    pd.DataFrame(rows).to_csv(folder / "study.csv", index=False)
    return folder


@pytest.fixture(scope="module", params=["full-frame", "multichannel"])
def model(request, tmp_path_factory):
    folder = make_study(tmp_path_factory.mktemp("people"), [person(k, 80 + k / 2) for k in range(16)])
    run("calibrate", folder, "--method", request.param, "-o", folder / "model.json")
    return folder / "model.json"


def seconds(folder, model, change, lowest=96.5):
    """Of ten new people: each whole window's error, and whether it is answered and unmarked."""
    people = [person(100 + k, lowest) for k in range(10)]
    for k, (rgb, _) in enumerate(people):
        np.savez(folder / f"{k}.npz", t=T, rgb=np.minimum(change(rgb), 255))
    run("measure", *sorted(folder.glob("*.npz")), "--model", model, "-o", folder / "seconds.csv")
    rows = pd.read_csv(folder / "seconds.csv").query("5 <= t < 115")
    truth = np.concatenate([spo2[150:-150:30] for _, spo2 in people])
    marked = ["unreliable" in flags.split("|") for flags in rows["flags"].fillna("")]
    return rows.assign(error=(rows.spo2 - truth).abs(), trusted=rows.spo2.notna() & ~np.array(marked))


@pytest.mark.parametrize("lowest", [96.5, 84])
def test_sound_seconds_and_a_true_desaturation_stay_unmarked(tmp_path, model, lowest):
    rows = seconds(tmp_path, model, lambda rgb: rgb, lowest)
    assert rows.trusted.mean() >= 0.9 and rows.query("55 < t < 65").trusted.mean() >= 0.9 and rows.error.mean() < 1


@pytest.mark.parametrize(
    "gain",
    [
        (T != 60)[:, None],
        np.where(T == 60, 1.3, 1)[:, None],
        np.where(T >= 60, 1.05, 1)[:, None],
        np.where(T[:, None] >= 60, [0.92, 1, 1.1], 1),
        np.interp(T, [60, 60.3], [1, 0.85])[:, None],
    ],
    ids=["black", "flash", "exposure", "white balance", "gradual exposure"],
)
def test_a_glitch_costs_only_its_windows(tmp_path, model, gain):
    rows = seconds(tmp_path, model, lambda rgb: rgb * gain)
    assert (rows.trusted & (rows.error > 3)).mean() <= 0.002 and rows.query("abs(t - 60) > 6").trusted.mean() >= 0.9


@pytest.mark.parametrize(
    "change",
    [
        lambda rgb: rgb + [2, 20, 20],
        lambda rgb: rgb + 25,
        lambda rgb: 255 * (rgb / 255) ** 0.6,
        lambda rgb: rgb * (1 + 0.002 * np.sin(2 * np.pi * 2.9 * T))[:, None],
        lambda rgb: rgb * (1 + 0.004 * np.sin(2 * np.pi * 0.75 * T))[:, None],
    ],
    ids=["room light", "white light", "tone curve", "quick sway", "slow sway"],
)
def test_strange_light_is_right_or_marked(tmp_path, model, change):
    rows = seconds(tmp_path, model, change)
    assert (rows.trusted & (rows.error > 3)).mean() <= 0.05


def test_the_summary_is_of_the_sound_seconds(tmp_path, model):
    np.savez(
        tmp_path / "a.npz",
        t=T,
        rgb=person(100, 88)[0] + np.outer(T > 90, [2, 25, 25]) * np.clip(T - 90, 0, 9)[:, None] / 9,
    )
    found = as_json(
        "measure", tmp_path / "a.npz", "--model", model, "-o", tmp_path / "a.csv", "--report", tmp_path / "a.html"
    )
    rows = pd.read_csv(tmp_path / "a.csv").dropna(subset="spo2")
    sound = rows[~rows["flags"].fillna("").str.contains("unreliable")].spo2
    assert [found["spo2"], found["spo2_min"]] == approx([sound.median(), sound.min()], abs=1e-4) and found[
        "spo2_reliable"
    ]
    assert (
        found["spo2_min"] == approx(88, abs=1.5)
        and sum(found["spo2_marked_seconds"].values()) == len(rows) - len(sound) > 15
    )
    assert "Unreliable: " in (tmp_path / "a.html").read_text()
    late = as_json("measure", tmp_path / "a.npz", "--model", model, "--start", 100)
    assert (late["spo2_reliable"], late["spo2_min"]) == (False, None) and late["beat_times_s"][0] > 100


def test_eval_scores_with_and_without_the_marks(tmp_path, model):
    people = [person(200 + k, 85) for k in range(4)]
    make_study(tmp_path, [(rgb + [2, 20, 20] * np.array(k == 3), spo2) for k, (rgb, spo2) in enumerate(people)])
    sheet = pd.read_csv(tmp_path / "study.csv")
    sheet.assign(subject=list("ABCD")).to_csv(tmp_path / "study.csv", index=False)
    report, rows = evaluate(tmp_path / "report", tmp_path, "--model", model)
    name = list(report["methods"])[1]
    rows, parts = rows[rows.method == name], report["methods"][name]["by_mark"]
    for part, some in [("unmarked", rows[rows.unreliable.isna()]), ("marked", rows[rows.unreliable.notna()])]:
        assert [parts[part]["n"], parts[part]["rmse"]] == approx(
            [len(some), ((some.estimate - some.reference) ** 2).mean() ** 0.5]
        )
    assert rows.query("subject == 'D'").unreliable.eq("unfamiliar light").all() and report["methods"][name]["n"] == len(
        rows
    )
