"""The three questions: the best plan, the worst case of a plan, and the best recourse."""

from collections.abc import Mapping
from typing import Any

from ._errors import InputError
from ._form import FIRST, UNCERTAIN
from ._problem import staged_of, warn
from ._result import Result
from ._settings import DEFAULT_GAP, Settings
from ._staged import Staged
from ._text import kind_of, quoted
from ._waiting import wait_for

Values = Result | Mapping[Any, float]

OUTSIDE = "the scenario lies outside the uncertainty set, so the plan's worst case does not cover it"


def solve(
    model: Any,
    *,
    recourse: Any = None,
    uncertain: Any = None,
    set_rows: Any = None,
    method: str = "auto",
    gap: float = DEFAULT_GAP,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    threads: int = 0,
    start: Values | None = None,
    progress: bool | None = None,
) -> Result:
    """Finds the plan with the best worst case.

    `model`, `recourse`, `uncertain` and `set_rows` are as for `Problem`; `model` may also be a `Problem`. `time_limit`
    is in seconds, `memory_limit` is in megabytes and counts the whole process, and `threads=0` uses every core. `start`
    is an earlier result or a plan; it changes only the speed. `progress` shows a bar, by default in a terminal or a
    notebook.

    The limits and Ctrl-C all return the best that is proved by then, so read the result's `status`.
    """
    settings = Settings(method, gap, time_limit, threads, memory_limit)
    return solve_staged(staged_of(model, recourse, uncertain, set_rows), settings, start, progress)


def check(
    model: Any,
    plan: Values,
    *,
    recourse: Any = None,
    uncertain: Any = None,
    set_rows: Any = None,
    gap: float = DEFAULT_GAP,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    threads: int = 0,
    progress: bool | None = None,
) -> Result:
    """Finds the worst case of `plan`, or a scenario that breaks it.

    `plan` is a result, or a dict of names and values. The other arguments are as for `solve`.
    """
    settings = Settings("auto", gap, time_limit, threads, memory_limit)
    staged = staged_of(model, recourse, uncertain, set_rows)
    run = staged.native.check(settings, _plan(staged, plan))
    return Result._of_run(wait_for(run, progress), staged)


def respond(
    model: Any,
    plan: Values,
    scenario: Values,
    *,
    recourse: Any = None,
    uncertain: Any = None,
    set_rows: Any = None,
    gap: float = DEFAULT_GAP,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    threads: int = 0,
) -> Result:
    """Finds the best recourse for `plan` once `scenario` is known.

    Each is a dict of names and values, or a result, which gives its plan or its worst case. The other arguments are
    as for `solve`.
    """
    settings = Settings("auto", gap, time_limit, threads, memory_limit)
    staged = staged_of(model, recourse, uncertain, set_rows)
    x, u = _plan(staged, plan), _scenario(staged, scenario)
    run = staged.native.respond(settings, x, u)
    result = Result._of_run(wait_for(run, False), staged, staged.named(FIRST, x) | staged.named(UNCERTAIN, u))
    if not result.in_set and result.stop == "converged":
        result.warnings.append(OUTSIDE)
        warn(OUTSIDE)
    return result


def solve_staged(staged: Staged, settings: Settings, start: Values | None, progress: bool | None) -> Result:
    plan, scenarios = None, []
    if isinstance(start, Result):
        known = [*start.scenarios, start.worst_case]
        scenarios = [staged.vector(UNCERTAIN, scenario, "start") for scenario in known if scenario is not None]
        start = start.first_stage
    if start is not None:
        plan = staged.vector(FIRST, _mapping(start, "start"), "start")
    return Result._of_run(wait_for(staged.native.solve(settings, plan, scenarios), progress), staged)


def _plan(staged: Staged, plan: Values) -> list[float]:
    if isinstance(plan, Result):
        if plan.first_stage is None:
            raise InputError(f"the result holds no plan; its status is {plan.status}")
        plan = plan.first_stage
    return staged.vector(FIRST, _mapping(plan, "plan"), "plan")


def _scenario(staged: Staged, scenario: Values) -> list[float]:
    if isinstance(scenario, Result):
        if scenario.worst_case is None:
            raise InputError(f"the result holds no worst case; its status is {scenario.status}")
        scenario = scenario.worst_case
    form, values = staged.form, staged.vector(UNCERTAIN, _mapping(scenario, "scenario"), "scenario")
    for column, value in zip(form.columns_of(UNCERTAIN), values, strict=True):
        if column in form.folded and value != form.lower[column]:
            name = form.names[column]
            raise InputError(f"the scenario moves {quoted(name)}, which the model fixes; unfix it first", name)
    return values


def _mapping(values: Any, what: str) -> Mapping[Any, float]:
    # A pandas Series is no Mapping, but reads like one.
    if not hasattr(values, "keys") or not hasattr(values, "items"):
        raise InputError(f"the {what} must be a result or a dict of names and values, not {kind_of(values)}")
    mapping: Mapping[Any, float] = values
    return mapping
