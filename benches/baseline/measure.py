"""Times `adaro solve` on generated instances: beside the baseline, as size grows, or on one thread and two.

Run it through benches/baseline/run, which installs what it needs. adaro's time is that of its whole process.
"""

import argparse
import json
import math
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import ccg

GAP = 1e-4
TIGHT = "--budget 3 --swing 0.12 --ramp-factor 0.4 --line-limit 110"
# The big-M of the baseline for each family. A smaller one makes it faster, and soon wrong.
BIG_M = {"location": 10.0, "lot-sizing": 40.0, "unit-commitment": 1000.0}
# Each instance is the arguments of `adaro generate`.
GROUPS = {
    "location, 10": [f"location --seed {seed}" for seed in range(10)],
    "lot-sizing, 5": [f"lot-sizing --seed {seed}" for seed in range(10)],
    "unit commitment": [
        f"unit-commitment --size {hours} {kind}" for hours in (6, 12, 24) for kind in ("", "--budget 3")
    ],
    "larger": [
        f"unit-commitment --size 6 {TIGHT}",
        *(f"location --size {size}" for size in (20, 30)),
        *(f"lot-sizing --size {size}" for size in (10, 15, 20)),
    ],
}
GROWTH = {
    "location": [10, 15, 20, 25, 30, 35, 40, 50],
    "lot-sizing": [5, 10, 15, 20, 25, 30, 35, 40],
    "unit-commitment": [6, 12, 24, 48, 96, 168],
    "unit-commitment --budget 3": [6, 12, 24, 48, 96, 168],
    f"unit-commitment {TIGHT}": [6, 12, 24, 48, 96, 168],
}


@dataclass
class Timing:
    seconds: float
    status: str
    objective: float | None
    gap: float | None


@dataclass
class Bench:
    binary: Path
    folder: Path
    time_limit: float

    def generate(self, instance: str) -> Path:
        path = self.folder / "model.lp"
        subprocess.run([self.binary, "generate", *instance.split(), "--output", path], check=True, capture_output=True)
        return path

    def solve(self, path: Path, threads: int = 1) -> Timing:
        options = ["--json", "--quiet", "--threads", str(threads), "--time-limit", str(self.time_limit)]
        start = time.perf_counter()
        done = subprocess.run([self.binary, "solve", path, *options], capture_output=True, check=False)
        seconds, result = time.perf_counter() - start, json.loads(done.stdout)
        return Timing(seconds, result["status"], result["objective"], result["gap"])

    def ratio(self, instance: str) -> float:
        """The baseline's time over adaro's. Running out of time counts as the limit for either."""
        path = self.generate(instance)
        ours, model, start = self.solve(path), ccg.Model(path), time.perf_counter()
        optimum = ccg.solve(model, BIG_M[instance.split()[0]], GAP, self.time_limit)
        seconds = time.perf_counter() - start
        note = "" if optimum is not None else ", out of time"
        if optimum is not None and not math.isclose(optimum, ours.objective or math.nan, rel_tol=2.1 * GAP):
            note = f", but it reports {optimum:.8g} against {ours.objective}"
        print(f"  {instance}: {ours.status} in {ours.seconds:.4f} s; baseline {seconds:.2f} s{note}", flush=True)
        return seconds / ours.seconds

    def compare(self, groups: list[str]) -> None:
        for group in groups:
            print(f"{group}: {statistics.geometric_mean(map(self.ratio, GROUPS[group])):.0f}x the baseline")

    def growth(self) -> None:
        for family, sizes in GROWTH.items():
            for size in sizes:
                run = self.solve(self.generate(f"{family} --size {size}"))
                gap = "" if run.status == "optimal" or run.gap is None else f", gap {run.gap:.2%}"
                print(f"{family} --size {size}: {run.status} in {run.seconds:.3f} s{gap}", flush=True)
                if run.status not in ("optimal", "infeasible"):
                    break

    def threads(self) -> None:
        path = self.generate("lot-sizing --size 20")
        speed_ups = [self.solve(path, 1).seconds / self.solve(path, 2).seconds for _ in range(5)]
        print(f"two threads are {statistics.median(speed_ups):.2f}x as fast as one")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", nargs="?", default="compare", choices=["compare", "quick", "growth", "threads"])
    parser.add_argument("--binary", type=Path, default=Path("target/release/adaro"))
    parser.add_argument("--time-limit", type=float, default=60)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arguments.binary, Path(folder), arguments.time_limit)
        if arguments.task == "growth":
            bench.growth()
        elif arguments.task == "threads":
            bench.threads()
        else:
            bench.compare(list(GROUPS)[: 2 if arguments.task == "quick" else None])


if __name__ == "__main__":
    main()
