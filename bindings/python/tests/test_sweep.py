import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager

import adaro
import depots_gurobipy
import pytest
from dask.distributed import Client, LocalCluster
from pytest import approx

BUDGETS = [0, 1.5, 3, 1]


@pytest.fixture(scope="module")
def costs():
    """From a model that is built and solved afresh for each budget."""

    def cost(side):
        model, _, _, surge, ship, budget = depots_gurobipy.build()
        budget.RHS = side
        return adaro.solve(model, recourse=ship, uncertain=surge).objective

    return approx([cost(side) for side in BUDGETS], rel=2e-4)


@contextmanager
def dask_executor():
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0")
    with cluster, Client(cluster) as client:
        yield client.get_executor()


def test_a_sweep_agrees_with_single_solves(depots, costs):
    curve = adaro.sweep(depots.model, depots.budget, BUDGETS, **depots.stages)
    assert (curve.budgets, [result.objective for result in curve.results]) == (BUDGETS, costs)


@pytest.mark.parametrize("make", [ThreadPoolExecutor, lambda: ProcessPoolExecutor(2), dask_executor])
def test_any_executor(make, costs):
    model, _, stock, surge, ship, budget = depots_gurobipy.build()
    with make() as executor:
        curve = adaro.sweep(model, budget, BUDGETS, recourse=ship, uncertain=surge, executor=executor, chunksize=3)
        with pytest.raises(adaro.UncertaintySetError, match="budget of -1"):
            adaro.sweep(model, budget, [1, -1], recourse=ship, uncertain=surge, executor=executor)
    assert (curve.budgets, [result.objective for result in curve.results]) == (BUDGETS, costs)
    assert curve.results[1].value(stock) == approx({"north": 121, "south": 74})


def test_a_repeated_budget_starts_warm(root):
    cold, warm = adaro.sweep(root / "examples/facilities.lp", "budget", [1.8, 1.8], method="ccg-alpha").results
    assert warm.iterations < cold.iterations


def test_the_plot_marks_infeasible_budgets():
    problem = adaro.Problem.from_matrices([3, 0], [[1, -1], [0, 1]], [0, 0], [9, 1], upper=[2, 9], uncertain=1)
    curve = pickle.loads(pickle.dumps(adaro.sweep(problem, "r1", [2, 3, 1])))
    cost, infeasible = curve.plot().lines
    assert (list(cost.get_xdata()), list(cost.get_ydata()[:2])) == ([1, 2, 3], approx([3, 6]))
    assert list(infeasible.get_xdata()) == [3] and "infeasible" in repr(curve)


@pytest.mark.parametrize(
    ("constraint", "budgets", "message"),
    [
        ("bugdet", [1], "did you mean `budget`"),
        ([], [1], "no constraint"),
        ("budget", 3, "list"),
        ("budget", ["1"], "number"),
    ],
)
def test_bad_arguments(root, constraint, budgets, message):
    with pytest.raises(adaro.InputError, match=message):
        adaro.sweep(root / "examples/facilities.lp", constraint, budgets)
