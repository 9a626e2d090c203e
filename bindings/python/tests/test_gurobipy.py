import adaro
import gurobipy as gp
import numpy
import pytest
from gurobipy import GRB, nlfunc
from pytest import approx


def stocking(names=("stock", "demand", "rush")):
    """The optimum is 330, with a stock of 90."""
    model = gp.Model()
    x, u, y = model.addVar(name=names[0]), model.addVar(80, 120, name=names[1]), model.addVar(0, 30, name=names[2])
    model.addConstr(x + y >= u, name="serve")
    model.setObjective(3 * x + 2 * y)
    return model, x, u, y


def test_constant_sense_and_pending_changes():
    model, x, u, y = stocking()
    model.setObjective(1000 - 3 * x - 2 * y, GRB.MAXIMIZE)
    model.update()
    x.LB = 100
    assert adaro.solve(model, recourse=y, uncertain=u).objective == approx(660)


def test_products_in_rows_and_objective():
    model = gp.Model()
    size, failed = model.addMVar(3), model.addMVar(3, vtype=GRB.BINARY)
    model.addConstr(size.sum() - size @ failed + 1 >= 101)
    model.addConstr(failed.sum() <= 1)
    model.setObjective(size.sum() + 0.1 * (size @ failed) + 7)
    result = adaro.solve(model, uncertain=failed)
    assert result.objective == approx(162, rel=1e-4)
    assert result.value(size) == approx(numpy.full(3, 50), rel=1e-3)


def test_matrix_variables_keep_their_shape():
    model = gp.Model()
    y, u = model.addMVar((2, 3)), model.addMVar((2, 3), ub=numpy.arange(1, 7).reshape(2, 3))
    model.addConstr(y >= u)
    model.setObjective(y.sum())
    result = adaro.solve(model, recourse=y, uncertain=[u[0], u[1, :]])
    assert result.value(y) == approx(numpy.arange(1, 7).reshape(2, 3))
    assert result.value(y[1, 2]) == approx(6)


@pytest.mark.parametrize("name", ["", "band", "a band"])
def test_ranges_do_not_pin_their_rows(name):
    model = gp.Model()
    x, u = model.addVar(name="x"), model.addVars(2, ub=10, name="u")
    model.addRange(x - u.sum(), 0, 5, name=name)
    model.addConstr(u.sum() == [2, 6], name="set")
    model.setObjective(x)
    problem = adaro.Problem(model, uncertain=u)
    assert adaro.solve(problem).first_stage == approx({"x": 6})
    # As from an earlier solve by Gurobi, which has the slacks in it.
    assert adaro.check(problem, dict.fromkeys(model.getVars(), 7)).objective == approx(7)
    assert adaro.sweep(problem, "set", [4]).results[0].objective == approx(4)


def test_a_range_that_was_renamed_is_warned_of():
    model, x, u, y = stocking()
    band = model.addRange(x - u, -30, 30, name="old")
    model.update()
    band.ConstrName = "new"
    with pytest.warns(adaro.ModelWarning, match="`Rgold`.*`Rgnew`"):
        adaro.Problem(model, recourse=y, uncertain=u)


def test_a_variable_that_is_only_named_like_a_slack_is_kept():
    model, _x, u, y = stocking(("Rgserve", "demand", "rush"))
    assert adaro.solve(model, recourse=y, uncertain=u).first_stage == approx({"Rgserve": 90})


def test_bounds_mean_what_they_do_in_gurobi():
    model, x, u, y = stocking()
    bonus = model.addVar(-5, 5, obj=-1, vtype=GRB.BINARY)
    model.addVar(2, 2, obj=10)
    model.addConstr(x <= GRB.INFINITY)
    result = adaro.solve(model, recourse=y, uncertain=u)
    assert (result.objective, result.value(bonus)) == approx((349, 1))
    u.UB = 1e25
    with pytest.raises(adaro.UncertaintySetError, match="demand"):
        adaro.solve(model, recourse=y, uncertain=u)


def test_repeated_names_are_told_apart():
    model, x, u, y = stocking(("v", "v", "v"))
    with pytest.warns(adaro.ModelWarning, match="share names"):
        problem = adaro.Problem(model, recourse=y, uncertain=u)
    result = adaro.solve(problem)
    assert result.value([x, u, y]) == approx([90, 120, 30])
    assert adaro.check(problem, result).first_stage == approx({"v#0": 90})


