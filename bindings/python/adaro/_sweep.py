"""Solves one problem for each of several budgets."""

import math
from collections.abc import Iterable
from concurrent.futures import Executor, Future
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import _plots
from ._api import solve_staged
from ._errors import InputError, UncertaintySetError
from ._page import Page
from ._problem import staged_of, warn
from ._result import Result
from ._settings import DEFAULT_GAP, Settings, as_count, as_number
from ._staged import Staged
from ._text import kind_of, number, percentage, quoted

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Point = tuple[float, Result]


@dataclass(frozen=True, repr=False)
class Sweep:
    """The results of `sweep`, with the budget of each, in the order given."""

    budgets: list[float]
    results: list[Result]

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the proved worst case against the budget, with the bounds if a run was cut short. Needs Matplotlib."""
        return _plots.cost_curve(list(zip(self.budgets, self.results, strict=True)), ax)

    def __repr__(self) -> str:
        return self._page().text()

    def _repr_html_(self) -> str:
        return self._page().html()

    def _page(self) -> Page:
        rows = [
            (number(budget), result.status, number(result.objective), number(result.bound), percentage(result.gap))
            for budget, result in zip(self.budgets, self.results, strict=True)
        ]
        page = Page()
        page.add("", [("Budget", "Status", "Objective", "Bound", "Gap"), *rows])
        return page


def sweep(
    model: Any,
    constraint: Any,
    budgets: Iterable[float],
    *,
    recourse: Any = None,
    uncertain: Any = None,
    set_rows: Any = None,
    method: str = "auto",
    gap: float = DEFAULT_GAP,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    threads: int = 0,
    progress: bool | None = None,
    executor: Executor | None = None,
    chunksize: int = 1,
) -> Sweep:
    """Solves the model with each of `budgets` as the right-hand side of `constraint`.

    `constraint` is the tool's own, a container of several, or a pattern of names. Its right-hand side is the number
    left once the variables are on the left and the constants on the right; of a range, it is the upper end.

    Each solve starts from the one before. An `executor` gets tasks of `chunksize` consecutive budgets, and the same
    holds within each task. Ctrl-C returns the results that are in by then. The other arguments are as for `solve`,
    and apply to each budget.
    """
    settings, chunksize = (
        Settings(method, gap, time_limit, threads, memory_limit),
        as_count(chunksize, "`chunksize`", 1),
    )
    if not isinstance(budgets, Iterable):
        raise InputError(f"`budgets` must list numbers, but is {kind_of(budgets)}")
    sides = [as_number(budget, "a budget") for budget in budgets]
    if not all(map(math.isfinite, sides)):
        raise InputError("a budget must be finite")
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"`executor` must be a concurrent.futures.Executor, not {kind_of(executor)}")
    staged = staged_of(model, recourse, uncertain, set_rows)
    rows = list(staged.rows.select(constraint, "budget"))
    if not rows:
        raise InputError("`constraint` holds no constraint")
    doubts = _doubts(staged, rows)
    for doubt in doubts:
        warn(doubt)
    if executor is None:
        points = _solve_in_turn(staged, rows, sides, settings, progress)
    else:
        chunks = [sides[first : first + chunksize] for first in range(0, len(sides), chunksize)]
        points = _gather([executor.submit(_solve_in_turn, staged, rows, chunk, settings, False) for chunk in chunks])
    for _, result in points:
        # One from another process has lost the model's own objects.
        result._columns = staged.columns
        result.warnings += doubts
    return Sweep([budget for budget, _ in points], [result for _, result in points])


def _doubts(staged: Staged, rows: list[int]) -> list[str]:
    """Pyomo stores `a >= b` as `b <= a`, so with variables on both sides, nothing shows which was the right one."""
    form = staged.form
    row = next((row for row in rows if row in form.turned_rows), None)
    if row is None:
        return []
    if form.row_lower[row] == form.row_upper[row]:
        reading = "`a - b == budget` for either of `a == b` and `b == a`"
    else:
        reading = "`a - b <= budget` for both `a <= b` and `b >= a`"
    doubt = (
        f"{quoted(form.row_names[row])} has variables on both sides, and Pyomo does not keep which was the right one, "
        f"so the sweep may run backwards: it takes {reading}; write the constraint with a number alone on one side"
    )
    return [doubt]


def _solve_in_turn(
    staged: Staged, rows: list[int], budgets: list[float], settings: Settings, progress: bool | None
) -> list[Point]:
    points: list[Point] = []
    result = None
    for budget in budgets:
        try:
            result = solve_staged(staged.with_side(rows, budget), settings, result, progress)
        except UncertaintySetError as error:
            raise UncertaintySetError(f"with a budget of {number(budget)}, {error}", error.name) from None
        except KeyboardInterrupt:
            break
        points.append((budget, result))
        if result.stop == "interrupted":
            break
    return points


def _gather(tasks: list[Future[list[Point]]]) -> list[Point]:
    try:
        return [point for task in tasks for point in task.result()]
    except KeyboardInterrupt:
        finished = [task for task in tasks if task.done() and not task.cancelled() and task.exception() is None]
        return [point for task in finished for point in task.result()]
    finally:
        for task in tasks:
            task.cancel()
