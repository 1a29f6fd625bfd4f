"""Paths that a terminal or a workflow could take for something else."""
import shutil

from test_delivery import needs_snakemake, run_workflow
from toolkit import error


def test_no_control_code_of_a_name_reaches_a_message(tmp_path):
    message = error("align", tmp_path / "a\x1b[2J\x9b31m\u202e\udc9bé.csv")
    assert "a?[2J?31m??é.csv: no such file" in message


@needs_snakemake
def test_braces_in_the_workflows_paths(video_study, tmp_path):
    study = shutil.copytree(video_study, tmp_path / "s{a}")
    (study / "videos" / "synthetic-s02-left.mp4").rename(study / "videos" / "x{1}.mp4")
    (study / "study.csv").write_text((study / "study.csv").read_text().replace("synthetic-s02-left", "x{1}"))
    options = "eval_options=--method mean --no-vitals", "calibrate_options=--method mean"
    run_workflow(tmp_path, "study=s{a}", "out=o{b}", *options, status=0)
    assert all((tmp_path / "o{b}" / name).exists() for name in ("report/report.json", "traces/videos/x{1}.npz"))
