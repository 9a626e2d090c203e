"""Generates the paper's instances, runs every method on them, and keeps each result in a file of its own."""

import json
import subprocess
import sys
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

METHODS = ("auto", "ddbd", "ccg", "ccg-alpha", "dbc", "amio", "affine")
# The gap at which the paper stops.
GAP = 1e-3
# A plan is checked for feasibility alone, so a loose bound on its cost will do.
CHECK_GAP = 1.0
# Exit codes with a result: a proved answer, and anything less.
RESULT_CODES = (0, 3)


class StudyError(Exception):
    """A command failed. The message is fit to show."""


@dataclass(frozen=True)
class Instance:
    """One model, by the arguments of `adaro generate` that make it."""

    family: str
    option: str
    value: int
    time_limit: float

    @property
    def name(self) -> str:
        return f"{self.family}-{self.option}-{self.value}"


@dataclass(frozen=True)
class Run:
    """What one method did on one instance."""

    instance: Instance
    method: str
    result: dict[str, Any]
    # The status that `adaro check` gave the plan, if there was a plan.
    verdict: str | None

    @property
    def seconds(self) -> float:
        return float(self.result["seconds"])

    @property
    def terminated(self) -> bool:
        """Whether the method met its own test of convergence."""
        return bool(self.result["stop"] == "converged")

    @property
    def feasible(self) -> bool:
        return self.verdict in ("optimal", "feasible")

    def seconds_to_gap(self, gap: float) -> float | None:
        """When the proved bounds first came within `gap` of each other."""
        reached = (entry for entry in self.result["trace"] if entry["gap"] is not None and entry["gap"] <= gap)
        return next((float(entry["seconds"]) for entry in reached), None)


def select(runs: Iterable[Run], family: str, method: str) -> list[Run]:
    return [run for run in runs if (run.instance.family, run.method) == (family, method)]


@dataclass(frozen=True)
class Laboratory:
    """Runs the binary, and stores models and results under `folder`."""

    binary: Path
    folder: Path
    check_limit: float

    def run_all(self, instances: list[Instance], methods: list[str], jobs: int) -> list[Run]:
        """Runs whatever has no stored result yet, `jobs` instances at a time."""
        runs: list[Run] = []
        pool = ThreadPoolExecutor(jobs)
        try:
            for count, batch in enumerate(pool.map(lambda instance: self.run(instance, methods), instances), 1):
                times = ", ".join(f"{run.method} {run.seconds:.2f}" for run in batch)
                print(f"[{count}/{len(instances)}] {batch[0].instance.name}: {times} s", file=sys.stderr)
                runs += batch
        finally:
            pool.shutdown(cancel_futures=True)
        return runs

    def run(self, instance: Instance, methods: list[str]) -> list[Run]:
        folder = self.folder / "runs" / instance.name
        folder.mkdir(parents=True, exist_ok=True)
        model = folder / "model.lp"
        self.call("generate", instance.family, f"--{instance.option}", instance.value, "--output", model)
        return [self.solve(instance, model, method) for method in methods]

    def solve(self, instance: Instance, model: Path, method: str) -> Run:
        stem = f"{method}-{instance.time_limit:g}s"
        result_file, check_file = (
            model.with_name(f"{stem}.json"),
            model.with_name(f"{stem}-check-{self.check_limit:g}s.json"),
        )
        result = self.stored(result_file, GAP, instance.time_limit, "solve", model, "--method", method)
        if result["first_stage"] is None:
            return Run(instance, method, result, None)
        check = self.stored(check_file, CHECK_GAP, self.check_limit, "check", model, "--first-stage", result_file)
        return Run(instance, method, result, check["status"])

    def stored(self, file: Path, gap: float, time_limit: float, *arguments: object) -> dict[str, Any]:
        """The result in `file`. If it is missing, or was cut short by Ctrl-C, the command is run to write it."""
        if not file.exists() or json.loads(file.read_text())["stop"] == "interrupted":
            self.call(*arguments, "--gap", gap, "--time-limit", time_limit, "--threads", 1, "--quiet", "--output", file)
        result: dict[str, Any] = json.loads(file.read_text())
        if result["stop"] == "interrupted":
            raise KeyboardInterrupt
        return result

    def call(self, *arguments: object) -> None:
        command = [str(part) for part in (self.binary, *arguments)]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode not in RESULT_CODES:
            raise StudyError(f"`{' '.join(command)}` ended with code {done.returncode}: {done.stderr.strip()}")