def test_a_name_with_wildcards_is_no_pattern():
    model, x, u, y = stocking(("é 1", "é ?", "*"))
    assert adaro.solve(model, recourse=y, uncertain=u).value(x) == approx(90)


def test_a_model_with_no_linear_entries():
    model = gp.Model()
    u = model.addVar(ub=2, obj=3)
    assert adaro.solve(model, uncertain=u).objective == approx(6)
    model.addLConstr(gp.LinExpr(), ">", 1)
    assert adaro.solve(model, uncertain=u).status == "infeasible"


def test_integer_recourse():
    model, _x, u, y = stocking()
    y.VType, y.UB, u.VType = GRB.INTEGER, 30.5, GRB.INTEGER
    assert adaro.solve(model, recourse=y, uncertain=u).objective == approx(330, rel=1e-4)


def test_the_size_limit_of_the_licence_does_not_apply():
    model = gp.Model()
    y, u = model.addMVar(3000), model.addVar(ub=1)
    model.addConstr(y >= u)
    assert "3000 variables, 3000 constraints" in repr(adaro.Problem(model, recourse=y, uncertain=u))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda m, x, y: m.addGenConstrIndicator(m.addVar(vtype="B"), True, x <= 1, name="if"), "indicator.*`if`"),
        (lambda m, x, y: m.addGenConstrMax(y, [x], name="top"), "general.*`top`"),
        (lambda m, x, y: m.addConstr(nlfunc.exp(x) <= 3, name="curve"), "`curve`"),
        (lambda m, x, y: m.setObjective(nlfunc.exp(x)), "nonlinear"),
        (lambda m, x, y: m.addSOS(GRB.SOS_TYPE2, [x, y]), "SOS.*`stock`"),
        (lambda m, x, y: m.addVar(1, 2, vtype=GRB.SEMICONT, name="semi"), "`semi`"),
        (lambda m, x, y: m.addVar(1, 2, vtype=GRB.SEMIINT, name="semi"), "`semi`"),
        (lambda m, x, y: m.setPWLObj(y, [0, 1, 2], [0, 1, 4]), "piecewise.*`rush`"),
        (lambda m, x, y: m.setObjectiveN(x, 1), "several objectives"),
        (lambda m, x, y: m.setAttr("NumScenarios", 2), "scenarios"),
        (lambda m, x, y: m.addConstr(x * y <= 1, name="both"), "`both`"),
        (lambda m, x, y: m.setObjective(x * x), "`stock`"),
    ],
)
def test_what_cannot_be_solved_is_refused_by_name(spoil, message):
    model, x, u, y = stocking()
    spoil(model, x, y)
    with pytest.raises(adaro.UnsupportedError, match=message):
        adaro.solve(model, recourse=y, uncertain=u)


def test_removed_variables_and_disposed_models_are_bad_input():
    model, _x, u, y = stocking()
    model.remove(y)
    with pytest.raises(adaro.InputError, match="not part of this model"):
        adaro.solve(model, recourse=y, uncertain=u)
    model.dispose()
    with pytest.raises(adaro.InputError):
        adaro.solve(model, uncertain=u)


def test_accents_in_keys():
    model = gp.Model()
    stock, y, u = model.addVars(["Köln", "東京"], name="größe"), model.addVar(ub=30), model.addVar(lb=80, ub=120)
    model.addConstr(stock.sum() + y >= u)
    model.setObjective(3 * stock["Köln"] + 4 * stock["東京"] + 2 * y)
    result = adaro.solve(model, recourse=y, uncertain=u)
    assert result.value(stock) == approx({"Köln": 90, "東京": 0})
    assert [value for name, value in result.first_stage.items() if name.endswith("[Köln]")] == approx([90])


def test_a_limit_that_no_decision_moves_is_warned_of():
    model = gp.Model()
    output, load = model.addMVar(2), model.addMVar(1, lb=20, ub=40)
    model.addConstr(output.sum() == load.sum())
    flows = numpy.array([[0.6, -0.2], [0, 0]]) @ output + numpy.array([[0.3], [1]]) @ load
    lines = model.addConstr(flows <= numpy.array([50, 30]), name="line")
    with pytest.warns(adaro.ModelWarning, match=r"`line\[1\]`.*`line\[0\]`"):
        assert adaro.solve(model, recourse=output, uncertain=load).status == "optimal"
    assert adaro.solve(model, recourse=output, uncertain=load, set_rows=[]).status == "infeasible"
    assert adaro.solve(model, recourse=output, uncertain=load, set_rows=lines[1]).status == "optimal"
