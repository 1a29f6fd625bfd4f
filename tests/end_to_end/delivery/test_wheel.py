"""The steps of docs/install.md for conda, as they are written, in an environment that is merely activated."""
import os
import re
import sys

import pytest

from toolkit import BIN, COMMANDS, ROOT, shell

pytest.importorskip("scikit_build_core", reason="these need the conda environment")
pytestmark = [
    pytest.mark.native,
    pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this copy is no git repository"),
]

STEPS = (ROOT / "docs" / "install.md").read_text()
MAIN_JOB = """
smartphox-simulate -o s --subjects 3 --seconds 20 --size 96x54
smartphox-calibrate s -o model.json
smartphox-eval s -o r --method all --epochs 1
python -c "import smartphox; print(smartphox.__file__, smartphox.evaluate('s').study['subjects'])"
"""


def activated(*first, **more):
    """None of the variables that the project's scripts set."""
    path = ":".join(map(str, [*first, f"{sys.prefix}/bin", "/usr/bin", "/bin"]))
    return {"PATH": path, "CONDA_PREFIX": sys.prefix, "HOME": os.environ.get("HOME", "/"), **more}


def expect_main_job(folder, environment):
    location, subjects = shell("bash", "-ec", MAIN_JOB, cwd=folder, env=environment).stdout.split()[-2:]
    assert location.startswith(str(folder)) and subjects == "3" and (folder / "r" / "report.html").exists()


def test_pip_gives_the_module_and_the_commands(tmp_path):
    shell("git", "clone", "--quiet", ROOT, tmp_path / "source")
    # The environment itself stays as it is, and an unoptimised build is quicker.
    shell(sys.executable, "-m", "venv", "--system-site-packages", tmp_path / "venv")
    environment = activated(tmp_path / "venv" / "bin", PIP_NO_INDEX="1", SKBUILD_CMAKE_BUILD_TYPE="None")
    (step,) = re.findall(r"^pip install .*", STEPS, re.MULTILINE)
    shell("bash", "-ec", step, cwd=tmp_path / "source", env=environment)
    (tmp_path / "source").rename(tmp_path / "gone")
    for name in COMMANDS:
        assert name in shell(tmp_path / "venv" / "bin" / f"smartphox-{name}", "--version", env=environment).stdout
    expect_main_job(tmp_path, environment)


def test_cmake_installs_into_the_environment(tmp_path):
    steps = (
        STEPS.split("conda activate smartphox\n")[1]
        .split("```")[0]
        .replace("--install build", f"--install {BIN.parent}")
    )
    shell("bash", "-ec", steps, cwd=ROOT, env=activated(SMARTPHOX_BUILD=str(BIN.parent), DESTDIR=str(tmp_path)))
    prefix = tmp_path / sys.prefix.lstrip("/")
    (site,) = prefix.glob("lib/python*/site-packages")
    expect_main_job(tmp_path, activated(prefix / "bin", PYTHONPATH=str(site), LD_LIBRARY_PATH=f"{sys.prefix}/lib"))


def test_libraries_from_two_places_are_refused(tmp_path):
    (tmp_path / "boost").mkdir()
    mixed = "cmake", "-S", ROOT, "-B", tmp_path / "build", f"-Dsmartphox_boost_INCLUDE_DIR={tmp_path / 'boost'}"
    assert "come from one place" in " ".join(shell(*mixed, env=activated(), status=1).stderr.split())
