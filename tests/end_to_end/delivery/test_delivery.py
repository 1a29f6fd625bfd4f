"""Installing, the library, the workflow, the scripts and the manual."""
import json
import os
import re
import shutil
import sys

import pytest

from toolkit import BIN, COMMANDS, ROOT, evaluate, shell

pytestmark = pytest.mark.native
needs_snakemake = pytest.mark.skipif(not shutil.which("snakemake"), reason="Snakemake is not installed")


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    shell("cmake", "--install", BIN.parent, "--prefix", folder)
    return folder


def expect_main_job(prefix, folder):
    for arguments in (
        "simulate -o s --subjects 3 --seconds 20 --size 96x54",
        "extract s",
        "calibrate s -o m.json",
        "eval s -o r",
    ):
        name, *rest = arguments.split()
        shell(prefix / "bin" / f"smartphox-{name}", *rest, cwd=folder)
    assert "Bland-Altman" in (folder / "r" / "report.html").read_text()
    (site,) = prefix.glob("lib/python*/*-packages")
    script = "import smartphox; print(smartphox.evaluate('s', 'mean').study['subjects'])"
    assert shell(sys.executable, "-c", script, cwd=folder, env={**os.environ, "PYTHONPATH": str(site)}).stdout == "3\n"
    overview = (prefix / "share" / "man" / "man1" / "smartphox.1").read_text()
    for name in COMMANDS:
        assert f".BR smartphox\\-{name} (1)" in overview
        assert (prefix / "share" / "man" / "man1" / f"smartphox-{name}.1.gz").exists()
        assert str(ROOT) not in shell("readelf", "-d", prefix / "bin" / f"smartphox-{name}").stdout.replace(
            str(prefix), ""
        )


def test_an_installed_copy_runs_the_main_job(prefix, tmp_path):
    expect_main_job(prefix, tmp_path)


@pytest.mark.skipif(os.environ.get("SMARTPHOX_PACKAGES", "apt") != "apt", reason="the libraries are not Debian's")
def test_the_debian_package_runs_the_main_job(tmp_path):
    shell("cpack", "--config", BIN.parent / "CPackConfig.cmake", "-B", tmp_path)
    (package,) = tmp_path.glob("*.deb")
    depends = shell("dpkg-deb", "--field", package, "Depends").stdout
    assert (
        all(
            name in depends for name in ("libavcodec", "libhwy", "libopencv-core", "tzdata", "python3-numpy")
        )
        and "-dev" not in depends
    )
    shell("dpkg-deb", "--extract", package, tmp_path / "root")
    expect_main_job(tmp_path / "root" / "usr", tmp_path)
    assert (tmp_path / "root/usr/lib/python3/dist-packages/smartphox/py.typed").exists()


@pytest.mark.parametrize("way", ["find_package", "FetchContent"])
def test_the_example_measures_a_video(way, prefix, video_study, tmp_path):
    if way == "FetchContent" and not (ROOT / ".git").exists():
        pytest.skip("this copy is no git repository")
    source = [f"-DCMAKE_PREFIX_PATH={prefix}"]
    if way == "FetchContent":
        commit = shell("git", "rev-parse", "HEAD", cwd=ROOT).stdout.strip()
        source = [f"-DSMARTPHOX_GIT={ROOT.as_uri()}", f"-DSMARTPHOX_TAG={commit}"]
    shell("cmake", "-S", ROOT / "examples" / "measure", "-B", tmp_path, "-G", "Ninja", *source)
    if way == "FetchContent" and not os.environ.get("SMARTPHOX_FULL_BUILD"):
        # The whole library takes minutes to compile again, so its first module and the example's source stand for it.
        shell("ninja", "-C", tmp_path, "smartphox_core", "CMakeFiles/measure.dir/main.cc.o")
        assert "libsmartphox.so" in shell("ninja", "-C", tmp_path, "-t", "query", "measure").stdout
        return
    shell("cmake", "--build", tmp_path, "--parallel", os.cpu_count())
    video = video_study / "videos" / "synthetic-s01-left.mp4"
    assert (
        f"{float(shell(tmp_path / 'measure', video).stdout.split()[0]):.1f} bpm"
        in shell(BIN / "smartphox-measure", video).stdout
    )


def test_a_program_of_cpp17_scores_its_own_method(prefix, trace_study, tmp_path):
    shell(
        "cmake", "-S", ROOT / "examples" / "own_method", "-B", tmp_path, "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={prefix}"
    )
    shell("cmake", "--build", tmp_path)
    assert "nearest (user's)" in shell(tmp_path / "own_method", trace_study).stdout


