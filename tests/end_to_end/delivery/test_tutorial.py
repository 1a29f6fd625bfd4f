"""The commands of docs/tutorial.md, as they are written."""
import json
import os
import re

import pytest

from toolkit import BIN, ROOT, shell


def words(text):
    """The figures depend on the encoder's version, and how the lines are wrapped on the figures."""
    return " ".join(re.sub(r"[-+]?\d+(\.\d+)?", "0", text).split())


@pytest.mark.heavy
def test_the_commands_print_what_the_tutorial_shows(tmp_path):
    blocks = re.findall(r"```(sh|text)\n(.*?)```", (ROOT / "docs" / "tutorial.md").read_text(), re.S)
    environment, printed = {**os.environ, "PATH": f"{BIN}:{os.environ['PATH']}"}, ""
    for kind, text in blocks:
        if kind == "sh":
            printed = shell("bash", "-ec", "exec 2>&1\n" + text, cwd=tmp_path, env=environment).stdout
        else:
            assert [part for part in text.split("...\n") if words(part) not in words(printed)] == [], printed
    first, again = (json.loads((tmp_path / name / "report.json").read_text()) for name in ("report", "again"))
    assert len(blocks) == 13 and again["methods"]["weighted-cells"]["rmse"] == pytest.approx(
        first["methods"]["weighted-cells"]["rmse"]
    )
