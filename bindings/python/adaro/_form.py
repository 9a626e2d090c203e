"""A model as flat lists: what every reader makes, what the solver takes, and what is pickled."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

FIRST, UNCERTAIN, RECOURSE = range(3)
STAGE_TITLES = ("first-stage", "uncertain", "recourse")
# A bound or side from here up is infinite.
INFINITE = 1e20


@dataclass(repr=False)
class Form:
    """The twin of `Form` in `src/form.rs`. A missing bound or side is an infinity."""

    maximize: bool = False
    offset: float = 0.0

    # One item for each column.
    names: list[str] = field(default_factory=list)
    cost: list[float] = field(default_factory=list)
    lower: list[float] = field(default_factory=list)
    upper: list[float] = field(default_factory=list)
    integer: list[bool] = field(default_factory=list)
    stages: list[int] = field(default_factory=list)

    # One item for each row.
    row_names: list[str] = field(default_factory=list)
    row_lower: list[float] = field(default_factory=list)
    row_upper: list[float] = field(default_factory=list)

    # The entries of row `i` run from `row_starts[i]` to `row_starts[i + 1]`.
    row_starts: list[int] = field(default_factory=lambda: [0])
    entry_columns: list[int] = field(default_factory=list)
    entry_values: list[float] = field(default_factory=list)

    # The row, or None for the objective; two columns; the coefficient.
    products: list[tuple[int | None, int, int, float]] = field(default_factory=list)
    # The names of columns by which a tool stated ranged rows. They are not in the form; the ranges are.
    range_slacks: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # Fixed columns that a tool has worked into the numbers, so that no other value of theirs can be priced.
    folded: set[int] = field(default_factory=set)

    # A pickle of an earlier release lacks the fields from here on, so each needs a default that the class holds.

    # The rows of the uncertainty set, if the user has listed them.
    set_rows: list[int] | None = None
    # Rows whose variables a tool has moved to one side, without a record of which side that was.
    turned_rows: frozenset[int] = frozenset()

    def add_column(self, name: str, lower: float, upper: float, integer: bool) -> int:
        self.names.append(name)
        self.cost.append(0.0)
        self.lower.append(lower)
        self.upper.append(upper)
        self.integer.append(integer)
        return len(self.names) - 1

    def add_row(self, name: str, lower: float, upper: float, columns: Iterable[int], values: Iterable[float]) -> int:
        self.row_names.append(name)
        self.row_lower.append(lower)
        self.row_upper.append(upper)
        self.entry_columns.extend(columns)
        self.entry_values.extend(values)
        self.row_starts.append(len(self.entry_columns))
        return len(self.row_names) - 1

    def set_entries(self, rows: Any) -> None:
        """Takes the entries of all rows from a SciPy matrix that is stored by rows."""
        self.row_starts, self.entry_columns = rows.indptr.tolist(), rows.indices.tolist()
        self.entry_values = rows.data.tolist()

    def columns_of(self, stage: int) -> list[int]:
        return [column for column, own in enumerate(self.stages) if own == stage]


def as_bound(value: float) -> float:
    """The bound or side that a number stands for."""
    return math.copysign(math.inf, value) if abs(value) >= INFINITE else value


def distinct(names: list[str]) -> list[str]:
    """Results are keyed by name, so a name that is empty or shared gets `#` and its position added."""
    if all(names) and len(set(names)) == len(names):
        return names
    counts = Counter(names)

    def renamed(name: str, position: int) -> str:
        name += f"#{position}"
        return renamed(name, position) if name in counts else name

    return [name if name and counts[name] == 1 else renamed(name, position) for position, name in enumerate(names)]