def run_workflow(folder, *config, status):
    done = shell(
        *("snakemake", "-s", ROOT / "workflow" / "Snakefile", "--cores", 2, "--keep-going", "--config", *config),
        cwd=folder,
        status=status,
        env={**os.environ, "PATH": f"{BIN}:{os.environ['PATH']}", "HOME": str(folder)},
    )
    return done.stdout + done.stderr


@pytest.mark.parametrize(
    "config, cause",
    [
        ("study=gone", "gone: no such file or folder"),
        ("study=a.mp4", "neither a study file nor"),
        ("study=007", "put ./ before its name"),
        ("output=here", "has no key output"),
    ],
)
@needs_snakemake
def test_the_workflow_refuses_a_wrong_config(tmp_path, config, cause):
    (tmp_path / "a.mp4").write_text("video")
    assert cause in run_workflow(tmp_path, config, status=1)


@needs_snakemake
def test_the_workflow_resumes_redoes_only_what_changed_and_matches_the_commands(video_study, tmp_path):
    study = shutil.copytree(video_study, tmp_path / "my study")
    video = study / "videos" / "synthetic-s02-left.mp4"

    def snakemake(*config, status=0):
        log = run_workflow(tmp_path, "study=my study", "eval_options=--method meta-roi", *config, status=status)
        return sorted(re.findall(r"^rule (\w+):", log, re.MULTILINE))

    video.write_bytes(b"broken")
    assert snakemake(status=1) == ["extract"] * 3
    shutil.copy(video_study / "videos" / video.name, video)
    assert snakemake() == ["calibrate", "evaluate", "extract"]
    assert snakemake() == []
    with open(study / "logs" / "synthetic-s01.csv", "a") as log:
        log.write("\r\n")
    assert snakemake() == ["calibrate", "evaluate"]
    with open(video, "ab") as changed:
        changed.write(b"\0\0\0\x08free")
    os.utime(video, (0, 0))
    assert snakemake() == ["calibrate", "evaluate", "extract"]
    evaluate(tmp_path / "plain", study, "--method", "meta-roi")
    assert (tmp_path / "plain" / "predictions.csv").read_bytes() == (
        tmp_path / "smartphox-out" / "report" / "predictions.csv"
    ).read_bytes()

    for archived in study.rglob("*.mp4"):
        archived.unlink()
    assert "evaluate" in snakemake("eval_options=--method full-frame")
    assert "full-frame" in json.loads((tmp_path / "smartphox-out" / "report" / "report.json").read_text())["methods"]
    assert snakemake("eval_options=--method full-frame") == []
    snakemake("eval_options=--method full-frame", "extract_options=--cell 20x10", status=1)


@pytest.mark.parametrize("as_repository", [True, False])
def test_the_hoffman_script_fetches_and_evaluates(data, tmp_path, as_repository):
    shutil.copytree(data / "hoffman2022" / "data", tmp_path / "origin" / "data")
    if as_repository:
        for step in ("init", "add .", "-c user.name=test -c user.email=test@example.org commit -m data"):
            shell("git", *step.split(), cwd=tmp_path / "origin")
    environment = {
        **os.environ,
        "HOFFMAN_URL": str(tmp_path / "origin"),
        "HOFFMAN_DIR": str(tmp_path / "work"),
        "SMARTPHOX_BIN": str(BIN),
    }
    assert (
        "6 subjects, 11501 pairs"
        in shell(ROOT / "scripts" / "hoffman", "--method", "mean", "--no-vitals", env=environment).stdout
    )


def test_the_command_reference_is_current():
    assert shell(ROOT / "scripts" / "command-reference").stdout == (ROOT / "docs" / "commands.md").read_text()


def anchors(page):
    return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in re.findall("(?m)^#+ (.*)", page)}


def test_every_link_in_the_manual_leads_somewhere():
    folders = "docs", "src", "bench", "tests", "data"
    pages = [ROOT / "README.md", *(page for folder in folders for page in (ROOT / folder).rglob("*.md"))]
    link = re.compile(r"\]\((?!https:)([^)#]*)#?([^)]*)\)")
    links = [(page.parent / (to or page.name), part) for page in pages for to, part in link.findall(page.read_text())]
    broken = [(to, part) for to, part in links if not to.exists() or part and part not in anchors(to.read_text())]
    assert len(links) > 8 and broken == []
