"""A two-stage problem, read once."""

import inspect
import math
import warnings
from collections.abc import Iterable, Sequence
from typing import Any

from . import _staged
from ._errors import InputError, ModelWarning
from ._form import STAGE_TITLES, Form
from ._index import Index
from ._settings import as_number
from ._staged import Staged
from ._text import counted


class Problem:
    """A copy of a model with its stages, which can be solved many times, and pickled.

    `model` is a gurobipy, Pyomo or PuLP model, or the path of an LP or MPS file. `recourse` and `uncertain` list its
    variables, containers of them, or patterns of names with `*` and `?`. Every other variable is first-stage.

    Constraints of uncertain variables alone define the uncertainty set, unless `set_rows` lists the set's constraints
    in the same way. Then every other constraint must hold for every scenario, and `set_rows=[]` leaves only the bounds.

    Printing a problem shows how many variables and constraints landed in each stage.
    """

    def __init__(self, model: Any, *, recourse: Any = None, uncertain: Any = None, set_rows: Any = None) -> None:
        self._adopt(_staged.read(model, recourse, uncertain, set_rows))

    @classmethod
    def from_matrices(
        cls,
        cost: Any,
        matrix: Any,
        row_lower: Any = -math.inf,
        row_upper: Any = math.inf,
        *,
        recourse: Any = None,
        uncertain: Any = None,
        set_rows: Any = None,
        lower: Any = 0.0,
        upper: Any = math.inf,
        integer: Any = False,
        products: Iterable[tuple[int | None, int, int, float]] = (),
        offset: float = 0.0,
        maximize: bool = False,
        names: Sequence[str] | None = None,
        row_names: Sequence[str] | None = None,
    ) -> "Problem":
        """The model with objective `cost @ v + offset`, `row_lower <= matrix @ v <= row_upper`, `lower <= v <= upper`.

        `v` holds the columns of all three stages. `matrix` is sparse or dense, and one number may stand for a vector.
        `recourse` and `uncertain` list column numbers or patterns, and `set_rows` lists rows likewise. Each of
        `products` is `(row, i, j, coefficient)`, and adds `coefficient * v[i] * v[j]` to that row, or to the objective
        if `row` is None.
        """
        # Importing SciPy takes longer than most runs of the command.
        from . import _matrices

        rows = _matrices.rows_of(matrix)
        height, width = rows.shape
        form = Form(
            maximize=bool(maximize),
            offset=as_number(offset, "the offset"),
            names=_matrices.labels(names, "names", width, "v"),
            cost=_matrices.vector(cost, "cost", width),
            lower=_matrices.vector(lower, "lower", width),
            upper=_matrices.vector(upper, "upper", width),
            integer=_matrices.flags(integer, "integer", width),
            row_names=_matrices.labels(row_names, "row_names", height, "r"),
            row_lower=_matrices.vector(row_lower, "row_lower", height),
            row_upper=_matrices.vector(row_upper, "row_upper", height),
        )
        form.set_entries(rows)
        _matrices.add_products(form, products)
        columns = _staged.assign_stages(form, recourse, uncertain)
        constraints = Index("constraint", form.row_names, is_numbered=True)
        _staged.assign_set(form, constraints, set_rows)
        problem = cls.__new__(cls)
        problem._adopt(Staged(form, columns, constraints).reviewed())
        return problem

    def __repr__(self) -> str:
        form = self._staged.form
        lines = [f"Problem: {'maximise' if form.maximize else 'minimise'} the worst case"]
        for stage, rows in enumerate(self._staged.native.row_counts()):
            columns = form.columns_of(stage)
            integers = sum(form.integer[column] for column in columns)
            variables = counted(len(columns), "variable") + (f" ({integers} integer)" if integers else "")
            lines.append(f"  {STAGE_TITLES[stage]:<12} {variables}, {counted(rows, 'constraint')}")
        if form.products:
            lines.append(f"  {'products':<12} {counted(len(form.products), 'uncertain coefficient')}")
        return "\n".join(lines)

    def _adopt(self, staged: Staged) -> None:
        self._staged = staged
        for message in staged.form.warnings:
            warn(message)


def staged_of(model: Any, recourse: Any, uncertain: Any, set_rows: Any) -> Staged:
    if not isinstance(model, Problem):
        return Problem(model, recourse=recourse, uncertain=uncertain, set_rows=set_rows)._staged
    if recourse is not None or uncertain is not None or set_rows is not None:
        raise InputError("a Problem has its stages already; leave out `recourse`, `uncertain` and `set_rows`")
    return model._staged


def warn(message: str) -> None:
    """Warns at the user's line that called into this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").startswith("adaro."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ModelWarning, stacklevel=level)
