"""Reads a PuLP model."""

import math
from collections.abc import Iterator
from itertools import count
from typing import Any

import pulp

from .._errors import InputError
from .._form import UNCERTAIN
from .._settings import as_number
from .._text import quoted
from .reader import Reader, shrinks_set, unsupported

# PuLP's writers pad an empty objective with a variable of this name, which is fixed at zero.
PADDING = "__dummy"


class PulpReader(Reader):
    OWNS_VARIABLES = False

    @staticmethod
    def is_model(item: Any) -> bool:
        return isinstance(item, pulp.LpProblem)

    @staticmethod
    def is_variable(item: Any) -> bool:
        return isinstance(item, pulp.LpVariable)

    def read(self) -> None:
        model, form = self.model, self.form
        for name in [*model.sos1, *model.sos2]:
            raise unsupported("the SOS constraint", str(name), "state it with binary variables")
        if model.sense not in (pulp.LpMinimize, pulp.LpMaximize):
            raise InputError(f"the model's sense must be LpMinimize or LpMaximize, not {model.sense!r}")
        self._columns: dict[int, int] = {}
        form.maximize = model.sense == pulp.LpMaximize
        if model.objective is not None:
            objective = pulp.LpAffineExpression(model.objective)
            form.offset = objective.constant
            for column, cost in self._terms(objective).items():
                form.cost[column] = cost
        for name, row in self._rows():
            terms = self._terms(row)
            lower, upper = _limits(row.getLb(), row.getUb(), name)
            form.add_row(name, lower, upper, terms.keys(), terms.values())
            self.constraints.append(row)

    def review(self) -> None:
        stages = self.form.stages
        for name, row in zip(self.form.row_names, self.constraints, strict=True):
            terms = self._terms(row)
            held = {stages[column] for column, value in terms.items() if value}
            if held == {UNCERTAIN} and any(stages[column] != UNCERTAIN for column in terms):
                raise shrinks_set(name)

    def _rows(self) -> Iterator[tuple[str, Any]]:
        rows = self.model.constraints
        if not callable(rows):  # before PuLP 3.3
            return ((name, row) for name, row in rows.items())
        numbers = count(1)
        return ((row.name or f"_C{next(numbers)}", row) for row in rows())

    def _terms(self, expression: Any) -> dict[int, float]:
        return {self._column(variable): value for variable, value in expression.items() if variable.name != PADDING}

    def _column(self, variable: Any) -> int:
        if id(variable) not in self._columns:
            name = variable.name or ""
            if variable.cat not in (pulp.LpContinuous, pulp.LpInteger):
                raise InputError(f"the variable {quoted(name)} has the unknown category {variable.cat!r}", name)
            lower, upper = _limits(variable.lowBound, variable.upBound, name)
            self._columns[id(variable)] = self.form.add_column(name, lower, upper, variable.cat == pulp.LpInteger)
            self.variables.append(variable)
        return self._columns[id(variable)]


def _limits(lower: Any, upper: Any, name: str) -> tuple[float, float]:
    what = f"a bound of {quoted(name)}"
    return (
        -math.inf if lower is None else as_number(lower, what, name),
        math.inf if upper is None else as_number(upper, what, name),
    )
