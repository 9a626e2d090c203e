"""Replays the hot-path benchmark on adaro, HiGHS and microlp, checks that they agree, and prints the ratios.

    python benches/peers/compare.py        (needs highspy and cargo)

adaro's time includes its edits. The peers' times are those inside their solving calls alone, with the quicker of two
settings: the dual or primal simplex for HiGHS, and warm or cold solves for microlp.
"""

import json
import math
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import highspy
import numpy as np

REPEATS = 3
DUAL_SIMPLEX, PRIMAL_SIMPLEX = 1, 4
WANTED_OVER_HIGHS = 5.0
WANTED_OVER_MICROLP = 1.0


@dataclass
class Replay:
    """The time of a whole sequence, and the objective of each solve; None if it was infeasible."""

    seconds: float
    objectives: list[float | None]

    def agrees_with(self, other: "Replay") -> bool:
        return all(
            a == b if a is None or b is None else math.isclose(a, b, rel_tol=1e-6, abs_tol=1e-6)
            for a, b in zip(self.objectives, other.objectives, strict=True)
        )


def bounds(lower: float | None, upper: float | None) -> tuple[float, float]:
    return -math.inf if lower is None else lower, math.inf if upper is None else upper


class HighsReplay:
    """Applies steps to HiGHS, and records its solves."""

    def __init__(self, strategy: int) -> None:
        self.replay = Replay(0.0, [])
        self.highs = highspy.Highs()  # type: ignore[no-untyped-call]
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("threads", 1)
        self.highs.setOptionValue("presolve", "off")
        self.highs.setOptionValue("solver", "simplex")
        self.highs.setOptionValue("simplex_strategy", strategy)

    def apply(self, step: list[Any]) -> None:
        match step:
            case ["row_bounds", row, lower, upper]:
                self.highs.changeRowBounds(row, *bounds(lower, upper))
            case ["column_bounds", column, lower, upper]:
                self.highs.changeColBounds(column, *bounds(lower, upper))
            case ["cost", column, cost]:
                self.highs.changeColCost(column, cost)
            case ["add_column", cost, lower, upper, entries]:
                held, factors = np.array([row for row, _ in entries], np.int32), [value for _, value in entries]
                self.highs.addCol(cost, *bounds(lower, upper), len(entries), held, factors)
            case ["add_rows", rows]:
                for lower, upper, entries in rows:
                    indices, values = zip(*entries, strict=True)
                    self.highs.addRow(*bounds(lower, upper), len(entries), np.array(indices, np.int32), list(values))
            case ["load", columns, rows]:
                for column in columns:
                    self.apply(["add_column", *column, []])
                self.apply(["add_rows", rows])
            case _:
                self.solve()

    def solve(self) -> None:
        start = time.perf_counter()
        self.highs.run()
        self.replay.seconds += time.perf_counter() - start
        is_optimal = self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        self.replay.objectives.append(self.highs.getObjectiveValue() if is_optimal else None)


def replay_on_highs(workload: dict[str, Any], strategy: int) -> Replay:
    highs = HighsReplay(strategy)
    highs.apply(workload["start"])
    highs.solve()
    highs.replay = Replay(0.0, [])
    for step in workload["steps"]:
        highs.apply(step)
    return highs.replay


def compare(workload: dict[str, Any]) -> bool:
    """Prints the workload's line of the table, and tells whether it met the targets."""
    ours = Replay(**workload["adaro"])
    tries = [replay_on_highs(workload, strategy) for strategy in (DUAL_SIMPLEX, PRIMAL_SIMPLEX) * REPEATS]
    highs = min(tries, key=lambda replay: replay.seconds)
    microlp = Replay(**workload["microlp"]) if workload["microlp"] else None
    each = 1e6 / len(ours.objectives)
    cells, faults = [workload["name"], f"{ours.seconds * each:.2f}"], []
    for name, peer, wanted in ("HiGHS", highs, WANTED_OVER_HIGHS), ("microlp", microlp, WANTED_OVER_MICROLP):
        if peer is None:
            cells += ["failed", ""]
            continue
        cells += [f"{peer.seconds * each:.1f}", f"{peer.seconds / ours.seconds:.1f}x"]
        if not ours.agrees_with(peer):
            faults.append(f"objectives differ from {name}'s")
        if peer.seconds < wanted * ours.seconds:
            faults.append(f"under {wanted:g}x {name}")
    print("|", " | ".join([*cells, "; ".join(faults) or "ok"]), "|", flush=True)
    return not faults


def main() -> int:
    manifest = Path(__file__).with_name("Cargo.toml")
    command = ["cargo", "run", "--quiet", "--release", "--manifest-path", str(manifest)]
    lines = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines()
    print("| Microseconds a solve | adaro | HiGHS | ratio | microlp | ratio | check |")
    print("| --- | ---: | ---: | ---: | ---: | ---: | --- |")
    passed = [compare(json.loads(line)) for line in lines]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
