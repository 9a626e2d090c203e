import importlib
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

# So that the tests of one tool can run where Matplotlib is missing.
os.environ["MPLBACKEND"] = "Agg"


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[3]


@pytest.fixture(params=["gurobipy", "pyomo", "pulp"])
def depots(request):
    """The tutorial's model in each tool. Its optimum is 4094."""
    model, _is_open, stock, surge, ship, budget = importlib.import_module(f"depots_{request.param}").build()
    stages = {"recourse": [ship], "uncertain": [surge]}
    return SimpleNamespace(
        tool=request.param, model=model, stock=stock, surge=surge, ship=ship, budget=budget, stages=stages
    )


@pytest.fixture(scope="session")
def command():
    def run(*arguments):
        line = [sys.executable, "-m", "adaro", *map(str, arguments)]
        return subprocess.run(line, capture_output=True, text=True, check=False)

    return run


@pytest.fixture(scope="session")
def endless(tmp_path_factory, command):
    """A file and settings whose solve has bounds at once, and does not end for many minutes."""
    path = tmp_path_factory.mktemp("endless") / "lots.lp"
    assert command("generate", "lot-sizing", "--size", 7, "--output", path).returncode == 0
    return {"model": str(path), "method": "amio", "gap": 0, "threads": 1}
