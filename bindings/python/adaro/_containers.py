"""Walks the containers that users keep variables and constraints in, without importing any tool."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any


def leaves(item: Any) -> list[Any]:
    """Everything in `item` that is not itself a container."""
    if _is_leaf(item):
        return [item]
    if _is_table(item):
        return leaves(item.to_numpy())
    if _is_array(item):
        return leaves(item.tolist())
    members = list(item.values() if _is_keyed(item) else item)
    if all(map(_holds_nothing, set(map(type, members)))):
        return members
    return [leaf for member in members for leaf in leaves(member)]


def mapped(function: Callable[[Any], float], item: Any) -> Any:
    """The numbers that `function` gives for the leaves of `item`, in the shape of `item`."""
    if _is_leaf(item):
        return function(item)
    if _is_table(item):
        # A DataFrame has no `map` before pandas 2.1.
        return item.map(function) if item.ndim == 1 else item.apply(lambda column: column.map(function))
    if _is_array(item):
        import numpy

        numbers = mapped(function, item.tolist())
        return numpy.array(numbers) if isinstance(numbers, list) else numbers
    if _is_keyed(item):
        return {key: mapped(function, member) for key, member in item.items()}
    members = [mapped(function, member) for member in item]
    return tuple(members) if isinstance(item, tuple) else members


# These ask the type, since a Pyomo slice claims to have every attribute.


def _is_leaf(item: Any) -> bool:
    # Pyomo's single components can be iterated too.
    return not item.is_indexed() if hasattr(type(item), "is_indexed") else _holds_nothing(item.__class__)


@cache
def _holds_nothing(kind: Any) -> bool:
    """A PuLP expression is a dict, but not one of variables."""
    if issubclass(kind, str | bytes) or hasattr(kind, "isNumericalConstant"):
        return True
    return not issubclass(kind, Iterable) and not hasattr(kind, "tolist")


def _is_table(item: Any) -> bool:
    """A pandas `Series` or `DataFrame`."""
    return hasattr(type(item), "to_numpy")


def _is_array(item: Any) -> bool:
    """An array of NumPy or gurobipy."""
    return hasattr(type(item), "tolist")


def _is_keyed(item: Any) -> bool:
    return isinstance(item, Mapping) or hasattr(type(item), "is_indexed")
