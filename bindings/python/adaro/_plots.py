"""The pictures. Matplotlib is imported only when one is drawn."""

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._result import Result


def bounds(rounds: list[dict[str, Any]], status: str, ax: "Axes | None") -> "Axes":
    ax = ax or _new_axes()
    seconds = [entry["seconds"] for entry in rounds]
    for key, label in (("objective", "proved worst case of the best plan"), ("bound", "bound on the optimum")):
        ax.step(seconds, _with_gaps(entry.get(key) for entry in rounds), where="post", marker=".", label=label)
    ax.set(xlabel="seconds", ylabel="objective", title=status)
    ax.legend()
    return ax


def cost_curve(points: "list[tuple[float, Result]]", ax: "Axes | None") -> "Axes":
    ax = ax or _new_axes()
    points = sorted(points, key=lambda point: point[0])
    budgets = [budget for budget, _ in points]
    ax.plot(budgets, _with_gaps(result.objective for _, result in points), marker="o", label="proved worst case")
    if any(result.status in ("feasible", "unverified", "no_solution") for _, result in points):
        limits = _with_gaps(result.bound for _, result in points)
        ax.plot(budgets, limits, marker=".", linestyle="--", label="bound on the optimum")
    if infeasible := [budget for budget, result in points if result.status == "infeasible"]:
        # These have no cost, so they sit on the top edge.
        edge: dict[str, Any] = {"transform": ax.get_xaxis_transform(), "clip_on": False}
        ax.plot(infeasible, [1] * len(infeasible), "x", color="tab:red", label="infeasible", **edge)
    ax.set(xlabel="budget", ylabel="worst-case objective")
    ax.legend()
    return ax


def _with_gaps(values: Iterable[float | None]) -> list[float]:
    return [math.nan if value is None else value for value in values]


def _new_axes() -> "Axes":
    try:
        from matplotlib import pyplot
    except ImportError as error:
        raise ImportError("plots need Matplotlib: pip install matplotlib") from error
    return pyplot.subplots()[1]
