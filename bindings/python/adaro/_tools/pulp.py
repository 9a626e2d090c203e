"""Reads a PuLP model."""

import math
import re
from collections.abc import Hashable, Iterator
from itertools import count
from typing import Any, NamedTuple

import pulp

from .._errors import InputError
from .._form import UNCERTAIN
from .._settings import as_number
from .._text import quoted
from .reader import Reader, shrinks_set, unsupported

# PuLP's writers pad an empty objective with a variable of this name, which is fixed at zero.
PADDING = "__dummy"
# What PuLP calls a constraint that was given no name.
MADE_UP_NAME = re.compile(r"_C\d+")


def reader_for_version() -> type[Reader]:
    return Pulp4Reader if hasattr(pulp.LpProblem, "toRustModel") else PulpReader


class PulpReader(Reader):
    """For PuLP 2 and 3, whose variables and constraints are plain Python objects."""

    OWNS_VARIABLES = False

    @staticmethod
    def is_model(item: Any) -> bool:
        return isinstance(item, pulp.LpProblem)

    @staticmethod
    def is_variable(item: Any) -> bool:
        return isinstance(item, pulp.LpVariable)

    def read(self) -> None:
        model, form = self.model, self.form
        for name in self._sos_names():
            raise unsupported("the SOS constraint", str(name), "state it with binary variables")
        if model.sense not in (pulp.LpMinimize, pulp.LpMaximize):
            raise InputError(f"the model's sense must be LpMinimize or LpMaximize, not {model.sense!r}")
        self._columns: dict[Hashable, int] = {}
        self._fixed: list[int] = []
        form.maximize = model.sense == pulp.LpMaximize
        if model.objective is not None:
            objective = pulp.lpSum([model.objective])
            form.offset = objective.constant
            for column, cost in self._terms(objective).items():
                form.cost[column] = cost
        for name, row in self._rows():
            terms = self._terms(row)
            lower, upper = _limits(row.getLb(), row.getUb(), name)
            form.add_row(name, lower, upper, terms.keys(), terms.values())
            self.constraints.append(self._kept(row))

    def review(self) -> None:
        form = self.form
        self._warn_of_fixed(self._fixed)
        if form.set_rows is not None:
            return
        for row, name in enumerate(form.row_names):
            span = range(form.row_starts[row], form.row_starts[row + 1])
            held = {form.stages[form.entry_columns[entry]] for entry in span if form.entry_values[entry]}
            if held == {UNCERTAIN} and any(form.stages[form.entry_columns[entry]] != UNCERTAIN for entry in span):
                raise shrinks_set(name)

    def _sos_names(self) -> list[Any]:
        return [*self.model.sos1, *self.model.sos2]

    def _kept(self, item: Any) -> Any:
        """What stands for a variable or constraint from now on."""
        return item

    def _rows(self) -> Iterator[tuple[str, Any]]:
        rows = self.model.constraints
        if not callable(rows):  # before PuLP 3.3
            return ((name, row) for name, row in rows.items())
        numbers = count(1)
        return ((row.name or f"_C{next(numbers)}", row) for row in rows())

    def _terms(self, expression: Any) -> dict[int, float]:
        return {self._column(variable): value for variable, value in expression.items() if variable.name != PADDING}

    def _column(self, variable: Any) -> int:
        key = self.identify(variable)
        if key not in self._columns:
            name = variable.name or ""
            if variable.cat not in (pulp.LpContinuous, pulp.LpInteger):
                raise InputError(f"the variable {quoted(name)} has the unknown category {variable.cat!r}", name)
            lower, upper = _limits(variable.lowBound, variable.upBound, name)
            self._columns[key] = self.form.add_column(name, lower, upper, variable.cat == pulp.LpInteger)
            # This is what `fixValue` leaves.
            if lower == upper == variable.varValue:
                self._fixed.append(self._columns[key])
            self.variables.append(self._kept(variable))
        return self._columns[key]


class _Key(NamedTuple):
    """What a variable or constraint of PuLP 4 was when it was read."""

    name: str | None
    details: Hashable


class Pulp4Reader(PulpReader):
    """PuLP 4 keeps the model in Rust, and makes a new Python object whenever a part of it is asked for."""

    @staticmethod
    def variable_name(variable: Any) -> str:
        try:
            return str(variable.name)
        except ValueError as error:
            raise InputError(f"a PuLP variable is not part of this model: {error}") from error

    def identify(self, item: Any) -> Hashable:
        """What the user holds of a constraint is the expression that it was made from, so it is known by its terms."""
        if isinstance(item, pulp.LpVariable):
            # Variables are numbered within their model, and nothing public tells which model that is.
            return _Key(self.variable_name(item), (item._var.model_identity(), item.id))
        if isinstance(item, pulp.LpConstraint | pulp.LpAffineExpression) and item.sense is not None:
            name = None if not item.name or MADE_UP_NAME.fullmatch(item.name) else item.name
            terms = frozenset((variable.id, value) for variable, value in item.items() if value)
            return _Key(name, (item.sense, item.constant, terms))
        return item if isinstance(item, _Key) else id(item)

    def _sos_names(self) -> list[Any]:
        return [name or "#0" for _, name, _ in self.model.toRustModel().sos_export()]

    def _kept(self, item: Any) -> Any:
        return self.identify(item)


def _limits(lower: Any, upper: Any, name: str) -> tuple[float, float]:
    what = f"a bound of {quoted(name)}"
    return (
        -math.inf if lower is None else as_number(lower, what, name),
        math.inf if upper is None else as_number(upper, what, name),
    )
