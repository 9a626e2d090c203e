"""The peer: column-and-constraint generation on HiGHS, in the fastest form that practitioners write by hand.

The adversary maximises the recourse's dual over the vertices of a budget set, as a MIP with a big-M on the duals. It
is right only if that M is large enough. Columns named y* are recourse, u* uncertain, and all others first-stage.
"""

import math
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import highspy
import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray

Vector = NDArray[np.float64]
Matrix = Any
Range = tuple[Vector, Vector]

INF = math.inf
# The recourse's sides are eased by this, and a plan passes with a shortfall of up to SHORTFALL.
EASING, SHORTFALL = 1e-7, 1e-5


def minimise(
    cost: Vector, matrix: Matrix, sides: Range, bounds: Range, integer: Vector, gap: float, deadline: float
) -> tuple[float, float, Vector]:
    """The optimum of an LP or MIP, a bound on it, and its point. Raises TimeoutError past the deadline."""
    matrix, lp = sp.csc_matrix(matrix), highspy.HighsLp()
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_, (lp.col_lower_, lp.col_upper_), (lp.row_lower_, lp.row_upper_) = cost, bounds, sides
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    if integer.any():
        lp.integrality_ = [highspy.HighsVarType(int(flag)) for flag in integer]
    highs = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("mip_rel_gap", gap)
    highs.setOptionValue("mip_feasibility_tolerance", 1e-8)
    highs.setOptionValue("time_limit", max(deadline - time.perf_counter(), 0.01))
    highs.passModel(lp)
    highs.run()
    status = highs.getModelStatus()
    if status == highspy.HighsModelStatus.kTimeLimit:
        raise TimeoutError
    if status != highspy.HighsModelStatus.kOptimal:
        raise RuntimeError(f"HiGHS ended with {highs.modelStatusToString(status)}")
    value = highs.getObjectiveValue()
    return value, highs.getInfo().mip_dual_bound if integer.any() else value, np.array(highs.getSolution().col_value)


@dataclass
class Stage:
    """The columns of one stage, and the rows that hold only those columns."""

    cost: Vector
    bounds: Range
    integer: Vector
    matrix: Matrix
    sides: Range


class Model:
    """A minimisation whose linking rows are `sides[0] <= A x + B y + C u <= sides[1]`, with no costs on u."""

    def __init__(self, path: Path) -> None:
        highs = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
        highs.setOptionValue("output_flag", False)
        highs.readModel(str(path))
        lp = highs.getLp()
        entries = lp.a_matrix_
        matrix = sp.csc_matrix((entries.value_, entries.index_, entries.start_), (lp.num_row_, lp.num_col_)).tocsr()
        is_y, is_u = (np.array([name.startswith(letter) for name in lp.col_names_]) for letter in "yu")
        is_x = ~is_y & ~is_u
        has_x, has_y, has_u = (abs(matrix) @ columns.astype(float) > 0 for columns in (is_x, is_y, is_u))
        integer = np.array([int(kind) for kind in lp.integrality_] or [0] * lp.num_col_, float)

        def stage(columns: NDArray[np.bool_], rows: NDArray[np.bool_]) -> Stage:
            bounds = np.array(lp.col_lower_)[columns], np.array(lp.col_upper_)[columns]
            sides = np.array(lp.row_lower_)[rows], np.array(lp.row_upper_)[rows]
            return Stage(np.array(lp.col_cost_)[columns], bounds, integer[columns], matrix[rows][:, columns], sides)

        links = has_y | (has_x & has_u)
        self.x, self.u, self.y = stage(is_x, ~links & ~has_u), stage(is_u, ~links & has_u), stage(is_y, links)
        self.a, self.c = matrix[links][:, is_x], matrix[links][:, is_u]

    def master(self, scenarios: list[Vector], gap: float, deadline: float) -> tuple[float, Vector]:
        """A lower bound, and the best x against the scenarios."""
        x, y, count = self.x, self.y, len(scenarios)
        matrix = sp.bmat(
            [
                [x.matrix, sp.csr_matrix((x.matrix.shape[0], 1)), None],
                [sp.vstack([self.a] * count), None, sp.kron(sp.eye(count), y.matrix)],
                [None, np.ones((count, 1)), sp.kron(sp.eye(count), -y.cost[None, :])],
            ]
        )
        lower, upper = (
            np.concatenate([x.sides[end], *(y.sides[end] - self.c @ u for u in scenarios), np.full(count, side)])
            for end, side in enumerate([0, INF])
        )
        low, high = (np.r_[x.bounds[end], free, np.tile(y.bounds[end], count)] for end, free in enumerate([-INF, INF]))
        rest = np.zeros(count * len(y.cost))
        cost, integer = np.r_[x.cost, 1, rest], np.r_[x.integer, 0, rest]
        _, bound, point = minimise(cost, matrix, (lower, upper), (low, high), integer, gap, deadline)
        return bound, point[: len(x.cost)]


