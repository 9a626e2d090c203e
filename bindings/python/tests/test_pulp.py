import math

import adaro
import pulp
import pytest
from pytest import approx


@pytest.fixture
def stocking():
    """The optimum is 670, with a stock of 90."""
    model = pulp.LpProblem("stocking", pulp.LpMaximize)
    x, u, y = model.add_variable("x", 0), model.add_variable("u", 80, 120), model.add_variable("y", 0, 30)
    model += 1000 - 3 * x - 2 * y
    model += x + y + 5 >= u + 5
    return model, x, u, y


def test_constant_sense_and_fixed_variables(stocking):
    model, x, u, y = stocking
    assert adaro.solve(model, recourse=y, uncertain=u).objective == approx(670)
    x.setInitialValue(100)
    x.fixValue()
    assert adaro.solve(model, recourse=y, uncertain=u).objective == approx(660)


def test_unnamed_rows_have_pulps_names(stocking):
    model, x, u, y = stocking
    model += x <= 50
    result = adaro.solve(model, recourse=y, uncertain=u)
    assert (result.status, sorted(result.conflict["rows"])) == ("infeasible", ["_C1", "_C2"])
    assert "Rows in conflict" in repr(result) and "no plan can serve" in repr(result)


def test_an_unused_variable_may_be_listed(stocking):
    model, _x, u, y = stocking
    spare = model.add_variable("spare")
    result = adaro.solve(model, recourse=[y, spare], uncertain=u)
    assert result.value([y, spare]) == approx([30, math.nan], nan_ok=True)


@pytest.mark.parametrize(("objective", "expected"), [(lambda x: None, 0), (lambda x: 4, 4), (lambda x: x, 90)])
def test_bare_objectives(stocking, objective, expected):
    model, x, u, y = stocking
    model.sense, model.objective = pulp.LpMinimize, objective(x)
    assert adaro.solve(model, recourse=y, uncertain=u).objective == approx(expected)


def test_two_variables_of_one_name_stay_two(stocking):
    model, x, u, y = stocking
    twin = model.add_variable("x", 0, 7)
    model.objective += twin
    with pytest.warns(adaro.ModelWarning, match="share names"):
        assert adaro.solve(model, recourse=y, uncertain=u).value([x, twin]) == approx([90, 7])


def test_a_cancelled_decision_does_not_shrink_the_set(stocking):
    model, x, u, y = stocking
    model += x - x + u <= 100, "alone"
    with pytest.raises(adaro.UnsupportedError, match="`alone`.*shrink"):
        adaro.solve(model, recourse=y, uncertain=u)


@pytest.mark.parametrize("kind", ["sos1", "sos2"])
def test_sos_is_refused_by_name(stocking, kind):
    model, x, u, y = stocking
    getattr(model, kind)["pair"] = {x: 1, y: 2}
    with pytest.raises(adaro.UnsupportedError, match="`pair`"):
        adaro.solve(model, recourse=y, uncertain=u)


@pytest.mark.parametrize(("attribute", "value"), [("cat", "binary"), ("upBound", "9"), ("lowBound", math.nan)])
def test_a_malformed_variable_is_named(stocking, attribute, value):
    model, x, u, y = stocking
    setattr(x, attribute, value)
    with pytest.raises(adaro.InputError, match="`x`"):
        adaro.solve(model, recourse=y, uncertain=u)
