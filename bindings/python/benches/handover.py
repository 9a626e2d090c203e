"""Times `adaro.Problem` on gurobipy and SciPy models of growing size. Exits with 1 if a target is missed."""

import sys
import time
from collections.abc import Callable
from typing import Any

import adaro
import gurobipy as gp
import numpy
from scipy import sparse

NONZEROS = (250_000, 500_000, 1_000_000, 2_000_000)
# Entries in a row, and in a column.
SHAPES = ((100, 10), (10, 5), (4, 2))
REPEATS = 3
MAX_SECONDS_PER_MILLION = 3.0
# How much more a nonzero may cost in the largest model than in the smallest.
MAX_GROWTH = 1.5


def matrix(nonzeros: int, per_row: int, per_column: int) -> Any:
    random = numpy.random.default_rng(0)
    height, width = nonzeros // per_row, nonzeros // per_column
    # A row has one entry in each of `per_row` bands of columns.
    band = width // per_row
    columns = random.integers(band, size=(height, per_row)) + band * numpy.arange(per_row)
    entries = (random.uniform(1, 2, nonzeros), columns.ravel(), per_row * numpy.arange(height + 1))
    return sparse.csr_array(entries, shape=(height, width))


def from_gurobipy(rows: Any) -> Callable[[], adaro.Problem]:
    model = gp.Model()
    variables = model.addMVar(rows.shape[1], ub=1, obj=1, name="v")
    model.addMConstr(rows, variables, ">", numpy.ones(rows.shape[0]))
    model.update()
    return lambda: adaro.Problem(model, uncertain=variables[:100], recourse=variables[200:])


def from_scipy(rows: Any) -> Callable[[], adaro.Problem]:
    recourse = range(200, rows.shape[1])
    return lambda: adaro.Problem.from_matrices(1, rows, 1, upper=1, uncertain=range(100), recourse=recourse)


def seconds(hand_over: Callable[[], adaro.Problem]) -> float:
    """The work is on one thread, so processor time is its time on an idle machine."""
    started = time.process_time()
    hand_over()
    return time.process_time() - started


def main() -> int:
    print(f"{'source':<14} {'entries per row':>15}", *(f"{size:>10,}" for size in NONZEROS))
    is_met = True
    for source in (from_gurobipy, from_scipy):
        for per_row, per_column in SHAPES:
            calls = (source(matrix(size, per_row, per_column)) for size in NONZEROS)
            times = [min(seconds(call) for _ in range(REPEATS)) for call in calls]
            print(f"{source.__name__:<14} {per_row:>15}", *(f"{taken:>8.2f} s" for taken in times), flush=True)
            rates = [1e6 * taken / size for taken, size in zip(times, NONZEROS, strict=True)]
            is_met &= max(rates) < MAX_SECONDS_PER_MILLION and rates[-1] < MAX_GROWTH * rates[0]
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
