#!/usr/bin/env python3
"""Repeats the experiments of Bertsimas and Shtern's paper with the adaro command.

It builds adaro and installs matplotlib under target/ if it must. Every result is kept, so a run that is stopped goes
on where it was; delete the output folder to start afresh.
"""

import argparse
import importlib.util
import os
import subprocess
import sys
import venv
from dataclasses import dataclass, fields, replace
from pathlib import Path

from experiments import METHODS, Instance, Laboratory, Run, StudyError, select
from tables import TITLES, family_table, unit_commitment_table

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / "target" / "study-environment"
# The results are what follows this heading in docs/study.md.
HEADING = "## Our results\n"
SMALL_FAMILIES = ("location", "lot-sizing")


@dataclass(frozen=True)
class Size:
    """How much to run. The defaults are the paper's."""

    count: int = 100
    hours: tuple[int, ...] = (6, 12, 24)
    time_limit: float = 1000
    unit_commitment_limit: float = 1000
    check_limit: float = 60

    def instances(self) -> list[Instance]:
        small = [Instance(name, "seed", seed, self.time_limit) for name in SMALL_FAMILIES for seed in range(self.count)]
        return small + [Instance("unit-commitment", "hours", hours, self.unit_commitment_limit) for hours in self.hours]


# Were every solve to reach its limit, they would add up to 217 seconds. A check takes a fraction of a second.
QUICK = Size(count=8, time_limit=1, unit_commitment_limit=5, check_limit=2)


def positive(text: str) -> float:
    if not 0 < float(text) < float("inf"):
        raise argparse.ArgumentTypeError(f"{text} is not a positive number")
    return float(text)


def parse_arguments() -> argparse.Namespace:
    cli = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    cli.add_argument("--quick", action="store_true", help="few instances and short limits: under five minutes")
    cli.add_argument("--count", type=int, help="instances of each small family (default 100)")
    cli.add_argument("--hours", type=int, nargs="*", help="unit commitment horizons (default 6 12 24)")
    cli.add_argument("--time-limit", type=positive, help="seconds for a run on a small family (default 1000)")
    cli.add_argument("--unit-commitment-limit", type=positive, help="seconds for a run on that family (default 1000)")
    cli.add_argument("--check-limit", type=positive, help="seconds to check a plan (default 60)")
    cli.add_argument("--methods", nargs="+", choices=METHODS, default=list(METHODS), help="default: all")
    cli.add_argument("--jobs", type=int, default=1, help="runs at a time, each on one thread (default 1)")
    cli.add_argument("--binary", type=Path, help="the adaro command (default: build it)")
    cli.add_argument("--output", type=Path, default=ROOT / "target" / "study", help="default: target/study")
    cli.add_argument("--publish", action="store_true", help="also put the tables and figures in docs/study.md")
    arguments = cli.parse_args()
    if arguments.jobs < 1 or (arguments.count or 0) < 0:
        cli.error("--jobs must be at least 1, and --count at least 0")
    return arguments


def ensure_matplotlib() -> None:
    """Starts this script again in an environment that has matplotlib, unless this one has."""
    if importlib.util.find_spec("matplotlib"):
        return
    python = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin") / "python"
    if not python.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    requirements = ROOT / "study" / "requirements.txt"
    subprocess.run(
        [python, "-m", "pip", "install", "-q", "--disable-pip-version-check", "-r", requirements], check=True
    )
    os.execv(python, [str(python), *sys.argv])


def build() -> Path:
    target = ROOT / "target"
    subprocess.run(["cargo", "build", "--release", "--target-dir", target], cwd=ROOT, check=True)
    return target / "release" / "adaro"


def write_report(runs: list[Run], methods: list[str], page: Path, preface: str, figure_folder: str) -> str:
    """Writes `preface`, then the results, to `page`, with the figures in a folder beside it. Returns the tables."""
    from figures import draw_gaps, draw_termination

    (page.parent / figure_folder).mkdir(parents=True, exist_ok=True)
    parts = []
    for family in (family for family in SMALL_FAMILIES if select(runs, family, methods[0])):
        parts.append(family_table(runs, family, methods))
        for kind, draw in (("termination", draw_termination), ("gaps", draw_gaps)):
            figure = f"{figure_folder}/{family}-{kind}.png"
            draw(runs, family, methods, page.parent / figure)
            parts.append(f"![{TITLES[family]}: {kind}]({figure})\n")
    if large := [run for run in runs if run.instance.family not in SMALL_FAMILIES]:
        parts.append(unit_commitment_table(large))
    page.write_text("\n".join([preface + HEADING, *parts]))
    return "\n".join(part for part in parts if not part.startswith("!"))


def main() -> None:
    arguments = parse_arguments()
    ensure_matplotlib()
    chosen = {field.name: value for field in fields(Size) if (value := getattr(arguments, field.name)) is not None}
    size = replace(QUICK if arguments.quick else Size(), **chosen)
    binary = arguments.binary.resolve() if arguments.binary else build()
    methods = [method for method in METHODS if method in arguments.methods]
    laboratory = Laboratory(binary, arguments.output, size.check_limit)
    runs = laboratory.run_all(list(dict.fromkeys(size.instances())), methods, arguments.jobs)

    report = arguments.output / "report.md"
    print(write_report(runs, methods, report, "", "figures"))
    print(f"The tables and figures are in {report}", file=sys.stderr)
    if arguments.publish:
        page = ROOT / "docs" / "study.md"
        write_report(runs, methods, page, page.read_text().partition(HEADING)[0], "study")


if __name__ == "__main__":
    try:
        main()
    except (StudyError, OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        sys.exit("Stopped. Run the same command to go on.")
