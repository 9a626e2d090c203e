"""A model whose columns have their stages: the form, the solver's copy of it, and the way from objects to columns."""

import math
import os
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from . import _native, _tools
from ._containers import leaves
from ._errors import InputError
from ._form import FIRST, RECOURSE, STAGE_TITLES, UNCERTAIN, Form, as_bound, distinct
from ._index import Index
from ._settings import as_number, as_path
from ._text import kind_of, quoted, shown

NO_STAGES = (
    "no stages are declared; list the model's variables, or patterns of their names, in `recourse` and `uncertain`"
)


@dataclass(eq=False)
class Staged:
    form: Form
    columns: Index
    rows: Index
    native: _native.Problem = field(init=False)

    def __post_init__(self) -> None:
        try:
            self.native = _native.Problem(self.form)
        except (TypeError, OverflowError) as error:
            cause = shown(str(error.__cause__ or error))
            raise InputError(f"the model holds a number or a name that cannot be used: {cause}") from error

    def __reduce__(self) -> tuple[Any, ...]:
        return Staged, (self.form, self.columns, self.rows)

    def reviewed(self) -> "Staged":
        """The same, with the solver's warnings added to the reader's."""
        self.form.warnings += self.native.warnings()
        return self

    def vector(self, stage: int, given: Mapping[Any, Any], what: str) -> list[float]:
        """The values of one stage, in order. Other stages are ignored, and a fixed column may be left out."""
        form, values = self.form, {}
        for key, value in given.items():
            column = self.columns.position(key)
            if column is not None and form.stages[column] == stage:
                name = form.names[column]
                if column in values:
                    raise InputError(f"the {what} gives {quoted(name)} twice", name)
                values[column] = as_number(value, f"the {what}'s value of {quoted(name)}", name)
        columns = form.columns_of(stage)
        for column in columns:
            if column not in values and form.lower[column] != form.upper[column]:
                raise InputError(f"the {what} gives no value for {quoted(form.names[column])}", form.names[column])
        return [values.get(column, form.lower[column]) for column in columns]

    def named(self, stage: int, values: list[float]) -> dict[str, float]:
        return dict(zip((self.form.names[column] for column in self.form.columns_of(stage)), values, strict=True))

    def with_side(self, rows: list[int], side: float) -> "Staged":
        """The problem with another right-hand side in `rows`. That of a ranged row is its upper one."""
        form = self.form
        lower, upper = form.row_lower[:], form.row_upper[:]
        for row in rows:
            folded = form.folded.intersection(form.entry_columns[form.row_starts[row] : form.row_starts[row + 1]])
            # A parameter that is switched off adds nothing to the side.
            if any(form.lower[column] or form.stages[column] != UNCERTAIN for column in folded):
                name = form.row_names[row]
                raise InputError(f"{quoted(name)} holds a fixed variable, so its right-hand side is unclear", name)
            if lower[row] == upper[row]:
                lower[row] = upper[row] = side
            elif as_bound(upper[row]) == math.inf and as_bound(lower[row]) > -math.inf:
                lower[row] = side
            else:
                upper[row] = side
        return Staged(replace(form, row_lower=lower, row_upper=upper), self.columns, self.rows)


def read(model: Any, recourse: Any, uncertain: Any, set_rows: Any) -> Staged:
    """Reads a tool's model, or a file."""
    if isinstance(model, str | os.PathLike):
        return _read_file(as_path(model), recourse, uncertain, set_rows)
    tool = _tools.owner_of_model(model)
    if tool is None:
        raise InputError(f"expected a gurobipy, Pyomo or PuLP model, a path or a Problem, not {kind_of(model)}")
    reader = tool(model)
    reader.read()
    form = reader.form
    columns = assign_stages(form, recourse, uncertain, objects=reader.variables, identify=reader.identify)
    rows = Index("constraint", form.row_names, objects=reader.constraints, identify=reader.identify)
    assign_set(form, rows, set_rows)
    reader.review()
    return Staged(form, columns, rows).reviewed()


def assign_set(form: Form, rows: Index, set_rows: Any) -> None:
    if set_rows is not None:
        form.set_rows = sorted(set(rows.select(set_rows, "set")))


def assign_stages(
    form: Form,
    recourse: Any,
    uncertain: Any,
    objects: list[Any] | None = None,
    identify: Callable[[Any], Hashable] = id,
) -> Index:
    """Sets the form's stages and tells its names apart. Without `objects`, columns go by their numbers."""
    stated, form.names = form.names, distinct(form.names)
    if renamed := [new for old, new in zip(stated, form.names, strict=True) if old and old != new]:
        count, example = len(renamed), quoted(renamed[0])
        form.warnings.append(f"{count} variables share names, so results add their positions, as in {example}")
    columns = Index(
        "variable",
        form.names,
        stated_names=stated,
        objects=objects,
        identify=identify,
        skipped=form.range_slacks,
        is_numbered=objects is None,
    )
    form.stages = [FIRST] * len(stated)
    for stage, items in ((RECOURSE, recourse), (UNCERTAIN, uncertain)):
        for column in columns.select(() if items is None else items, STAGE_TITLES[stage]):
            if form.stages[column] not in (FIRST, stage):
                name = form.names[column]
                raise InputError(f"the variable {quoted(name)} is listed as both recourse and uncertain", name)
            form.stages[column] = stage
    if all(stage == FIRST for stage in form.stages):
        raise InputError(NO_STAGES)
    return columns


def _read_file(path: str, recourse: Any, uncertain: Any, set_rows: Any) -> Staged:
    fields = _native.read(
        path, _patterns(recourse), _patterns(uncertain), None if set_rows is None else _patterns(set_rows)
    )
    if fields is None:
        raise InputError(f"{shown(path)}: {NO_STAGES}, or in a stages file beside it")
    form = Form(**fields)
    return Staged(form, Index("variable", form.names, skipped=form.range_slacks), Index("constraint", form.row_names))


def _patterns(items: Any) -> list[str]:
    patterns = [] if items is None else leaves(items)
    for pattern in patterns:
        if not isinstance(pattern, str):
            raise InputError(f"the stages and set rows of a file are patterns of names, not {kind_of(pattern)}")
    return [pattern.encode(errors="backslashreplace").decode() for pattern in patterns]
