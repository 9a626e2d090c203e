"""Finds the columns or rows that a user means by an object, a name, a pattern or a number."""

import difflib
import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cached_property
from itertools import count
from numbers import Integral
from typing import Any

from . import _tools
from ._containers import leaves
from ._errors import InputError
from ._text import kind_of, quoted

# Only this many names are compared with a misspelt one, so that an error in a huge model still comes quickly.
MAX_CANDIDATES = 20_000


class Index:
    """The columns, or the rows, of one problem.

    A tool's objects are known by identity, so names may repeat, and an object of another model is refused. They stay
    behind when an index is pickled; a variable is then known by its name.
    """

    def __init__(
        self,
        noun: str,
        names: list[str],
        *,
        stated_names: list[str] | None = None,
        objects: Sequence[Any] | None = None,
        identify: Callable[[Any], Hashable] = id,
        skipped: Sequence[str] = (),
        is_numbered: bool = False,
    ) -> None:
        """`stated_names` are those before repeats were told apart. `skipped` names were in the model, but are gone.

        `identify` gives the same key for all objects that stand for one column or row.
        """
        self.noun = noun
        self.names = names
        self._stated_names = names if stated_names is None else stated_names
        self._objects = objects
        self._identify = identify
        self._skipped = set(skipped)
        self._is_numbered = is_numbered

    def __getstate__(self) -> dict[str, Any]:
        state = {key: value for key, value in vars(self).items() if not key.startswith(("_by_", "_identify"))}
        return state | {"_objects": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _identify=id)

    def position(self, item: Any) -> int | None:
        """Where one name, object or number is. None if it rightly has no place, as an unused PuLP variable has not."""
        if isinstance(item, str):
            return self._position_of_name(item)
        if (position := self._by_identity.get(self._identify(item))) is not None:
            return position
        if self._is_numbered and isinstance(item, (int, Integral)) and not isinstance(item, bool):
            if not 0 <= int(item) < len(self.names):
                raise InputError(f"there is no {self.noun} {item}: the problem has {len(self.names)}, counted from 0")
            return int(item)
        return self._position_of_stranger(item)

    def select(self, items: Any, title: str) -> Iterator[int]:
        """The positions of everything in `items`, where a string is a pattern."""
        members = leaves(items)
        for item, position in zip(members, map(self._by_identity.get, map(self._identify, members)), strict=True):
            if position is not None:
                yield position
            elif isinstance(item, str):
                yield from self._matches(item, title)
            elif (position := self.position(item)) is not None:
                yield position

    def _position_of_name(self, name: str) -> int | None:
        if name in self._by_name or name in self._skipped:
            return self._by_name.get(name)
        raise InputError(f"no {self.noun} is named {quoted(name)}{self._suggestion(name)}", name)

    def _position_of_stranger(self, item: Any) -> int | None:
        tool = _tools.owner_of_variable(item) if self.noun == "variable" else None
        if tool is None:
            ways = "its number or its name" if self._is_numbered else "or its name"
            raise InputError(f"expected a {self.noun} of the model, {ways}, not {kind_of(item)}")
        name = tool.variable_name(item)
        if name in self._skipped or (not tool.OWNS_VARIABLES and name not in self._by_stated_name):
            return None
        if self._objects is None:
            return self._position_of_name(name)
        raise InputError(f"the variable {quoted(name)} is not part of this model", name)

    def _matches(self, pattern: str, title: str) -> list[int]:
        if "*" in pattern or "?" in pattern:
            fits = _expression(pattern).fullmatch
            found = [position for position, name in enumerate(self._stated_names) if fits(name)]
            is_skipped = any(map(fits, self._skipped))
        else:
            found = self._by_stated_name.get(pattern) or ([self._by_name[pattern]] if pattern in self._by_name else [])
            is_skipped = pattern in self._skipped
        if not found and not is_skipped:
            message = f"the {title} pattern {quoted(pattern)} matches no {self.noun}{self._suggestion(pattern)}"
            raise InputError(message, pattern)
        return found

    def _suggestion(self, wanted: str) -> str:
        target = wanted.replace("*", "").lower()
        # A pattern that ends in `*` says nothing of how a name ends.
        length = len(target) if wanted.endswith("*") else None
        candidates = {name[:length].lower(): name for name in reversed(self.names[:MAX_CANDIDATES])}
        if near := difflib.get_close_matches(target, candidates):
            return f"; did you mean {', '.join(quoted(candidates[key]) for key in near)}?"
        return f"; the names include {', '.join(map(quoted, self.names[:3]))}" if self.names else ""

    @cached_property
    def _by_identity(self) -> dict[Hashable, int]:
        return dict(zip(map(self._identify, self._objects or ()), count()))

    @cached_property
    def _by_name(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self.names)}

    @cached_property
    def _by_stated_name(self) -> dict[str, list[int]]:
        positions: dict[str, list[int]] = {}
        for position, name in enumerate(self._stated_names):
            positions.setdefault(name, []).append(position)
        return positions


def _expression(pattern: str) -> re.Pattern[str]:
    """Only `*` and `?` are special, since names hold brackets."""
    return re.compile(re.escape(re.sub(r"\*+", "*", pattern)).replace(r"\*", ".*").replace(r"\?", "."), re.DOTALL)
