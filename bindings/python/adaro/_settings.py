"""The settings of a run, and the tests of what users pass as numbers and paths."""

import math
import os
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from ._errors import InputError
from ._text import kind_of, shown

DEFAULT_GAP = 1e-4
# More threads than any machine has cores; starting far more would exhaust it.
MAX_THREADS = 1024


@dataclass
class Settings:
    """The solver tests the method's name and the gap's range."""

    method: str
    gap: float
    time_limit: float | None
    threads: int
    memory_limit: float | None = None

    def __post_init__(self) -> None:
        self.method = shown(str(self.method))
        self.gap = as_number(self.gap, "the gap")
        if self.time_limit is not None:
            self.time_limit = as_number(self.time_limit, "the time limit")
            if self.time_limit < 0:
                raise InputError(f"the time limit must be at least 0 seconds, not {self.time_limit}")
        self.threads = as_count(self.threads, "`threads`", 0, MAX_THREADS)
        if self.memory_limit is not None:
            self.memory_limit = as_number(self.memory_limit, "the memory limit")
            if self.memory_limit < 0:
                raise InputError(f"the memory limit must be at least 0 megabytes, not {self.memory_limit}")


def as_number(value: Any, what: str, name: str | None = None) -> float:
    """A float that may be infinite, but is not NaN."""
    try:
        number = math.nan if isinstance(value, str | bytes) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if math.isnan(number):
        raise InputError(f"{what} must be a number, not {shown(repr(value))}", name)
    return number


def as_count(value: Any, what: str, least: int, most: float = math.inf) -> int:
    if not isinstance(value, Integral) or not least <= int(value) <= most:
        span = f"of at least {least}" if most == math.inf else f"from {least} to {most}"
        raise InputError(f"{what} must be a whole number {span}, not {shown(repr(value))}")
    return int(value)


def as_path(path: Any) -> str:
    try:
        return os.fsdecode(path)
    except TypeError:
        raise InputError(f"expected a path, not {kind_of(path)}") from None
