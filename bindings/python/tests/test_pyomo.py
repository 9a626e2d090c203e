import adaro
import pyomo.environ as pyo
import pytest
from pyomo import dae, gdp, mpec
from pytest import approx


@pytest.fixture
def m():
    """The optimum is 330, with a stock of 90."""
    m = pyo.ConcreteModel()
    m.x, m.u, m.y = pyo.Var(bounds=(0, None)), pyo.Var(bounds=(80, 120)), pyo.Var(bounds=(0, 30))
    m.serve = pyo.Constraint(expr=m.x + m.y >= m.u)
    m.cost = pyo.Objective(expr=3 * m.x + 2 * m.y)
    return m


def solve(m):
    return adaro.solve(m, recourse=m.y, uncertain=m.u)


def test_mutable_parameters_are_read_as_they_stand(m):
    m.top, m.price = pyo.Param(initialize=110, mutable=True), pyo.Param(initialize=3, mutable=True)
    m.band = pyo.Constraint(expr=(81, m.u + 1, m.top + 1))
    m.spend = pyo.Expression(expr=m.price * m.x + 2 * m.y)
    m.cost.set_value(1000 - m.spend)
    m.cost.sense = pyo.maximize
    assert solve(m).objective == approx(700)
    m.top, m.price = 100, 4
    assert solve(m).objective == approx(660)


def test_only_the_active_part_counts(m):
    m.off = pyo.Block()
    m.off.z = pyo.Var(bounds=(5, 9))
    m.off.inner = pyo.Block()
    m.off.inner.never = pyo.Constraint(expr=m.x**3 <= -1)
    m.off.cost = pyo.Objective(expr=m.x)
    m.off.pair = pyo.Var([1, 2], bounds=(0, 1))
    m.off.sos = pyo.SOSConstraint(var=m.off.pair, sos=1)
    m.off.deactivate()
    m.limits = pyo.Constraint([1, 2], rule=lambda m, i: m.x <= 100 * i - 100)
    m.limits[1].deactivate()
    m.parts = pyo.Block([1, 2])
    m.parts[1].low = pyo.Constraint(expr=m.x >= 90 + m.off.z)
    m.parts[2].low = pyo.Constraint(expr=m.x >= 200)
    m.parts[2].deactivate()
    assert solve(m).first_stage == approx({"x": 95, "off.z": 5})


def test_fixed_variables_are_constants_even_in_nonlinear_terms(m):
    m.rate = pyo.Var(domain=pyo.Integers, bounds=(0, 1))
    m.rate.fix(2, skip_validation=True)
    m.cost.set_value(3 * m.x + m.rate * m.y + m.rate**3)
    result = solve(m)
    assert (result.objective, result.value(m.rate)) == approx((338, 2))
    assert adaro.check(m, {"x": 90}, recourse=m.y, uncertain=m.u).objective == approx(338, rel=1e-4)


@pytest.mark.parametrize(("stock", "status"), [(100, "infeasible"), (120, "optimal")])
def test_a_fixed_decision_does_not_shrink_the_set(m, stock, status):
    m.alone = pyo.Constraint(expr=2 * m.x >= 2 * m.u)
    m.x.fix(stock)
    with pytest.warns(adaro.ModelWarning, match="`alone`.*`x`"):
        assert solve(m).status == status


def test_a_zero_parameter_does_not_shrink_the_set(m):
    m.share = pyo.Param(initialize=0, mutable=True)
    m.alone = pyo.Constraint(expr=m.share * m.x + 100 >= m.u)
    with pytest.raises(adaro.UnsupportedError, match="`alone`.*shrink"):
        solve(m)


def test_a_scenario_cannot_move_a_fixed_parameter(m):
    m.u.fix(100)
    with pytest.warns(adaro.ModelWarning, match="`u`.* is fixed"):
        problem = adaro.Problem(m, recourse=m.y, uncertain=m.u)
    assert adaro.respond(problem, {"x": 90}, {}).value(m.y) == approx(10)
    with pytest.raises(adaro.InputError, match="`u`"):
        adaro.respond(problem, {"x": 90}, {"u": 110})


