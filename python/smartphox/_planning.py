"""Planning a study, and listing its files."""
import csv
import os
from typing import Any

from . import _native
from ._calling import Host, Path
from ._help import takes_options_of
from ._result import Page


class Plan(Page):
    """The keys of plan.json, such as `subjects_needed`, and each subject's times."""

    @property
    def schedule(self) -> list[dict[str, Any]]:
        """The rows of schedule.csv, each with its `subject`, `start_s` and `step`."""
        return [{**row, "start_s": int(row["start_s"])} for row in csv.DictReader(self._parts["schedule"].splitlines())]


@takes_options_of("plan")
def plan(output: Path | None = None, **options: Any) -> Plan:
    """Sizes a study and draws its schedules, as smartphox-plan does. They are written only if `output` is given."""
    return Plan(_native.plan(Host({**options, "output": output})))


@takes_options_of("align")
def draft_study(folder: Path, output: Path | None = None, **options: Any) -> str:
    """Pairs a folder's recordings and logs, as smartphox-align --draft-study does, and returns the sheet as CSV."""
    return _native.draft_study(Host({**options, "output": output}), os.fsencode(folder))
