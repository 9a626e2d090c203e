"""The manual's code runs, in a real notebook where it is meant for one."""

import os
import re
import runpy

import nbformat
import pytest
from nbclient import NotebookClient


def outputs_of(notebook, folder):
    # A kernel draws inline only if no other backend is named.
    environment = {key: value for key, value in os.environ.items() if key != "MPLBACKEND"}
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": folder}}).execute(env=environment)
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def test_the_tutorial(root, tmp_path):
    outputs = outputs_of(nbformat.read(root / "docs/tutorial.ipynb", as_version=4), tmp_path)
    shown = [output.data for output in outputs if "data" in output]
    assert any("4094" in data.get("text/html", "") for data in shown)
    assert sum("image/png" in data for data in shown) == 2


def test_a_notebook_gets_one_bar_that_is_cleared(endless, tmp_path):
    cell = nbformat.v4.new_code_cell(f"import adaro; result = adaro.solve(**{endless}, time_limit=1)")
    [bar] = outputs_of(nbformat.v4.new_notebook(cells=[cell]), tmp_path)
    assert (bar.output_type, bar.data["text/html"]) == ("display_data", "")


@pytest.mark.parametrize("tool", ["gurobipy", "pyomo", "pulp"])
def test_the_tutorial_in_each_tool(tool, capsys):
    runpy.run_module(f"depots_{tool}", run_name="__main__")
    printed = capsys.readouterr().out
    assert "Objective   4094" in printed and "One full depot is infeasible" in printed


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_pages(root, page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    script = tmp_path / "page.py"
    script.write_text("\n".join(re.findall(r"```python\n(.*?)```", (root / page).read_text(), re.DOTALL)))
    assert runpy.run_path(str(script))["result"].objective == pytest.approx(330)