@pytest.mark.filterwarnings("ignore:.* is fixed")
def test_a_fixed_parameter_can_empty_the_set(m):
    m.cap = pyo.Constraint(expr=m.u <= 90)
    m.u.fix(100)
    with pytest.raises(adaro.UncertaintySetError):
        solve(m)


@pytest.mark.filterwarnings("ignore:.* is fixed")
def test_a_sweep_refuses_a_side_that_holds_a_fixed_value(m):
    m.other = pyo.Var()
    m.cap = pyo.Constraint(expr=m.u + m.other <= 120)
    m.other.fix(0)
    assert adaro.sweep(m, m.cap, [110], recourse=m.y, uncertain=[m.u, m.other]).results[0].objective == approx(300)
    m.other.fix(5)
    with pytest.raises(adaro.InputError, match="`cap`"):
        adaro.sweep(m, m.cap, [110], recourse=m.y, uncertain=[m.u, m.other])


def test_one_fixed_parameter_among_others_is_warned_of(m):
    m.extra = pyo.Var(bounds=(0, 10))
    m.serve.set_value(m.x + m.y >= m.u + m.extra)
    m.extra.fix(0)
    with pytest.warns(adaro.ModelWarning, match="`extra` is fixed"):
        assert adaro.solve(m, recourse=m.y, uncertain=[m.u, m.extra]).objective == approx(330)


@pytest.mark.parametrize("ends", [lambda limit: (0, limit), lambda limit: (200 - limit, 500)])
def test_a_fixed_decision_as_the_end_of_a_range_does_not_shrink_the_set(m, ends):
    m.limit = pyo.Var()
    m.limit.fix(100)
    lower, upper = ends(m.limit)
    m.fits = pyo.Constraint(expr=pyo.inequality(lower, m.u, upper))
    with pytest.warns(adaro.ModelWarning, match="`fits`.*`limit`"):
        assert solve(m).status == "infeasible"
    assert adaro.solve(m, recourse=m.y, uncertain=m.u, set_rows=[]).status == "infeasible"
    assert adaro.solve(m, recourse=m.y, uncertain=m.u, set_rows=m.fits).status == "optimal"


def test_a_limit_that_no_decision_moves_is_warned_of(m):
    m.line = pyo.Constraint([0, 1], rule=lambda m, line: m.u - sum([m.y][:line]) <= 100)
    with pytest.warns(adaro.ModelWarning, match=r"`line\[0\]`.*`line\[1\]`"):
        assert solve(m).objective == approx(270)
    assert adaro.solve(m, recourse=m.y, uncertain=m.u, set_rows=[]).status == "infeasible"


def test_a_sweep_says_how_it_reads_variables_on_both_sides(m):
    with pytest.warns(adaro.ModelWarning, match="`serve`.*backwards"):
        [result] = adaro.sweep(m, m.serve, [10], recourse=m.y, uncertain=m.u).results
    assert result.objective == approx(300) and "backwards" in result.warnings[0]
    m.serve.set_value(m.x + m.y - m.u >= 0)
    assert adaro.sweep(m, m.serve, [10], recourse=m.y, uncertain=m.u).results[0].objective == approx(360)


@pytest.mark.parametrize("infinity", [1e20, 1e30, 1e100])
def test_every_solvers_infinity_is_infinite(m, infinity):
    m.serve.set_value(pyo.inequality(0, m.x + m.y - m.u, infinity))
    assert adaro.sweep(m, m.serve, [10], recourse=m.y, uncertain=m.u).results[0].objective == approx(360)
    m.sale = pyo.Var(bounds=(0, infinity))
    m.market = pyo.Constraint(expr=m.sale + 1e6 <= infinity)
    m.cost.expr -= m.sale
    assert solve(m).status == "unbounded"


