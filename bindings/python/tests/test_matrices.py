import math

import adaro
import numpy
import pytest
from pytest import approx
from scipy import sparse

# The optimum is 330, with a stock of 90.
STOCKING = {
    "cost": [3, 0, 2],
    "matrix": [[1, -1, 1]],
    "row_lower": 0,
    "lower": [0, 80, 0],
    "upper": [math.inf, 120, 30],
    "uncertain": [1],
    "recourse": [2],
}


def stocking(**changes):
    return adaro.Problem.from_matrices(**STOCKING | changes)


@pytest.mark.parametrize("kind", [list, tuple, numpy.array, sparse.csc_matrix, sparse.coo_array, sparse.lil_array])
def test_any_storage(kind):
    result = adaro.solve(stocking(matrix=kind(STOCKING["matrix"])))
    assert result.objective == approx(330)
    assert result.value(numpy.arange(3)) == approx([90, 120, 30])


def test_repeated_entries_add_up_in_a_copy():
    matrix = sparse.csr_array(([1.0, 0.5, -1, 0.5], [2, 0, 1, 0], [0, 4]), shape=(1, 3))
    assert adaro.solve(stocking(matrix=matrix)).objective == approx(330)
    assert matrix.indices.tolist() == [2, 0, 1, 0]


def test_general_form():
    problem = stocking(
        cost=[-3, 0, -2],
        maximize=True,
        offset=1000,
        matrix=[[1, -1, 1], [0, 1, 0]],
        row_lower=[0, 90],
        row_upper=[0, 110.5],
        integer=[True, False, False],
        products=[(None, 0, 1, -0.01)],
        names=["stock", "demand", "rush"],
        row_names=["serve", "band"],
        recourse="r*",
    )
    result = adaro.solve(problem)
    assert (result.value("stock"), result.objective) == approx((81, 1000 - 243 - 59 - 0.81 * 110.5))
    assert adaro.sweep(problem, 1, [100]).results[0].value(0) == approx(70)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cost": [1, 2]}, "`cost`"),
        ({"cost": [1, math.nan, 2]}, "`v1`"),
        ({"cost": [[1], [2, 3]]}, "`cost`"),
        ({"upper": [None, 1, 1]}, "`upper`"),
        ({"matrix": [[1, math.inf, 1]]}, "`r0`"),
        ({"matrix": [[1j, 1, 1]]}, "`matrix`"),
        ({"matrix": [1, 1, 1]}, "`matrix`"),
        ({"matrix": None}, "`matrix`"),
        ({"matrix": "A"}, "`matrix`"),
        ({"integer": [2, 0, 0]}, "`integer`"),
        ({"names": "xuy"}, "`names`"),
        ({"names": ["x", "u", "\ud800"]}, "name"),
        ({"recourse": [3]}, "no variable 3"),
        ({"recourse": [-1]}, "no variable -1"),
        ({"recourse": numpy.array([False, False, True])}, "bool"),
        ({"products": [(0, 1)]}, "`products`"),
        ({"products": [(1, 0, 1, 1.0)]}, "row of a product"),
        ({"products": [(0, 0, 2, 1.0)]}, "`r0` multiplies"),
    ],
)
def test_bad_data_is_named(changes, message):
    with pytest.raises(adaro.InputError, match=message):
        stocking(**changes)


@pytest.mark.parametrize("layout", ["coo", "csr"])
def test_repeated_small_integers_do_not_overflow(layout):
    values, columns = numpy.array([100, 100, -100, -100, 100, 100], numpy.int8), [0, 0, 1, 1, 2, 2]
    parts = (values, ([0] * 6, columns)) if layout == "coo" else (values, columns, [0, 6])
    matrix = getattr(sparse, f"{layout}_array")(parts)
    assert adaro.solve(stocking(matrix=matrix)).objective == approx(330)
    assert (matrix.dtype, matrix.nnz) == (numpy.int8, 6)


def test_a_stored_zero_shows_that_a_row_may_be_a_limit():
    matrix = sparse.csr_array(([1.0, -1.0, 1.0, 0.0, -1.0], [0, 1, 2, 0, 1], [0, 3, 5]))
    limited = {"matrix": matrix, "row_lower": [0, -100]}
    with pytest.warns(adaro.ModelWarning, match="`r1`.*coefficient of zero"):
        assert adaro.solve(stocking(**limited)).objective == approx(270)
    assert adaro.solve(stocking(**limited, set_rows=[])).status == "infeasible"
    assert adaro.solve(stocking(**limited, set_rows=[1])).objective == approx(270)


def test_huge_numbers_are_infinite_or_warned_of():
    assert adaro.solve(stocking(cost=[-3, 0, 2], upper=[1e20, 120, 30], row_upper=1e30)).status == "unbounded"
    with pytest.warns(adaro.ModelWarning, match="`v0`.*bound 1e18"):
        stocking(upper=[1e18, 120, 30])
