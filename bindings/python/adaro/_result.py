"""What a run found."""

import csv
import io
import json
import math
import os
from typing import TYPE_CHECKING, Any

from . import _document, _native, _plots, _summary
from ._containers import mapped
from ._errors import InputError
from ._index import Index
from ._settings import as_path
from ._staged import Staged
from ._text import quoted

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Result:
    """The result of `solve`, `check` or `respond`, in the model's own sense and units.

    Its attributes are the keys of the command's JSON. One that a call does not give is None, or an empty list.
    """

    status: str
    """`optimal`, `infeasible`, `unbounded`, `feasible` (the gap is open), `unverified` or `no_solution`."""
    stop: str
    """Why the run ended: `converged`, `time_limit`, `memory_limit`, `interrupted`, `method_limit` or `numerical`."""
    objective: float | None
    """A proved limit on the worst case of the plan. From `respond`, the whole objective in the scenario."""
    bound: float | None
    """A proved limit from the other side: on the optimum, or from `check` on the plan's worst case."""
    gap: float | None
    """The relative distance between `objective` and `bound`."""
    first_stage: dict[str, float] | None
    """The plan."""
    worst_case: dict[str, float] | None
    """The worst scenario found for the plan, or one that breaks it."""
    worst_cost: float | None
    """What the plan really costs under `worst_case`."""
    recourse: dict[str, float] | None
    """The best recourse under `worst_case`, or under the scenario that `respond` was given."""
    scenarios: list[dict[str, float]]
    """The scenarios that shaped the answer. If the problem is infeasible, no plan can serve them all."""
    conflict: dict[str, list[str]] | None
    """If infeasible, the `rows` that cannot hold together and the `columns` whose bounds take part."""
    in_set: bool | None
    """Whether the scenario that `respond` was given lies in the uncertainty set."""
    iterations: int | None
    trace: list[dict[str, Any]]
    """For each round: `iteration`, `seconds`, `objective`, `bound`, `gap` and `estimate`."""
    verifications: int | None
    verify_seconds: float | None
    seconds: float
    suspect: dict[str, str] | None = None
    """After a `numerical` stop, the `name` of the row or column most likely to need mending, and a `message`."""
    warnings: list[str]

    def __init__(self, document: dict[str, Any]) -> None:
        """For the package's own use. To read a file, see `load`."""
        self._document = document
        self._columns: Index | None = None
        self._given: dict[str, float] = {}
        self._attains_worst_case = True
        document["warnings"] = document.get("warnings") or []
        for key in _document.REQUIRED | _document.OPTIONAL:
            setattr(self, key, document.get(key))
        self.scenarios, self.trace = self.scenarios or [], self.trace or []

    @classmethod
    def _of_run(cls, text: str, staged: Staged, given: dict[str, float] | None = None) -> "Result":
        result = cls(json.loads(text))
        result.warnings += staged.form.warnings
        result._columns, result._given = staged.columns, given or {}
        result._attains_worst_case = staged.native.attains_worst_case()
        return result

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "Result":
        """Reads what `save`, or the command's `--output`, wrote."""
        path = as_path(path)
        return cls(_document.parse(_native.read_text(path), path))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the command's JSON, or to a `.csv` file the values alone. The name of another format is refused.

        The file is replaced whole, or left as it was.
        """
        path = as_path(path)
        text = self._table() if _native.is_csv(path) else json.dumps(self._document, indent=2) + "\n"
        _native.write_atomically(path, text)

    def _table(self) -> str:
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(["name", "stage", "value"])
        for stage in ("first_stage", "worst_case", "recourse"):
            writer.writerows([name, stage, value] for name, value in (self._document.get(stage) or {}).items())
        return text.getvalue()

    def value(self, variables: Any) -> Any:
        """The value of a variable or name, or the values of a container of them, in the shape given.

        They are those of the plan, of its worst case, and of the best recourse there. A variable that is not in the
        problem, such as one that no PuLP constraint uses, gives NaN.
        """
        stages = (self._given, self.first_stage or {}, self.worst_case or {}, self.recourse or {})
        if self._columns is None:
            self._columns = Index("variable", [name for values in stages for name in values])
        columns = self._columns

        def value_of(variable: Any) -> float:
            column = columns.position(variable)
            if column is None:
                return math.nan
            name = columns.names[column]
            for values in stages:
                if name in values:
                    return values[name]
            raise InputError(f"the result holds no value for {quoted(name)}; its status is {self.status}", name)

        return mapped(value_of, variables)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the proved objective and bound of `solve` against time. Needs Matplotlib."""
        if _document.kind(self._document) != "solve":
            raise InputError("only a result of `solve` has bounds to plot")
        last = {"seconds": self.seconds, "objective": self.objective, "bound": self.bound}
        return _plots.bounds([*self.trace, last], self.status, ax)

    def __repr__(self) -> str:
        return _summary.page(self._document, self._attains_worst_case).text()

    def _repr_html_(self) -> str:
        return _summary.page(self._document, self._attains_worst_case).html()
