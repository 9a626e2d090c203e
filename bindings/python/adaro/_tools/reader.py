"""What every tool's reader offers."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable
from typing import Any

from .._errors import UnsupportedError
from .._form import UNCERTAIN, Form
from .._text import quoted


class Reader(ABC):
    """Reads a model in two steps, between which the caller sets `form.stages` and `form.set_rows`."""

    # Whether a variable belongs to a model even if nothing uses it.
    OWNS_VARIABLES = True

    def __init__(self, model: Any) -> None:
        self.model = model
        self.form = Form()
        # The tool's object for each column and for each row.
        self.variables: list[Any] = []
        self.constraints: list[Any] = []

    @staticmethod
    @abstractmethod
    def is_model(item: Any) -> bool: ...

    @staticmethod
    @abstractmethod
    def is_variable(item: Any) -> bool: ...

    @staticmethod
    def variable_name(variable: Any) -> str:
        return str(variable.name)

    def identify(self, item: Any) -> Hashable:
        """A key that all objects for one variable or constraint share, and no other object has."""
        return id(item)

    @abstractmethod
    def read(self) -> None:
        """Fills in all but the stages, or refuses the model."""

    @abstractmethod
    def review(self) -> None:
        """Looks for rows that the tool's way of storing them has given another meaning, now that stages are known."""

    def _warn_of_fixed(self, columns: Iterable[int]) -> None:
        """Of the columns that were fixed by the tool's own call, an uncertain one is likely left from a nominal run."""
        form = self.form
        fixed = sorted(column for column in columns if form.stages[column] == UNCERTAIN)
        # If none can move, the solver warns.
        if fixed and any(form.lower[column] != form.upper[column] for column in form.columns_of(UNCERTAIN)):
            more = f" (and {len(fixed) - 1} more like it)" if len(fixed) > 1 else ""
            form.warnings.append(
                f"the uncertain variable {quoted(form.names[fixed[0]])} is fixed, so the answer holds for that one "
                f"value only; unfix it, or if that is meant, only give it equal bounds{more}"
            )


def unsupported(kind: str, name: str, advice: str) -> UnsupportedError:
    return UnsupportedError(f"{kind} {quoted(name)} cannot be part of a two-stage linear model; {advice}", name)


def shrinks_set(row: str) -> UnsupportedError:
    return UnsupportedError(
        f"the constraint {quoted(row)} has a coefficient of zero on every first-stage and recourse variable, so it "
        "would shrink the uncertainty set; say which constraints are the set with `set_rows`",
        row,
    )
