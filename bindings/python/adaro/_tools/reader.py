"""What every tool's reader offers."""

from abc import ABC, abstractmethod
from typing import Any

from .._errors import UnsupportedError
from .._form import Form
from .._text import quoted


class Reader(ABC):
    """Reads a model in two steps, between which the caller sets `form.stages`."""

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

    @abstractmethod
    def read(self) -> None:
        """Fills in all but the stages, or refuses the model."""

    @abstractmethod
    def review(self) -> None:
        """Looks for rows that the tool's way of storing them has given another meaning, now that stages are known."""


def unsupported(kind: str, name: str, advice: str) -> UnsupportedError:
    return UnsupportedError(f"{kind} {quoted(name)} cannot be part of a two-stage linear model; {advice}", name)


def shrinks_set(row: str) -> UnsupportedError:
    return UnsupportedError(
        f"the constraint {quoted(row)} has a coefficient of zero on every first-stage and recourse variable, so it "
        "would shrink the uncertainty set; if that is meant, state it with uncertain variables alone",
        row,
    )
