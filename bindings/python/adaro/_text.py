"""Numbers, counts and names as people read them."""

from ._native import clipped

# Enough to tell bounds apart at any usual gap, and few enough to hide rounding.
SIGNIFICANT_DIGITS = 9


def number(value: float | None) -> str:
    return "-" if value is None else f"{value + 0.0:.{SIGNIFICANT_DIGITS}g}"


def percentage(share: float | None) -> str:
    return "-" if share is None else f"{round(100 * share, 7):.3g}%"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def shown(text: str) -> str:
    """The text with nothing in it that could steer or flood a terminal."""
    return clipped(text.encode(errors="backslashreplace").decode())


def quoted(name: str) -> str:
    return f"`{shown(name)}`"


def kind_of(item: object) -> str:
    """Such as `an object of type LinExpr`."""
    return "None" if item is None else f"an object of type {type(item).__name__}"
