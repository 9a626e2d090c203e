"""`.ci/run` runs these under PuLP 3 and under PuLP 4."""

import math

import adaro
import pulp
import pytest
from pytest import approx

IS_PULP_4 = int(pulp.__version__.split(".")[0]) >= 4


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


@pytest.mark.parametrize(
    ("objective", "expected"),
    [(lambda x: None, 0), (lambda x: pulp.lpSum([4]) if IS_PULP_4 else 4, 4), (lambda x: x, 90)],
)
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
    assert adaro.solve(model, recourse=y, uncertain=u, set_rows=[]).status == "infeasible"
    assert adaro.solve(model, recourse=y, uncertain=u, set_rows="alone").objective == approx(730)


def test_a_constraint_is_known_by_what_it_was_made_from_and_by_what_the_model_gives(stocking):
    model, _x, u, y = stocking
    cap = u <= 110
    model += cap
    model += u <= 115
    problem = adaro.Problem(model, recourse=y, uncertain=u, set_rows=cap)
    assert [result.objective for result in adaro.sweep(problem, cap, [100, 116]).results] == [approx(730), None]
    own = adaro.Problem(model, recourse=y, uncertain=u, set_rows=model.constraints()[2])
    assert adaro.solve(own).status == "infeasible"
    assert adaro.solve(problem).value(model.variablesDict()) == approx({"x": 80, "u": 110, "y": 30})


def test_a_limit_that_no_decision_moves_is_warned_of(stocking):
    model, _x, u, y = stocking
    for line, share in {"north": 1, "south": 0}.items():
        model += pulp.lpSum([u, -share * y] if share else [u]) <= 100, f"line_{line}"
    with pytest.warns(adaro.ModelWarning, match="`line_south`.*`line_north`"):
        adaro.Problem(model, recourse=y, uncertain=u)


def test_every_solvers_infinity_is_infinite(stocking):
    model, _x, u, y = stocking
    sale = model.add_variable("sale", 0, 1e20)
    model.objective += sale
    model += sale <= 1e30
    assert adaro.solve(model, recourse=y, uncertain=u).status == "unbounded"


def test_a_fixed_parameter_is_warned_of(stocking):
    model, _x, u, y = stocking
    u.setInitialValue(100)
    u.fixValue()
    with pytest.warns(adaro.ModelWarning, match="`u`.*fixed"):
        assert adaro.solve(model, recourse=y, uncertain=u).objective == approx(730)
    other = model.add_variable("other", 0, 1)
    model.objective -= other
    with pytest.warns(adaro.ModelWarning, match="`u` is fixed"):
        assert adaro.solve(model, recourse=y, uncertain=[u, other]).objective == approx(729)


@pytest.mark.parametrize("kind", ["sos1", "sos2"])
def test_sos_is_refused_by_name(stocking, kind):
    model, x, u, y = stocking
    if IS_PULP_4:
        model.add_sos_group(getattr(pulp._rustcore.SosKind, kind.title()), "pair", {x: 1, y: 2})
    else:
        getattr(model, kind)["pair"] = {x: 1, y: 2}
    with pytest.raises(adaro.UnsupportedError, match="`pair`"):
        adaro.solve(model, recourse=y, uncertain=u)


@pytest.mark.skipif(IS_PULP_4, reason="PuLP 4 tests these itself")
@pytest.mark.parametrize(("attribute", "value"), [("cat", "binary"), ("upBound", "9"), ("lowBound", math.nan)])
def test_a_malformed_variable_is_named(stocking, attribute, value):
    model, x, u, y = stocking
    setattr(x, attribute, value)
    with pytest.raises(adaro.InputError, match="`x`"):
        adaro.solve(model, recourse=y, uncertain=u)
