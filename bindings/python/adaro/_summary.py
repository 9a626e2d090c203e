"""What people read of a result."""

from typing import Any

from ._document import kind
from ._page import Page
from ._text import counted, number, percentage

# A longer list is cut; the result's attributes have all of it.
MAX_LISTED = 30
MAX_SCENARIOS_LISTED = 10
# A smaller value is rounding noise, and is listed with the zeros.
NEGLIGIBLE = 1e-11

MEANINGS = {
    ("solve", "optimal"): "the plan holds in every scenario, and none is better by more than the gap",
    ("solve", "infeasible"): "no plan holds in every scenario",
    ("solve", "unbounded"): "plans that hold in every scenario improve without limit",
    ("solve", "feasible"): "the plan holds in every scenario, but a better one may exist",
    ("solve", "unverified"): "the plan is NOT proved to hold in every scenario",
    ("solve", "no_solution"): "no plan was found, though one may exist",
    ("check", "optimal"): "the plan holds in every scenario, and the objective is its worst case",
    ("check", "infeasible"): "the plan does not hold",
    ("check", "unbounded"): "the plan holds in every scenario, and the recourse improves without limit",
    ("check", "feasible"): "the plan holds in every scenario, but its worst case is not yet exact",
    ("check", "unverified"): "the plan is NOT proved to hold in every scenario",
    ("respond", "optimal"): "this is the best recourse for the plan and the scenario",
    ("respond", "infeasible"): "the plan does not hold in this scenario",
    ("respond", "unbounded"): "the recourse improves without limit",
    ("respond", "no_solution"): "no recourse was found, though one may exist",
}
STOPS = {
    "time_limit": "at the time limit",
    "memory_limit": "at the memory limit",
    "interrupted": "by an interrupt",
    "method_limit": "because the method can prove no more",
    "numerical": "by numerical trouble; rescaling the model may help",
}
NOT_ATTAINED = "this model's worst case may only be approached, with no scenario that attains it"


def page(result: dict[str, Any], attains_worst_case: bool) -> Page:
    call, is_infeasible = kind(result), result["status"] == "infeasible"
    page = Page()
    page.add("", _fields(result, attains_worst_case))
    if call == "solve":
        _add_values(page, "First stage", result.get("first_stage"))
    _add_values(page, "Scenario that breaks it" if is_infeasible else "Worst case", result.get("worst_case"))
    _add_values(page, "Recourse" if call == "respond" else "Recourse in the worst case", result.get("recourse"))
    if is_infeasible:
        scenarios = result.get("scenarios") or []
        for position, scenario in enumerate(scenarios[:MAX_SCENARIOS_LISTED], 1):
            title = f"Scenario {position} of {len(scenarios)} that no plan can serve together"
            _add_values(page, title if len(scenarios) > 1 else "Scenario that no plan can serve", scenario)
    conflict = result.get("conflict") or {}
    _add_list(page, "Rows in conflict", [[name] for name in conflict.get("rows", [])])
    _add_list(page, "Columns whose bounds or integrality take part", [[name] for name in conflict.get("columns", [])])
    _add_list(page, "Warnings", [[warning] for warning in result["warnings"]])
    return page


def _fields(result: dict[str, Any], attains_worst_case: bool) -> list[tuple[str, str]]:
    status, stop = result["status"], result["stop"]
    meaning = MEANINGS.get((kind(result), status))
    fields = [("Status", f"{status}: {meaning}" if meaning else status)]
    if stop != "converged":
        fields.append(("Stopped", STOPS.get(stop, stop)))
    if stop == "method_limit" and not attains_worst_case:
        fields.append(("Note", NOT_ATTAINED))
    if result.get("suspect"):
        fields.append(("Suspect", result["suspect"]["message"]))
    for label, key, spelt in (
        ("Objective", "objective", number),
        ("Bound", "bound", number),
        ("Gap", "gap", percentage),
        ("Worst cost", "worst_cost", number),
    ):
        if result.get(key) is not None:
            fields.append((label, spelt(result[key])))
    rounds = f", {counted(result['iterations'], 'round')}" if result.get("iterations") else ""
    return [*fields, ("Time", f"{result['seconds']:.3g} s{rounds}")]


def _add_values(page: Page, title: str, values: dict[str, float] | None) -> None:
    """Lists every value if all fit, and otherwise those that are not zero."""
    if not values:
        return
    cleaned = ((name, 0.0 if abs(value) < NEGLIGIBLE else value) for name, value in values.items())
    rows = [[name, number(value)] for name, value in cleaned if value or len(values) <= MAX_LISTED]
    zeros = len(values) - len(rows)
    page.add(f"{title} ({counted(zeros, 'zero')} not shown)" if zeros else title, _cut(rows))


def _add_list(page: Page, title: str, rows: list[list[str]]) -> None:
    if rows:
        page.add(title, _cut(rows))


def _cut(rows: list[list[str]]) -> list[list[str]]:
    if len(rows) <= MAX_LISTED:
        return rows
    return [*rows[:MAX_LISTED], [f"... and {len(rows) - MAX_LISTED} more", ""][: len(rows[0])]]
