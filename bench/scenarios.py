"""The RMSE of each SpO2 method in each scenario of the simulator. scripts/scenarios runs it."""
import argparse
import json
import statistics
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

COLUMNS = {name: ["--scenario", name] for name in ("patches", "spread", "zones", "common")} | {"add-on": ["--add-on"]}
METHODS = (
    "mean,full-frame,central,max-ac,meta-roi,meta-roi:linear-ransac,meta-roi:rational,meta-roi:rational-ransac,"
    "weighted-cells,scully,pho2,multichannel,auto"
)


class Score(NamedTuple):
    rmse: float
    coverage: float


def run(name: str, *arguments: object) -> None:
    done = subprocess.run([f"smartphox-{name}", *map(str, arguments)], capture_output=True, text=True)
    if done.returncode != 0:
        raise SystemExit(done.stderr.strip())


def evaluate(study: Path, methods: str, *options: str) -> dict[str, Score]:
    run("eval", study, "-o", study / "report", "--no-vitals", "--method", methods, *options)
    report = json.loads((study / "report" / "report.json").read_text())
    return {f"`{name}`": Score(method["rmse"], method["coverage"]) for name, method in report["methods"].items()}


def score(column: str, seed: int, grid: str | None, methods: str, keep: Path | None) -> dict[str, Score]:
    with tempfile.TemporaryDirectory() as scratch:
        study = (keep or Path(scratch)) / "-".join(filter(None, [column, str(seed), grid]))
        if not (study / "study.csv").exists():
            source = ["--traces-only", "--grid", grid] if grid else []
            run("simulate", "-o", study, "--seed", seed, *COLUMNS[column], *source)
        rows = evaluate(study, methods)
        if "`meta-roi`" in rows:
            large = evaluate(study, "meta-roi", "--least-share", "0.25")
            rows["`meta-roi --least-share 0.25`"] = large["`meta-roi`"]
    if {"`weighted-cells`", "`full-frame`"} <= rows.keys():
        ours, plain = rows["`weighted-cells`"], rows["`full-frame`"]
        rows["`weighted-cells` over `full-frame`"] = Score(ours.rmse / plain.rmse, ours.coverage)
    return rows


def summary(scores: list[Score]) -> str:
    rmse = [one.rmse for one in scores]
    least = min(one.coverage for one in scores)
    coverage = f", coverage from {100 * least:.0f} %" if least < 0.95 else ""
    return f"{statistics.mean(rmse):.2f} ({min(rmse):.2f}-{max(rmse):.2f}){coverage}"


def main() -> None:
    parser = argparse.ArgumentParser("scripts/scenarios", description=__doc__)
    parser.add_argument("--seeds", type=int, nargs="+", default=[1, 2, 3, 4, 5], help="default: 1 to 5")
    parser.add_argument("--method", default=METHODS, help="as for smartphox-eval")
    parser.add_argument("--grid", help="simulate traces of this many cells, such as 13x13, and no videos")
    parser.add_argument("--videos", action="store_true", help="simulate H.264 videos, which is the default")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the studies here, and reuse those that are")
    options = parser.parse_args()
    grid = None if options.videos else options.grid
    columns = [
        [score(column, seed, grid, options.method, options.keep) for seed in options.seeds] for column in COLUMNS
    ]
    source = f"traces of {grid} cells" if grid else "videos"
    print(f"RMSE in % SpO2 from {source}, mean and range over seeds {', '.join(map(str, options.seeds))}.")
    print("The studies are synthetic, so this is no evidence of accuracy.\n")
    print(f"| Method (synthetic) | {' | '.join(COLUMNS)} |\n|---|{'---|' * len(COLUMNS)}")
    for row in columns[0][0]:
        print(f"| {row} | {' | '.join(summary([study[row] for study in column]) for column in columns)} |")


if __name__ == "__main__":
    main()
