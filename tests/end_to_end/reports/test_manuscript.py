"""The figures, tables and references that eval writes for a paper, and the learning curve."""
import re
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from toolkit import evaluate, run, shell

QUICK = ("--method", "full-frame", "--no-vitals")
NAMES = ["../up", "a/b", "A:B", "=1+1", "50% & <more>_{x}~^\\ -- \"q\" `t' [*] é ą 字"]


def files(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def words(svg):
    return " ".join("".join(text.itertext()) for text in ElementTree.parse(svg).findall(".//{*}text"))


def keys(folder):
    return set(re.findall(r"^@\w+\{(\w+),", (folder / "references.bib").read_text(), re.MULTILINE))


@pytest.fixture(scope="module")
def devices(tmp_path_factory):
    """The report on a table of pairs whose methods, subjects and groups have awkward names."""
    folder = tmp_path_factory.mktemp("devices")
    random = np.random.default_rng(1)
    rows = [
        {"subject": f"{NAMES[s % 5]} {s}", "t": t, "reference": 80 + t, NAMES[4]: NAMES[3 + s % 2], "n": "-"}
        for s in range(50)
        for t in range(0, 20, 10)
    ]
    table = pd.concat(pd.DataFrame(rows).assign(method=name) for name in NAMES)
    table.assign(estimate=table.reference + random.normal(size=len(table))).to_csv(folder / "pairs.csv", index=False)
    evaluate(folder / "out", "--pairs", folder / "pairs.csv")
    return folder / "out"


def test_each_figure_is_a_pdf_of_one_column_with_real_text(evaluated):
    figures = evaluated[0] / "figures"
    svgs = sorted(figures.rglob("*.svg"))
    assert [svg.with_suffix(".pdf") for svg in svgs] == sorted(figures.rglob("*.pdf"))
    assert all("synthetic data" in words(svg) and not re.search(r"\.npz|RR Map|Bland", words(svg)) for svg in svgs)
    for name in ("meta-roi/bland-altman", "meta-roi/series-001", "rr-map-001", "weight-map-001"):
        pdf = figures / f"{name}.pdf"
        text = shell("pdftotext", pdf, "-")
        assert set(text.stdout.split()) == set(words(pdf.with_suffix(".svg")).split()) and not text.stderr
        assert re.search(r"TrueType .* yes +yes +yes|Type 1.* yes +yes +yes", shell("pdffonts", pdf).stdout)
        width_pt = float(re.search(r"Page size: +([\d.]+)", shell("pdfinfo", pdf).stdout)[1])
        assert width_pt * 25.4 / 72 == pytest.approx(85, abs=0.4)


def test_bland_altman_has_its_subjects_and_the_fitted_line(evaluated):
    folder, _, predictions = evaluated
    pairs = predictions[predictions.method == "full-frame"].dropna(subset="estimate")
    svg = ElementTree.parse(folder / "figures" / "full-frame" / "bland-altman.svg").getroot()
    paths = {path.get("data-name"): path.get("d") for path in svg.findall("{*}path[@data-name]")}
    assert set(paths) == {*pairs.subject, "proportional bias"}

    def values(axis, places):
        low, high, start, end = map(float, svg.get(f"data-{axis}").split())
        return low + (places - start) / (end - start) * (high - low)

    ends = np.array(re.findall(r"[\d.]+", paths["proportional bias"]), float)
    line = np.polyfit((pairs.estimate + pairs.reference) / 2, pairs.estimate - pairs.reference, 1)
    assert values("y", ends[1::2]) == pytest.approx(np.polyval(line, values("x", ends[::2])), abs=0.03)


def test_the_tables_hold_the_figures_of_the_predictions(evaluated):
    folder, report, predictions = evaluated
    pairs = predictions.dropna(subset="estimate").assign(
        square=lambda rows: (rows.estimate - rows.reference) ** 2,
        decade=lambda rows: (rows.reference.clip(upper=99) // 10 * 10).map(lambda low: f"{low:.0f}-{low + 10:.0f}"),
    )
    for name, by in [("method", ["method"]), ("decade", ["method", "decade"])]:
        table = pd.read_csv(folder / "tables" / f"accuracy-by-{name}.csv").set_index(by).dropna(subset="rmse")
        assert table.rmse.to_dict() == pytest.approx((pairs.groupby(by).square.mean() ** 0.5).to_dict(), abs=1e-5)
        assert set(table.data) == {"synthetic"}
    best = report["verdict"]["best_method"]
    low = pairs[(pairs.method == best) & (pairs.reference < 95)]
    row = pd.read_csv(folder / "tables" / "screening.csv").set_index(["method", "reference_below", "tuned"])
    row = row.loc[best, 95, False]
    assert row.sensitivity == pytest.approx((low.estimate < 95).mean(), abs=1e-5)
    assert row.sensitivity_ci_lower < row.sensitivity <= row.sensitivity_ci_upper
    latex = (folder / "tables" / "screening.tex").read_text()
    assert f"{100 * row.sensitivity:.1f} & {100 * row.sensitivity_ci_lower:.1f} to" in latex and "(synthetic)" in latex
    people = pd.read_csv(folder / "participants.csv").set_index("subject")
    assert people.pairs.to_dict() == predictions[predictions.method == best].groupby("subject").size().to_dict()


def test_every_second_is_kept_or_lost_for_a_reason(tmp_path):
    """Recordings of 60 s, whose logs read 85 % from second 40 to 44 and nothing from 20 to 27."""
    random = np.random.default_rng(0)
    t = np.arange(1800) / 30
    rows = []
    for s in range(4):
        wave = np.sin(2 * np.pi * (1.1 + 0.1 * s) * t) + random.normal(0, 0.05, len(t))
        colours = {"R": 180 + (2 + 0.1 * s) * wave, "G": 60 + wave, "B": 30 + 0.4 * wave}
        pd.DataFrame({"time": t, **colours}).to_csv(tmp_path / f"{s}.csv", index=False)
        spo2 = random.integers(93, 99, 61).astype(float)
        spo2[40:45], spo2[20:28] = 85, np.nan
        pd.DataFrame({"time": range(61), "spo2": spo2}).to_csv(tmp_path / f"log{s}.csv", index=False)
        rows.append({"subject": f"p{s}", "recording": f"{s}.csv", "reference": f"log{s}.csv", "offset": 0})
    rows[1]["start_s"], rows[3]["exclude"] = 10, "=cold hands"
    pd.DataFrame(rows).to_csv(tmp_path / "study.csv", index=False)
    _, predictions = evaluate(tmp_path / "out", tmp_path, *QUICK, "--floor", 90)
    table = pd.read_csv(tmp_path / "out" / "recordings.csv")
    used = table[:3]
    assert list(used.seconds) == [60] * 3 == list(used.kept_s + used.filter(like="lost_").sum(axis=1))
    assert list(used.lost_trimmed_s) == [0, 10, 0] and list(used.lost_below_floor_s) == [5] * 3
    assert list(used.lost_no_reference_s) == [8] * 3 and used.lost_at_ends_s.between(9, 10).all()
    answers = predictions[predictions.method == used.method[0]].groupby("recording").estimate.count()
    assert list(used.kept_s) == list(answers) and table.excluded[3] == "'=cold hands"
    assert list(pd.read_csv(tmp_path / "out" / "participants.csv").excluded_recordings) == [0, 0, 0, 1]
    series = words(tmp_path / "out" / "figures" / "full-frame" / "series-001.svg")
    assert "Gap: no reference" in series and "Gap: reference below the floor" in series


def test_any_method_name_gets_a_folder_of_its_own(devices):
    assert sorted(path.name for path in devices.parent.iterdir()) == ["out", "pairs.csv"]
    folders = {str(path.parent.relative_to(devices)).lower() for path in devices.rglob("bland-altman.pdf")}
    assert len(folders) >= len(NAMES) and all(re.fullmatch("figures/[^/.]+", folder) for folder in folders)
    assert "'=1+1" in set(pd.read_csv(devices / "tables" / "accuracy-by-group.csv").group)


@pytest.mark.heavy
def test_latex_sets_the_tables_with_users_text_as_text(devices, evaluated, tmp_path):
    if shutil.which("pdflatex") is None or subprocess.run(["kpsewhich", "booktabs.sty"]).returncode != 0:
        pytest.skip("there is no pdflatex with booktabs")
    inputs = [path for folder in (devices, evaluated[0]) for path in sorted(folder.glob("tables/*.tex"))]
    shutil.copy(evaluated[0] / "references.bib", tmp_path)
    (tmp_path / "paper.tex").write_text(
        "\\documentclass{article}\\usepackage{booktabs}\\begin{document}\n"
        + "".join(f"{path.read_text()}\\clearpage\n" for path in inputs)
        + "\\nocite{*}\\bibliographystyle{plain}\\bibliography{references}\\end{document}\n"
    )
    log = shell("pdflatex", "-halt-on-error", "paper", cwd=tmp_path, stdin=subprocess.DEVNULL).stdout
    assert "Float too large" not in log and "Warning--" not in shell("bibtex", "paper", cwd=tmp_path).stdout
    text = shell("pdftotext", tmp_path / "paper.pdf", "-").stdout
    assert all(part in text for part in ("50% & <more>", "(U+5B57)", "=1+1 48", "(continued)"))


def test_the_references_are_those_of_the_run(devices, evaluated):
    assert {"kateu2022", "bui2020", "scully2012", "po2015", "bland2007", "fda2013"} <= keys(evaluated[0])
    assert "bland2007" in keys(devices) and not keys(devices) & {"kateu2022", "bui2020", "scully2012", "fda2025"}


def test_a_rerun_gives_the_same_figures_and_removes_only_its_own(trace_study, tmp_path):
    run("eval", trace_study, "-o", tmp_path / "fresh", *QUICK)
    out = tmp_path / "out"
    run("eval", trace_study, "-o", out, "--method", "meta-roi,weighted-cells", "--sweep", "floor,subjects")
    mine = {
        "figures/mine.svg": b"<svg/>",
        "figures/figure-1.pdf": (out / "figures" / "rmse-by-method.pdf").read_bytes(),
        "figures/old/roc.pdf": b"%PDF-1.4\n%mine",
        "tables/table-2.tex": (out / "tables" / "screening.tex").read_bytes(),
    }
    for name, content in mine.items():
        (out / name).parent.mkdir(exist_ok=True)
        (out / name).write_bytes(content)
    run("eval", trace_study, "-o", out, *QUICK)
    found, wanted = files(out), files(tmp_path / "fresh") | mine
    assert found.keys() == wanted.keys() and not (out / "figures" / "meta-roi").exists()
    assert {name for name in found if found[name] != wanted[name]} <= {"report.html", "report.json", "report.sha256"}


@pytest.mark.parametrize(
    "name", ["participants.csv", "references.bib", "tables/screening.tex", "figures/pairs/bland-altman.pdf"]
)
def test_a_file_of_the_users_is_not_overwritten(name, tmp_path):
    (tmp_path / "pairs.csv").write_text("subject,reference,estimate\na,90,91\na,95,94\nb,85,88\nb,97,97\n")
    (tmp_path / "out" / name).parent.mkdir(parents=True)
    (tmp_path / "out" / name).write_text("subject,age\n")
    assert f"{name}: is your own file" in run("eval", "--pairs", tmp_path / "pairs.csv", "-o", tmp_path / "out").stderr
    assert files(tmp_path / "out")[name] == b"subject,age\n" and (tmp_path / "out" / "report.html").exists()


def test_the_learning_curve_trains_on_others_only(trace_study, tmp_path):
    report, predictions = evaluate(tmp_path, trace_study, *QUICK, "--sweep", "subjects")
    curves = report["sweeps"]["subjects"]
    assert list(curves["full-frame"]) == ["1", "2", "3"] and (tmp_path / "figures" / "sweep-subjects.pdf").exists()
    assert curves["full-frame"]["3"]["rmse"] == pytest.approx(report["methods"]["full-frame"]["rmse"])
    # With four subjects, each is tested on every single other one.
    people = dict(list(predictions[predictions.method == "mean"].groupby("subject").reference))
    errors = np.concatenate([people[a].mean() - people[b] for a in people for b in people if a != b])
    assert curves["mean"]["1"]["rmse"] == pytest.approx(np.sqrt(np.mean(errors**2)))
    assert curves["mean"]["1"]["n"] == report["study"]["pairs"]


@pytest.mark.heavy
def test_the_floor_is_swept_for_the_cnn_too(tmp_path):
    run("simulate", "-o", tmp_path, "--traces-only", "--subjects", 3, "--seconds", 30)
    report, _ = evaluate(tmp_path / "out", tmp_path, "--method", "cnn", "--epochs", 1, "--sweep", "floor")
    assert report["sweeps"]["floor"]["cnn"]["70"]["rmse"] == pytest.approx(report["methods"]["cnn"]["rmse"])


def test_a_heart_rate_study_gets_the_same_files(data, tmp_path):
    folders = sorted((data / "welltory").glob("subject_*"))
    rows = [{"subject": path.name, "recording": path / "PPG.csv", "reference": path / "RR.txt"} for path in folders]
    pd.DataFrame(rows).to_csv(tmp_path / "study.csv", index=False)
    report, _ = evaluate(tmp_path / "out", tmp_path)
    found = files(tmp_path / "out")
    assert {f"figures/{part}/bland-altman.pdf" for part in ("default", "rmssd", "sdnn")} <= found.keys()
    assert not [name for name, content in found.items() if b"FDA" in content and not name.endswith(".pdf")]
    table = pd.read_csv(tmp_path / "out" / "tables" / "accuracy-by-method.csv").set_index(["quantity", "method"])
    assert table.mae["rmssd", "default"] == pytest.approx(report["rmssd"]["default"]["mae"], abs=1e-6)
    recordings = pd.read_csv(tmp_path / "out" / "recordings.csv")
    assert len(recordings) == 11 and (recordings.seconds > 30).all() and (recordings.kept_s == recordings.seconds).all()


def test_the_participants_and_the_equipment_are_described(own_study, tmp_path):
    sheet = pd.read_csv(own_study / "study.csv")
    ages = dict(zip(sheet.subject.unique(), [23, 31, 47, 58]))
    sheet.assign(age=sheet.subject.map(ages), phone="Pixel 6", oximeter="Rad-8").to_csv(
        own_study / "study.csv", index=False
    )
    report, predictions = evaluate(tmp_path / "out", own_study, *QUICK)
    summary = pd.read_csv(tmp_path / "out" / "tables" / "participants-summary.csv").set_index("measure")
    references = predictions[predictions.method == "mean"].reference
    for measure, values in [("age", pd.Series(ages)), ("spo2", references)]:
        found = summary.loc[measure, ["mean", "sd", "min", "max"]]
        assert list(found) == pytest.approx(list(values.agg(["mean", "std", "min", "max"])), abs=1e-5)
    assert "39.8 & 15.7 & 23 to 58" in (tmp_path / "out" / "tables" / "participants.tex").read_text()
    paragraph = report["methods_paragraph"]
    assert "The phone was Pixel 6. The reference oximeter was Rad-8." in paragraph and "cell size" not in paragraph


def test_the_cell_size_is_named_where_cells_were_used(video_study, tmp_path):
    options = ("--method", "meta-roi", "--no-vitals", "--cell", "20x10", "--traces", tmp_path / "traces")
    report, _ = evaluate(tmp_path / "out", video_study, *options)
    assert "The cell size was 20 x 10 px in frames of 160 x 90 px." in report["methods_paragraph"]


def test_ages_in_a_table_of_pairs(tmp_path):
    (tmp_path / "pairs.csv").write_text("subject,reference,estimate,age\na,90,91,20\na,95,94,20\nb,85,88,41\n")
    evaluate(tmp_path / "out", "--pairs", tmp_path / "pairs.csv")
    assert "age,2,2,30.5" in (tmp_path / "out" / "tables" / "participants-summary.csv").read_text()
