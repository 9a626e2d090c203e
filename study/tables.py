"""The paper's tables, in Markdown."""

from collections.abc import Iterable, Sequence
from statistics import mean, stdev

from experiments import GAP, Run, select

TITLES = {"location": "Location-transportation", "lot-sizing": "Lot-sizing", "unit-commitment": "Unit commitment"}
# The methods with an exact oracle of their own, whose calls are the outer iterations.
VERIFYING = ("auto", "ddbd", "ccg-alpha")
NOTHING = "-"
VERDICTS = {"optimal": "yes", "feasible": "yes", "infeasible": "no", None: "no plan"}


def number(value: float) -> str:
    """Three figures, with no exponent."""
    return f"{value:.0f}" if abs(value) >= 100 else f"{float(f'{value:.3g}'):f}".rstrip("0").rstrip(".")


def markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in (header, ["---"] * len(header), *rows))


def share(flags: list[bool]) -> str:
    return f"{mean(flags):.0%}"


def spread(values: list[float]) -> str:
    """The mean, and the standard deviation in brackets."""
    if len(values) < 2:
        return number(values[0]) if values else NOTHING
    return f"{number(mean(values))} ({number(stdev(values))})"


def open_gap(runs: list[Run]) -> str:
    gaps = [run.result["gap"] for run in runs if not run.terminated and run.result["gap"] is not None]
    return f"{mean(gaps):.2%}" if gaps else NOTHING


EFFORT_HEADER = ("Find (s)", "Verify (s)", "Inner", "Outer")


def effort(runs: list[Run]) -> list[str]:
    """Time and iterations, averaged over `runs`, which all have one method."""
    if not runs:
        return [NOTHING] * len(EFFORT_HEADER)
    verifies = runs[0].method in VERIFYING
    return [
        spread([run.seconds - run.result["verify_seconds"] for run in runs]),
        spread([run.result["verify_seconds"] for run in runs]) if verifies else NOTHING,
        number(mean(run.result["iterations"] for run in runs)),
        number(mean(run.result["verifications"] for run in runs)) if verifies else NOTHING,
    ]


def family_table(runs: list[Run], family: str, methods: list[str]) -> str:
    rows = []
    for method in methods:
        own = select(runs, family, method)
        feasible, refuted = share([run.feasible for run in own]), share([run.verdict == "infeasible" for run in own])
        ended = [run for run in own if run.terminated]
        terminated = share([run.terminated for run in own])
        rows.append([f"`{method}`", feasible, refuted, terminated, open_gap(own), *effort(ended)])
    first = select(runs, family, methods[0])
    caption = f"Seeds 0 to {len(first) - 1}, gap {GAP:g}, time limit {first[0].instance.time_limit:g} s."
    header = ["Method", "Feasible", "Infeasible", "Terminated", "Gap left", *EFFORT_HEADER]
    return f"### {TITLES[family]}\n\n{caption}\n\n{markdown(header, rows)}"


def unit_commitment_table(runs: list[Run]) -> str:
    rows = [
        [
            str(run.instance.value),
            f"`{run.method}`",
            run.result["status"] + ("" if run.terminated else f" ({run.result['stop']})"),
            VERDICTS.get(run.verdict, "undecided"),
            *(NOTHING if run.result[key] is None else f"{run.result[key]:,.1f}" for key in ("bound", "objective")),
            *effort([run]),
        ]
        for run in runs
    ]
    header = ["Hours", "Method", "Status", "Feasible", "Bound", "Objective", *EFFORT_HEADER]
    caption = f"Gap {GAP:g}, time limit {runs[0].instance.time_limit:g} s."
    return f"### {TITLES['unit-commitment']}\n\n{caption}\n\n{markdown(header, rows)}"