def test_long_chains_of_expressions(m):
    m.level = pyo.Expression(range(3000), rule=lambda m, t: m.level[t - 1] + 0.01 if t else m.x)
    m.serve.set_value(m.level[2999] + m.y >= m.u + 29.99)
    m.tank = pyo.Constraint(range(2000, 2050), rule=lambda m, t: m.level[t] <= 500)
    nested = 3 * m.x
    for _ in range(1000):
        nested = 2 * (0.5 * nested + 0.001 * m.y)
    m.cost.set_value(nested)
    assert solve(m).objective == approx(330)
    m.alone = pyo.Constraint(expr=m.level[2999] - m.x + m.u <= 130)
    with pytest.raises(adaro.UnsupportedError, match="`alone`.*shrink"):
        solve(m)


def test_products_slices_and_references():
    m = pyo.ConcreteModel()
    m.plant = pyo.Block(range(3))
    for plant in m.plant.values():
        plant.size, plant.failed = pyo.Var(domain=pyo.NonNegativeReals), pyo.Var(domain=pyo.Binary)
    m.sizes = pyo.Reference(m.plant[:].size)
    m.demand = pyo.Constraint(expr=sum(plant.size * (1 - plant.failed) for plant in m.plant.values()) >= 100)
    m.budget = pyo.Constraint(expr=sum(m.plant[:].failed) <= 1)
    m.cost = pyo.Objective(expr=sum(m.sizes.values()))
    result = adaro.solve(m, uncertain=m.plant[:].failed)
    assert result.value(m.sizes) == approx({0: 50, 1: 50, 2: 50}, rel=1e-3)
    assert len(result.first_stage) == 3


def test_no_objective_asks_for_any_robust_plan(m):
    m.cost.deactivate()
    assert solve(m).value(m.x) >= 90 - 1e-6


@pytest.mark.parametrize(
    "extra",
    [
        lambda m: pyo.Constraint(expr=pyo.exp(m.x) <= 3),
        lambda m: pyo.Constraint(expr=m.x * m.y * m.u <= 3),
        lambda m: pyo.Constraint(expr=m.x * m.y <= 3),
        lambda m: pyo.Constraint(expr=abs(m.u) <= m.x),
        lambda m: pyo.Objective(expr=m.x),
        lambda m: pyo.SOSConstraint(var=m.pair, sos=1),
        lambda m: pyo.LogicalConstraint(expr=m.flag.implies(~m.flag)),
        lambda m: pyo.Var(domain=pyo.RangeSet(0, 10, 2)),
        lambda m: pyo.Var(domain=[1, 2, 7]),
        lambda m: pyo.Piecewise(m.y, m.u, pw_pts=[80, 90, 120], f_rule=[0, 9, 10], pw_constr_type="EQ"),
        lambda m: gdp.Disjunction(expr=[[m.x <= 1], [m.x >= 2]]),
        lambda m: gdp.Disjunct(),
        lambda m: mpec.Complementarity(expr=mpec.complements(m.x >= 0, m.y >= 0)),
        lambda m: dae.ContinuousSet(bounds=(0, 1)),
    ],
)
def test_what_cannot_be_solved_is_refused_by_name(m, extra):
    m.pair, m.flag = pyo.Var([1, 2], bounds=(0, 1)), pyo.BooleanVar()
    m.extra = extra(m)
    with pytest.raises(adaro.UnsupportedError, match="`extra"):
        solve(m)


def test_a_transformed_disjunction_is_solved(m):
    m.x.setub(500)
    m.either = gdp.Disjunction(expr=[[m.x <= 10], [m.x >= 100]])
    pyo.TransformationFactory("gdp.bigm").apply_to(m)
    assert solve(m).objective == approx(340)


@pytest.mark.parametrize(
    "rule",
    [lambda m: m.unset * m.x <= 1, lambda m: m.x <= m.unset, lambda m: (m.y, m.x, m.u), lambda m: m.x / m.zero <= 1],
)
def test_what_pyomo_cannot_evaluate_is_named(m, rule):
    m.unset, m.zero = pyo.Param(mutable=True), pyo.Param(initialize=0, mutable=True)
    m.extra = pyo.Constraint(rule=rule)
    with pytest.raises(adaro.InputError, match="`extra`"):
        solve(m)


def test_an_abstract_model_is_refused():
    with pytest.raises(adaro.InputError, match="create_instance"):
        adaro.solve(pyo.AbstractModel(), recourse="y")
