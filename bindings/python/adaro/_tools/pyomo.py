"""Reads the active part of a Pyomo model, with its parameters and fixed variables at their present values."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pyomo.environ as pyo
from pyomo.core.expr.numvalue import is_potentially_variable
from pyomo.core.expr.visitor import identify_variables
from pyomo.repn import generate_standard_repn

from .._errors import Error, InputError, UnsupportedError
from .._form import UNCERTAIN, as_bound
from .._text import quoted, shown
from .pyomo_depth import Flattener
from .reader import Reader, shrinks_set, unsupported

# The kinds of component that are read, or that state nothing by themselves. Any other is refused while it is active.
KNOWN_KINDS = {
    *("Block", "Var", "Constraint", "Objective"),
    *("Param", "Set", "RangeSet", "SetOf", "Expression", "Suffix", "BuildAction", "BuildCheck"),
    *("BooleanVar", "ExternalFunction", "Port"),
}
# The suffix by which a model can declare SOS constraints.
SOS_SUFFIX = "sosno"


class PyomoReader(Reader):
    @staticmethod
    def is_model(item: Any) -> bool:
        return getattr(item, "ctype", None) is pyo.Block and not item.is_indexed()

    @staticmethod
    def is_variable(item: Any) -> bool:
        return getattr(item, "ctype", None) is pyo.Var

    def read(self) -> None:
        if not self.model.parent_component().is_constructed():
            raise InputError("the Pyomo model is abstract; pass what its create_instance() returns")
        if not self.model.active:
            raise InputError("the Pyomo model is deactivated")
        self._refuse_unsupported()
        self._columns: dict[int, int] = {}
        self._flattener = Flattener()
        # For each row, the variables that it was written with, even those that have dropped out.
        self._written: list[list[Any]] = []
        for variable in self._active(pyo.Var):
            self._column(variable)
        self._read_objective()
        for constraint in self._active(pyo.Constraint):
            self._read_row(constraint)
        self.form.turned_rows = frozenset(row for row, item in enumerate(self.constraints) if _is_turned(item))

    def review(self) -> None:
        self._keep_stages_of_rows()
        self._warn_of_fixed(self.form.folded)

    def _keep_stages_of_rows(self) -> None:
        """A row keeps the stage that it has as written, whatever Pyomo has folded into its numbers."""
        form = self.form
        has_product = {row for row, *_ in form.products}
        for row, name in enumerate(form.row_names):
            span = range(form.row_starts[row], form.row_starts[row + 1])
            held = {form.stages[form.entry_columns[entry]] for entry in span if form.entry_values[entry]}
            if row in has_product or held - {UNCERTAIN}:
                continue
            written = [self._columns.get(id(variable)) for variable in self._written[row]]
            decisions = {column for column in written if column is None or form.stages[column] != UNCERTAIN}
            fixed = [entry for entry in span if form.entry_columns[entry] in form.folded]
            if held and decisions and form.set_rows is None:
                entry = next((entry for entry in fixed if form.entry_columns[entry] in decisions), None)
                if entry is None:
                    raise shrinks_set(name)
                self._unfold(row, entry)
                form.warnings.append(
                    f"{quoted(name)} holds the fixed variable {quoted(form.names[form.entry_columns[entry]])}, so it "
                    "must hold for every u; if it is meant to define the uncertainty set, list it in `set_rows`"
                )
            elif fixed and not held and not decisions:
                self._unfold(row, fixed[0])

    def _unfold(self, row: int, entry: int) -> None:
        """Adds a fixed column to a row, and its value to the sides."""
        form = self.form
        value = form.lower[form.entry_columns[entry]]
        form.entry_values[entry] = 1.0
        form.row_lower[row] += value
        form.row_upper[row] += value

    def _active(self, kind: Any) -> Iterator[Any]:
        yield from self.model.component_data_objects(kind, active=True, descend_into=True)

    def _refuse_unsupported(self) -> None:
        for component in self.model.component_objects(active=True, descend_into=True):
            kind = component.ctype.__name__
            if kind == "Suffix" and component.local_name == SOS_SUFFIX:
                raise unsupported("the SOS suffix", component.name, "state the sets with binary variables")
            if kind not in KNOWN_KINDS and (not component.is_indexed() or any(map(_is_active, component.values()))):
                raise unsupported(f"the {kind}", component.name, "transform it into linear constraints first")

    def _column(self, variable: Any) -> int:
        if id(variable) not in self._columns:
            name = variable.name
            with _evaluating("the variable", name):
                self._columns[id(variable)] = self.form.add_column(name, *_domain(variable, name))
            if variable.fixed:
                self.form.folded.add(len(self.variables))
            self.variables.append(variable)
        return self._columns[id(variable)]

    def _read_objective(self) -> None:
        objectives = list(self._active(pyo.Objective))
        if len(objectives) > 1:
            raise unsupported("the second objective", objectives[1].name, "deactivate all but one")
        for objective in objectives:
            self.form.maximize = objective.sense == pyo.maximize
            with _evaluating("the objective", objective.name):
                self.form.offset, terms, _ = self._terms(objective.expr, None, objective.name)
            for column, cost in terms.items():
                self.form.cost[column] = cost

    def _read_row(self, constraint: Any) -> None:
        name = constraint.name
        with _evaluating("the constraint", name):
            body, lower, upper = constraint.body, constraint.lb, constraint.ub
            constant, terms, written = self._terms(body, len(self.constraints), name)
            # Pyomo lets a fixed variable stand as the end of a range, outside the body.
            ends = [variable for end in (constraint.lower, constraint.upper) for variable in identify_variables(end)]
            terms = {self._column(variable): 0.0 for variable in ends} | terms
        lower = -math.inf if lower is None else as_bound(lower) - constant
        upper = math.inf if upper is None else as_bound(upper) - constant
        self._written.append(written + ends)
        self.form.add_row(name, lower, upper, terms.keys(), terms.values())
        self.constraints.append(constraint)

    def _terms(self, expression: Any, row: int | None, name: str) -> tuple[float, dict[int, float], list[Any]]:
        """The constant, the linear terms, and every variable that was written. Products go straight into the form.

        Pyomo folds fixed variables into the numbers. Each gets a coefficient of zero, for `review` to find.
        """
        try:
            parts = generate_standard_repn(expression, compute_values=True, quadratic=True)
            written = list(identify_variables(expression))
        except RecursionError:
            flat = self._flattener.flatten(expression)
            parts = generate_standard_repn(flat.expression, compute_values=True, quadratic=True)
            written = list(flat.variables.values())
        if parts.nonlinear_expr is not None:
            place = "objective" if row is None else "constraint"
            raise UnsupportedError(
                f"the {place} {quoted(name)} has the nonlinear term {shown(str(parts.nonlinear_expr))}", name
            )
        for (left, right), value in zip(parts.quadratic_vars, parts.quadratic_coefs, strict=True):
            if value:
                self.form.products.append((row, self._column(left), self._column(right), float(value)))
        terms = {self._column(variable): 0.0 for variable in written if variable.fixed}
        for variable, value in zip(parts.linear_vars, parts.linear_coefs, strict=True):
            terms[self._column(variable)] = float(value)
        return float(parts.constant), terms, written


def _is_turned(constraint: Any) -> bool:
    """Whether it has variables on both sides, which Pyomo moves to one."""
    sides = constraint.expr.args
    return len(sides) == 2 and all(map(is_potentially_variable, sides))


def _is_active(component: Any) -> bool:
    return bool(getattr(component, "active", True))


def _domain(variable: Any, name: str) -> tuple[float, float, bool]:
    """The bounds, and whether only whole values are allowed."""
    if variable.fixed:
        if variable.value is None:
            raise InputError(f"the variable {quoted(name)} is fixed, but has no value", name)
        return float(variable.value), float(variable.value), False
    if not variable.is_continuous() and not variable.is_integer():
        raise unsupported("the variable", name, "its domain must be an interval of real or of whole numbers")
    lower, upper = variable.bounds
    return -math.inf if lower is None else lower, math.inf if upper is None else upper, variable.is_integer()


@contextmanager
def _evaluating(kind: str, name: str) -> Iterator[None]:
    """Names the component in which Pyomo meets a parameter with no value, a division by zero or the like."""
    try:
        yield
    except Error:
        raise
    except (ValueError, TypeError, ArithmeticError, AttributeError, RecursionError) as error:
        raise InputError(f"Pyomo cannot evaluate {kind} {quoted(name)}: {shown(str(error))}", name) from error