class Adversary:
    """Maximises `w * (c - A x - C u)` over duals w and vertices u, with every side and bound as a row `>= c`."""

    def __init__(self, model: Model) -> None:
        y, self.u, size = model.y, model.u, len(model.y.cost)
        lower, upper = (np.r_[y.sides[end], y.bounds[end]] for end in (0, 1))
        identity = sp.eye(len(lower), format="csr")
        pick = sp.vstack([identity[lower > -INF], -identity[upper < INF]])
        self.a, self.c = (pick @ sp.vstack([m, sp.csr_matrix((size, m.shape[1]))]) for m in (model.a, model.c))
        self.b, self.side = pick @ sp.vstack([y.matrix, sp.eye(size)]), np.r_[lower[lower > -INF], -upper[upper < INF]]
        # A vertex is `low + steps @ z` for binary z: each entry is on a bound, or holds what is left of the budget.
        low, high = self.u.bounds
        room = self.u.sides[1] - self.u.matrix @ low
        rest = room[0] / (high - low)[0] % 1 if len(room) == 1 else 0
        self.steps = sp.hstack([sp.diags(high - low)] + [sp.diags(rest * (high - low))] * int(rest > 1e-9), "csr")

    def worst(self, x: Vector, y_cost: Vector, big_m: float, deadline: float) -> tuple[float, Vector]:
        u, steps, low = self.u, self.steps, self.u.bounds[0]
        (size, count), side = steps.shape, self.side - self.a @ x - EASING
        gain = sp.csr_matrix(-(self.c @ steps).T)
        most, least = (big_m * np.ravel(part.sum(1)) for part in (gain.maximum(0), gain.minimum(0)))
        once = sp.vstack([steps != 0, np.arange(count)[None, :] >= size]).astype(float)
        # The columns are w, z, and the product of each z with its gain.
        matrix = sp.bmat(
            [
                [self.b.T, None, None],
                [None, u.matrix @ steps, None],
                [None, once, None],
                [None, -sp.diags(most), sp.eye(count)],
                [-gain, -sp.diags(least), sp.eye(count)],
            ]
        )
        zeros, ones = np.zeros(count), np.ones(count)
        lower = np.r_[y_cost, u.sides[0] - u.matrix @ low, np.full(size + 1 + 2 * count, -INF)]
        upper = np.r_[y_cost, u.sides[1] - u.matrix @ low, np.ones(size + 1), zeros, -least]
        w_limit = np.where(np.ravel(abs(self.c).sum(1)) > 0, big_m, INF)
        bounds = np.r_[0 * side, zeros, least], np.r_[w_limit, ones, most]
        cost, integer = -np.r_[side - self.c @ low, zeros, ones], np.r_[0 * side, ones, zeros]
        value, _, point = minimise(cost, matrix, (lower, upper), bounds, integer, 1e-7, deadline)
        return -value, low + steps @ point[len(side) : len(side) + count].round()


def solve(model: Model, big_m: float, gap: float, time_limit: float) -> float | None:
    """The optimum, or None if the time runs out."""
    deadline, adversary, u = time.perf_counter() + time_limit, Adversary(model), model.u
    upper = INF
    try:
        scenarios = [minimise(-np.ones(len(u.cost)), u.matrix, u.sides, u.bounds, u.integer, 0, deadline)[2]]
        while True:
            lower, x = model.master(scenarios, gap / 10, deadline)
            shortfall, scenario = adversary.worst(x, 0 * model.y.cost, 1, deadline)
            if shortfall <= SHORTFALL:
                cost, scenario = adversary.worst(x, model.y.cost, big_m, deadline)
                upper = min(upper, cost + float(model.x.cost @ x))
            if upper - lower <= gap * max(min(abs(lower), abs(upper)), 1):
                return upper
            scenarios.append(scenario)
    except TimeoutError:
        return None
