"""Reads a gurobipy model. Nothing is optimised, so the licence's limit on size does not apply."""

import math
import re
from collections.abc import Iterator
from typing import Any

import gurobipy as gp

from .._errors import InputError, UnsupportedError
from .reader import Reader, unsupported

# Gurobi takes any bound or side from here on as infinite.
INFINITE = 1e20
# What Gurobi calls the column that it adds for a ranged row; the second form is for a range read from MPS.
RANGE_SLACK = re.compile(r"(?:MPS_)?Rg(.*)", re.DOTALL)
DEFAULT_ROW_NAME = re.compile(r"R\d+")
LINEARISE = "state it with linear constraints and binary variables"


class GurobiReader(Reader):
    @staticmethod
    def is_model(item: Any) -> bool:
        return isinstance(item, gp.Model)

    @staticmethod
    def is_variable(item: Any) -> bool:
        return isinstance(item, gp.Var)

    @staticmethod
    def variable_name(variable: Any) -> str:
        try:
            return str(variable.VarName)
        except (gp.GurobiError, AttributeError) as error:
            raise InputError(f"a gurobipy variable is not part of this model: {error}") from error

    def read(self) -> None:
        try:
            # Pending changes cannot be seen until they are applied, as `optimize` and `write` also do.
            self.model.update()
            self._refuse_unsupported()
            self._read_columns()
            self._read_linear_rows()
            self._read_quadratic_rows()
            self._read_objective()
        except gp.GurobiError as error:
            raise InputError(f"gurobipy cannot give the model: {error}") from error

    def _refuse_unsupported(self) -> None:
        model = self.model
        if model.NumGenConstrs:
            first = model.getGenConstrs()[0]
            kind = "indicator" if first.GenConstrType == gp.GRB.GENCONSTR_INDICATOR else "general"
            raise unsupported(f"the {kind} constraint", first.GenConstrName or "#0", LINEARISE)
        if getattr(model, "NumNLConstrs", 0):
            raise unsupported("the nonlinear constraint", model.getNLConstrs()[0].NLCName or "#0", LINEARISE)
        if model.NumSOS:
            member = model.getSOS(model.getSOSs()[0])[1][0]
            raise unsupported("the SOS constraint on", member.VarName, LINEARISE)
        if model.NumPWLObjVars:
            variable = next(variable for variable in model.getVars() if model.getPWLObj(variable))
            raise unsupported("the piecewise-linear cost of", variable.VarName, LINEARISE)
        if hasattr(model, "getNLObj") and model.getNLObj() is not None:
            raise UnsupportedError("the objective is nonlinear")
        if model.IsMultiObj:
            raise UnsupportedError("the model has several objectives (setObjectiveN); state one with setObjective")
        if model.NumScenarios:
            raise UnsupportedError("the model has Gurobi scenarios (NumScenarios); state them as uncertain variables")

    def _read_columns(self) -> None:
        model, form = self.model, self.form
        everything = model.getVars()
        # For each column of Gurobi's, its place in the form; for each ranged row, what its slack adds to its sides.
        self._columns = [-1] * len(everything)
        self._ranges: dict[int, tuple[float, float]] = {}
        attributes = (model.getAttr(name, everything) for name in ("VarName", "VType", "LB", "UB", "Obj"))
        self._multiplied = {variable.index for _, *pair, _ in self._products() for variable in pair}
        for index, (variable, name, kind, lower, upper, cost) in enumerate(zip(everything, *attributes, strict=True)):
            if kind == "B":
                lower, upper = max(lower, 0.0), min(upper, 1.0)
            elif kind in "SN":
                raise unsupported("the semi-continuous variable", name, LINEARISE)
            elif kind == "C" and not cost and "Rg" in name and self._take_as_range(variable):
                form.range_slacks.append(name)
                continue
            self._columns[index] = form.add_column(name, _lower(lower), _upper(upper), kind != "C")
            form.cost[-1] = cost
            self.variables.append(variable)

    def _take_as_range(self, variable: Any) -> bool:
        """Gurobi keeps `2 <= x <= 6` as `x + s = 6` with `0 <= s <= 4`. Left in the first stage, `s` would pin `x`.

        Both the name and the whole shape must be Gurobi's, so that a user's own variable is left alone.
        """
        named, column = RANGE_SLACK.fullmatch(variable.VarName), self.model.getCol(variable)
        if not named or column.size() != 1 or variable.index in self._multiplied:
            return False
        row, coefficient, bounds = column.getConstr(0), column.getCoeff(0), (variable.LB, variable.UB)
        is_named_so = named[1] == row.ConstrName or DEFAULT_ROW_NAME.fullmatch(named[1])
        has_shape = row.Sense == "=" and abs(coefficient) == 1 and 0 in bounds and max(map(abs, bounds)) < INFINITE
        if not is_named_so or not has_shape or row.index in self._ranges:
            return False
        least, most = bounds if coefficient > 0 else (-bounds[1], -bounds[0])
        self._ranges[row.index] = (-most, -least)
        return True

    def _read_linear_rows(self) -> None:
        model = self.model
        rows = model.getConstrs()
        self.constraints += rows
        attributes = (model.getAttr(name, rows) for name in ("ConstrName", "Sense", "RHS"))
        for index, (row, name, sense, side) in enumerate(zip(rows, *attributes, strict=True)):
            (lower, upper), (below, above) = _sides(sense, side), self._ranges.get(index, (0.0, 0.0))
            self._add_row(name, lower + below, upper + above, model.getRow(row))

    def _read_quadratic_rows(self) -> None:
        for row in self.model.getQConstrs():
            self._add_row(row.QCName, *_sides(row.QCSense, row.QCRHS), self.model.getQCRow(row).getLinExpr())
            self.constraints.append(row)
        for row, left, right, coefficient in self._products():
            self.form.products.append((row, self._columns[left.index], self._columns[right.index], coefficient))

    def _read_objective(self) -> None:
        self.form.maximize = self.model.ModelSense == gp.GRB.MAXIMIZE
        self.form.offset = self.model.ObjCon

    def _add_row(self, name: str, lower: float, upper: float, linear: Any) -> None:
        terms = range(linear.size())
        columns = [self._columns[variable.index] for variable in map(linear.getVar, terms)]
        values = list(map(linear.getCoeff, terms))
        if -1 in columns:
            slack = columns.index(-1)
            del columns[slack], values[slack]
        self.form.add_row(name, lower, upper, columns, values)

    def _products(self) -> Iterator[tuple[int | None, Any, Any, float]]:
        """In the form, the quadratic rows follow the linear ones."""
        model = self.model
        bodies: list[tuple[int | None, Any]] = list(
            enumerate(map(model.getQCRow, model.getQConstrs()), model.NumConstrs)
        )
        if model.NumQNZs:
            bodies.append((None, model.getObjective()))
        for row, body in bodies:
            for term in range(body.size()):
                yield row, body.getVar1(term), body.getVar2(term), body.getCoeff(term)


def _lower(value: float) -> float:
    return -math.inf if value <= -INFINITE else value


def _upper(value: float) -> float:
    return math.inf if value >= INFINITE else value


def _sides(sense: str, side: float) -> tuple[float, float]:
    return -math.inf if sense == "<" else _lower(side), math.inf if sense == ">" else _upper(side)
