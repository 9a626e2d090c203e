"""Reads the models of other tools, one reader a file. A tool is imported only if the user has imported it."""

import sys
from collections.abc import Iterator
from typing import Any

from .reader import Reader


def _readers() -> Iterator[type[Reader]]:
    if sys.modules.get("gurobipy"):
        from .gurobi import GurobiReader

        yield GurobiReader
    if sys.modules.get("pyomo.core"):
        from .pyomo import PyomoReader

        yield PyomoReader
    if sys.modules.get("pulp"):
        from .pulp import reader_for_version

        yield reader_for_version()


def owner_of_model(model: Any) -> type[Reader] | None:
    return next((reader for reader in _readers() if reader.is_model(model)), None)


def owner_of_variable(item: Any) -> type[Reader] | None:
    return next((reader for reader in _readers() if reader.is_variable(item)), None)
