"""Reads a gurobipy model. Nothing is optimised, so the licence's limit on size does not apply."""

import math
import re
from collections.abc import Iterator
from itertools import compress
from typing import Any

import gurobipy as gp
import numpy

from .._errors import InputError, UnsupportedError
from .._form import FIRST, INFINITE
from .._text import quoted
from .reader import Reader, unsupported

# How the column that stands for a range is named: by Gurobi, by Gurobi when it reads MPS, and by GLPK in its files.
SLACK_PREFIXES = ("Rg", "MPS_Rg", "~r_")
# The slack of a row that had no name when it was made.
NUMBERED_SLACK = re.compile(r"(?:MPS_)?RgR\d+|~r_\d+")
# What the error handler `surrogateescape` makes of a byte that is not UTF-8.
STRAY_BYTE = re.compile("[\udc80-\udcff]")
LINEARISE = "state it with linear constraints and binary variables"


class GurobiReader(Reader):
    def __init__(self, model: Any) -> None:
        super().__init__(model)
        # For each column of Gurobi's, whether it is more than a range's slack, and then its place in the form.
        self._is_kept: Any = None
        self._columns: list[int] = []
        # For each ranged row, what its slack adds to its sides.
        self._ranges: dict[int, tuple[float, float]] = {}
        # Columns that are slacks in all but their exact names, each with its row's name.
        self._lookalikes: list[tuple[int, str]] = []

    @staticmethod
    def is_model(item: Any) -> bool:
        return isinstance(item, gp.Model)

    @staticmethod
    def is_variable(item: Any) -> bool:
        return isinstance(item, gp.Var)

    @staticmethod
    def variable_name(variable: Any) -> str:
        try:
            return _name(variable)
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

    def review(self) -> None:
        form = self.form
        for index, row in self._lookalikes:
            column = self._columns[index]
            if form.stages[column] == FIRST:
                form.warnings.append(
                    f"{quoted(form.names[column])} looks like the slack of the range {quoted(row)}, but is "
                    f"first-stage, so it cannot follow u; if it is that slack, name it {quoted('Rg' + row)}"
                )
                return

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
            raise unsupported("the SOS constraint on", _name(member), LINEARISE)
        if model.NumPWLObjVars:
            variable = next(variable for variable in model.getVars() if model.getPWLObj(variable))
            raise unsupported("the piecewise-linear cost of", _name(variable), LINEARISE)
        if hasattr(model, "getNLObj") and model.getNLObj() is not None:
            raise UnsupportedError("the objective is nonlinear")
        if model.IsMultiObj:
            raise UnsupportedError("the model has several objectives (setObjectiveN); state one with setObjective")
        if model.NumScenarios:
            raise UnsupportedError("the model has Gurobi scenarios (NumScenarios); state them as uncertain variables")

    def _read_columns(self) -> None:
        model, form = self.model, self.form
        variables = model.getVars()
        try:
            names = model.getAttr("VarName")
        except UnicodeDecodeError:
            names = list(map(_name, variables))
        kinds, costs = numpy.array(model.getAttr("VType"), dtype="U1"), numpy.array(model.getAttr("Obj"))
        for index in numpy.flatnonzero(numpy.isin(kinds, ("S", "N"))).tolist():
            raise unsupported("the semi-continuous variable", names[index], LINEARISE)
        in_quadratics = {variable.index for _, *pair, _ in self._products() for variable in pair}
        in_quadratics.update(variable.index for row in model.getQConstrs() for variable, _ in self._linear_terms(row))
        is_kept = numpy.ones(len(names), dtype=bool)
        for index, name in enumerate(names):
            if name.startswith(SLACK_PREFIXES) and index not in in_quadratics and self._take_as_range(variables[index]):
                is_kept[index] = False
                form.range_slacks.append(name)
        self._is_kept, self._columns = is_kept, (is_kept.cumsum() - 1).tolist()

        lower, upper = _with_infinities(model.getAttr("LB")), _with_infinities(model.getAttr("UB"))
        form.lower = numpy.where(kinds == "B", lower.clip(min=0), lower)[is_kept].tolist()
        form.upper = numpy.where(kinds == "B", upper.clip(max=1), upper)[is_kept].tolist()
        form.cost, form.integer = costs[is_kept].tolist(), (kinds != "C")[is_kept].tolist()
        form.names, self.variables = (list(compress(items, is_kept.tolist())) for items in (names, variables))

    def _take_as_range(self, variable: Any) -> bool:
        """Gurobi keeps `2 <= x <= 6` as `x + s = 6` with `0 <= s <= 4`. Left in the first stage, `s` would pin `x`.

        Both the name and the whole shape must be Gurobi's, so that a user's own variable is left alone.
        """
        name, column = _name(variable), self.model.getCol(variable)
        if column.size() != 1 or variable.VType != "C" or variable.Obj:
            return False
        row, coefficient, bounds = column.getConstr(0), column.getCoeff(0), (variable.LB, variable.UB)
        has_shape = row.Sense == "=" and abs(coefficient) == 1 and 0 in bounds and max(map(abs, bounds)) < INFINITE
        if not has_shape or row.index in self._ranges:
            return False
        if name not in (prefix + row.ConstrName for prefix in SLACK_PREFIXES) and not NUMBERED_SLACK.fullmatch(name):
            self._lookalikes.append((variable.index, row.ConstrName))
            return False
        least, most = bounds if coefficient > 0 else (-bounds[1], -bounds[0])
        self._ranges[row.index] = (-most, -least)
        return True

    def _read_linear_rows(self) -> None:
        model, form = self.model, self.form
        self.constraints, form.row_names = list(model.getConstrs()), model.getAttr("ConstrName")
        form.row_lower, form.row_upper = _sides(model.getAttr("Sense"), model.getAttr("RHS"))
        for row, (below, above) in self._ranges.items():
            form.row_lower[row] += below
            form.row_upper[row] += above
        if model.NumNZs:
            form.set_entries(model.getA().tocsr()[:, self._is_kept])
        else:
            form.row_starts *= model.NumConstrs + 1

    def _read_quadratic_rows(self) -> None:
        for row in self.model.getQConstrs():
            [lower], [upper] = _sides([row.QCSense], [row.QCRHS])
            terms = self._linear_terms(row)
            columns = (self._columns[variable.index] for variable, _ in terms)
            self.form.add_row(row.QCName, lower, upper, columns, (value for _, value in terms))
            self.constraints.append(row)
        for row, left, right, coefficient in self._products():
            self.form.products.append((row, self._columns[left.index], self._columns[right.index], coefficient))

    def _read_objective(self) -> None:
        self.form.maximize = self.model.ModelSense == gp.GRB.MAXIMIZE
        self.form.offset = self.model.ObjCon

    def _linear_terms(self, quadratic_row: Any) -> list[tuple[Any, float]]:
        linear = self.model.getQCRow(quadratic_row).getLinExpr()
        return [(linear.getVar(term), linear.getCoeff(term)) for term in range(linear.size())]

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


def _name(variable: Any) -> str:
    """`addVars` keeps only the low byte of each character of a key, and gurobipy then cannot decode its own name."""
    try:
        return str(variable.VarName)
    except UnicodeDecodeError as error:
        # The stem is UTF-8 even so. Each byte that is not is Latin-1.
        return STRAY_BYTE.sub(lambda byte: chr(ord(byte[0]) & 0xFF), error.object.decode(errors="surrogateescape"))


def _with_infinities(values: list[float]) -> Any:
    numbers = numpy.array(values, dtype=float)
    return numpy.where(abs(numbers) >= INFINITE, numpy.copysign(math.inf, numbers), numbers)


def _sides(senses: list[str], sides: list[float]) -> tuple[list[float], list[float]]:
    sense, side = numpy.array(senses, dtype="U1"), _with_infinities(sides)
    return numpy.where(sense == "<", -math.inf, side).tolist(), numpy.where(sense == ">", math.inf, side).tolist()
