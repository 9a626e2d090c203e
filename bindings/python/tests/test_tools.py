"""What holds for all three modelling tools."""

import importlib
import json
import pickle

import adaro
import pytest
from pytest import approx

WRITERS = {
    "gurobipy": lambda model, path: model.write(path),
    "pyomo": lambda model, path: model.write(path, io_options={"symbolic_solver_labels": True}),
    "pulp": lambda model, path: model.writeLP(path),
}


def test_memory_file_and_command_agree(depots, tmp_path, command):
    in_memory = adaro.solve(depots.model, **depots.stages)
    path = tmp_path / "depots.lp"
    WRITERS[depots.tool](depots.model, str(path))
    as_file = adaro.solve(path, recourse="ship*", uncertain="surge*")
    printed = json.loads(command("solve", path, "--recourse", "ship*", "--uncertain", "surge*", "--json").stdout)
    assert in_memory.status == as_file.status == printed["status"] == "optimal"
    assert [in_memory.objective, as_file.objective, printed["objective"]] == approx([4094] * 3, rel=1e-4)
    assert sorted(in_memory.first_stage.values()) == approx(sorted(as_file.first_stage.values()))
    assert {key: type(getattr(as_file, key)) for key in printed if key != "format_version"} == {
        key: type(value) for key, value in printed.items() if key != "format_version"
    }


def test_the_model_is_left_as_it_was(depots, tmp_path):
    before, after = tmp_path / "before.lp", tmp_path / "after.lp"
    WRITERS[depots.tool](depots.model, str(before))
    adaro.sweep(depots.model, depots.budget, [0, 2], **depots.stages)
    WRITERS[depots.tool](depots.model, str(after))
    assert before.read_text() == after.read_text()


def test_values_of_every_stage_come_in_the_shape_given(depots):
    result = adaro.solve(depots.model, **depots.stages)
    assert result.value(depots.stock) == approx({"north": 121, "south": 74})
    assert result.value({"both": (depots.stock["north"], [depots.stock["south"]])}) == {
        "both": (approx(121), [approx(74)])
    }
    demand = 150 + 30 * sum(result.value(depots.surge).values())
    assert sum(result.value(depots.ship).values()) == approx(demand)
    assert result.worst_cost == approx(4094)


def test_check_and_respond_take_results_and_dicts(depots):
    result = adaro.solve(depots.model, **depots.stages)
    assert adaro.check(depots.model, result, **depots.stages).objective == approx(4094, rel=1e-4)
    assert adaro.respond(depots.model, result, result, **depots.stages).objective == approx(result.worst_cost)

    calm = adaro.respond(depots.model, result.first_stage, dict.fromkeys(result.worst_case, 0), **depots.stages)
    assert calm.in_set and sum(calm.value(depots.ship).values()) == approx(150)
    assert calm.value(depots.stock["north"]) == approx(121)

    empty = adaro.check(depots.model, dict.fromkeys(result.first_stage, 0), **depots.stages)
    assert empty.status == "infeasible" and any(row.startswith("demand") for row in empty.conflict["rows"])


def test_a_scenario_outside_the_set_is_answered_with_a_warning(depots):
    result = adaro.solve(depots.model, **depots.stages)
    with pytest.warns(adaro.ModelWarning, match="outside") as caught:
        response = adaro.respond(depots.model, result, dict.fromkeys(result.worst_case, 1), **depots.stages)
    assert (response.in_set, response.status, caught[0].filename) == (False, "infeasible", __file__)


def test_problems_and_results_pickle_without_the_tool(depots):
    pickled = pickle.dumps(adaro.Problem(depots.model, **depots.stages))
    assert depots.tool.encode() not in pickled
    result = pickle.loads(pickle.dumps(adaro.solve(pickle.loads(pickled))))
    assert result.value(depots.stock) == approx({"north": 121, "south": 74})


def test_a_variable_of_another_model_is_refused(depots):
    twin = importlib.import_module(f"depots_{depots.tool}").build()
    with pytest.raises(adaro.InputError, match="not part of this model"):
        adaro.solve(twin[0], **depots.stages)


def test_faulty_stages_are_named(depots):
    model, ship, surge = depots.model, depots.ship, depots.surge
    for stages, message in [
        ({}, "no stages"),
        ({"recourse": "shpi*", "uncertain": surge}, "matches no variable; did you mean `ship"),
        ({"recourse": [ship, surge], "uncertain": surge}, "`surge.*both"),
        ({"recourse": [2 * depots.stock["north"]]}, "expected a variable"),
        ({"recourse": [depots.budget]}, "expected a variable"),
        ({"recourse": model}, "expected a variable"),
        ({"recourse": [0, 1]}, "expected a variable"),
    ]:
        with pytest.raises(adaro.InputError, match=message):
            adaro.solve(model, **stages)


def test_the_rows_of_the_set_can_be_listed(depots):
    for set_rows in (depots.budget, [depots.budget], "budg*"):
        problem = pickle.loads(pickle.dumps(adaro.Problem(depots.model, **depots.stages, set_rows=set_rows)))
        assert adaro.solve(problem).objective == approx(4094, rel=1e-4)
    # Left out of the set, the budget is a limit that the surges break.
    unlisted = pickle.loads(pickle.dumps(adaro.Problem(depots.model, **depots.stages, set_rows=[])))
    result = adaro.solve(unlisted)
    assert (result.status, result.conflict["rows"]) == ("infeasible", ["budget"])
    with pytest.raises(adaro.UnsupportedError, match="`demand.*recourse column `ship"):
        adaro.Problem(depots.model, **depots.stages, set_rows="demand*")
    with pytest.raises(adaro.InputError, match="matches no constraint; did you mean `budget`"):
        adaro.Problem(depots.model, **depots.stages, set_rows="bugdet")
    with pytest.raises(adaro.InputError, match="stages already"):
        adaro.solve(unlisted, set_rows=[])
