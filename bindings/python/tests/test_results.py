import json
import pickle

import adaro
import pandas
import pytest
from pytest import approx


@pytest.fixture
def model(root):
    return root / "examples/facilities.lp"


def test_the_command_and_python_read_each_others_files(model, command, tmp_path):
    ours, theirs = tmp_path / "ours.json", tmp_path / "theirs.json"
    result = adaro.solve(model)
    result.save(ours)
    assert repr(adaro.Result.load(ours)) == repr(result)
    assert command("check", model, "--first-stage", ours, "--output", theirs).returncode == 0
    checked = adaro.Result.load(theirs)
    assert (checked.first_stage, checked.worst_cost) == (result.first_stage, approx(33680))
    checked.save(ours)
    assert json.loads(ours.read_text()) == json.loads(theirs.read_text())


def test_a_loaded_result_knows_variables_by_name(depots, tmp_path):
    adaro.solve(depots.model, **depots.stages).save(tmp_path / "result.json")
    assert adaro.Result.load(tmp_path / "result.json").value(depots.stock) == approx({"north": 121, "south": 74})


@pytest.mark.parametrize("call", ["result", "check", "respond"])
def test_files_of_the_first_release_load(root, call):
    result = adaro.Result.load(root / f"tests/released/files/sites.{call}.json")
    assert (result.status, result.worst_cost, result.conflict, result.warnings) == ("optimal", None, None, [])
    assert "5582.07563" in repr(result) and "5582.07563" in result._repr_html_()


def test_a_plan_of_the_first_release_is_a_start(root):
    files = root / "tests/released/files"
    earlier = adaro.Result.load(files / "sites.result.json")
    assert adaro.solve(files / "sites.lp", start=earlier).objective == approx(earlier.objective, rel=1e-4)


@pytest.mark.parametrize(
    "changes",
    [
        {"format_version": 2},
        {"status": "fine"},
        {"status": []},
        {"objective": "1"},
        {"first_stage": [1]},
        {"trace": [1]},
    ],
)
def test_a_damaged_file_is_refused(root, tmp_path, changes):
    document = json.loads((root / "tests/released/files/sites.result.json").read_text())
    (tmp_path / "bad.json").write_text(json.dumps(document | changes))
    with pytest.raises(adaro.InputError, match=next(iter(changes))):
        adaro.Result.load(tmp_path / "bad.json")


def test_other_files_are_refused(root, model, tmp_path):
    for path in (model, root / "tests/released/files/sites.mip.json", None):
        with pytest.raises(adaro.InputError):
            adaro.Result.load(path)
    with pytest.raises(adaro.FileError):
        adaro.solve(model).save(tmp_path / "absent" / "result.json")


def test_the_summary_has_every_stage(model):
    text = repr(adaro.solve(model))
    assert all(part in text for part in ("Objective   33680", "Worst cost  33680", "size1", "u2", "y11"))


def test_names_stay_text():
    names = ["<b>&</b>", "$u_1$", "\x1b[2J"]
    problem = adaro.Problem.from_matrices([1, 0, 2], [[1, -1, 1]], 0, upper=1, uncertain=1, recourse=2, names=names)
    result = adaro.solve(problem)
    assert "&lt;b&gt;&amp;" in result._repr_html_() and "<b>" not in result._repr_html_()
    assert "\x1b" not in repr(result) + result._repr_html_()


def test_a_worst_case_that_may_not_be_attained_is_explained():
    # The recourse is `u` rounded up, and `u` itself is a saving: the cost tends to 1 as `u` falls to 0.
    problem = adaro.Problem.from_matrices([-1, 1], [[-1, 1]], 0, upper=1, integer=[0, 1], uncertain=0, recourse=1)
    result = adaro.solve(problem, gap=0)
    assert result.stop == "method_limit" and "may only be approached" in repr(result)


def test_a_missing_value_is_an_error(model):
    with pytest.raises(adaro.InputError, match="`size1`.*no_solution"):
        adaro.solve(model, time_limit=0).value("size1")


def test_the_plot_ends_at_the_bounds(model):
    result = adaro.solve(model)
    assert [line.get_ydata()[-1] for line in result.plot().lines] == [result.objective, result.bound]
    with pytest.raises(adaro.InputError, match="solve"):
        adaro.check(model, result).plot()


def test_a_file_holds_what_its_name_says(model, command, tmp_path):
    result = adaro.solve(model)
    result.save(tmp_path / "plan.csv")
    table = pandas.read_csv(tmp_path / "plan.csv")
    assert dict(table[table.stage == "first_stage"][["name", "value"]].to_numpy()) == pytest.approx(result.first_stage)
    checked = json.loads(command("check", model, "--first-stage", tmp_path / "plan.csv", "--json").stdout)
    assert checked["first_stage"] == result.first_stage
    for name in ("plan.xlsx", "plan.SOL", "plan.json.gz"):
        with pytest.raises(adaro.UnsupportedError, match="cannot be written as"):
            result.save(tmp_path / name)
        assert not (tmp_path / name).exists()


def test_values_come_as_a_data_frame_even_in_a_pandas_without_its_map(depots, monkeypatch):
    monkeypatch.delattr(pandas.DataFrame, "map")
    variables = {depot: depots.stock[depot] for depot in ("north", "south")}
    values = adaro.solve(depots.model, **depots.stages).value(pandas.DataFrame({"stock": variables}))
    assert values["stock"].to_dict() == pytest.approx({"north": 121, "south": 74})


def test_pickles_of_an_earlier_release_open_whole(root):
    """They are of the model `sites.lp`, and were made at commit f871975."""
    problem, result = pickle.loads((root / "tests/released/files/sites.pickle").read_bytes())
    assert (result.status, result.suspect) == ("optimal", None) and "Objective" in repr(result)
    assert result.value(list(result.first_stage)) == list(result.first_stage.values())
    assert adaro.check(problem, result).objective == pytest.approx(result.objective, rel=2e-4)
    assert adaro.sweep(problem, "budget*", [0]).results[0].objective < result.objective


def test_the_summary_names_the_suspect_of_a_numerical_stop():
    suspect = {"name": "cap", "message": "`cap`: this row has the side 1e18"}
    result = adaro.Result({"status": "no_solution", "stop": "numerical", "seconds": 0, "suspect": suspect})
    assert result.suspect == suspect and suspect["message"] in repr(result)
