import os
import shutil
import sys
from pathlib import Path

import pytest

from toolkit import BIN, evaluate, run

sys.path.insert(0, str(BIN.parent / "python"))  # The package of the same build.


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name == "package":
            item.add_marker("native")


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("SMARTPHOX_TEST_DATA")
    if not folder:
        pytest.skip("SMARTPHOX_TEST_DATA is not set, so there is no real data")
    return Path(folder)


@pytest.fixture(scope="session")
def trace_study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("traces")
    run("simulate", "-o", folder, "--traces-only", "--subjects", 4, "--hands", 2, "--seconds", 70)
    return folder


@pytest.fixture(scope="session")
def video_study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("videos")
    run("simulate", "-o", folder, "--subjects", 3, "--seconds", 36, "--size", "160x90")
    return folder


@pytest.fixture
def own_study(trace_study, tmp_path):
    """A copy that a test may change."""
    return Path(shutil.copytree(trace_study, tmp_path / "study"))


@pytest.fixture(scope="session")
def evaluated(trace_study, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    return folder, *evaluate(folder, trace_study, "--personal", "offset,fit")
