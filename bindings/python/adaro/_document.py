"""The JSON of a result file: its keys, and the test of a file that is loaded."""

import json
import sys
from collections.abc import Callable
from typing import Any

from ._errors import InputError, UnsupportedError
from ._native import FORMAT_VERSION
from ._text import shown

STATUSES = ("optimal", "infeasible", "unbounded", "feasible", "unverified", "no_solution")

Test = Callable[[Any], bool]


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and abs(value) <= sys.float_info.max


def _is_text(value: Any) -> bool:
    return isinstance(value, str)


def _is_values(value: Any) -> bool:
    return isinstance(value, dict) and all(map(_is_number, value.values()))


def _is_round(value: Any) -> bool:
    is_object = isinstance(value, dict) and _is_number(value.get("seconds"))
    return is_object and all(_optional(_is_number)(value.get(key)) for key in ("objective", "bound"))


def _is_conflict(value: Any) -> bool:
    return isinstance(value, dict) and all(_list_of(_is_text)(value.get(key)) for key in ("rows", "columns"))


def _is_suspect(value: Any) -> bool:
    return isinstance(value, dict) and all(_is_text(value.get(key)) for key in ("name", "message"))


def _optional(test: Test) -> Test:
    return lambda value: value is None or test(value)


def _list_of(test: Test) -> Test:
    return lambda value: isinstance(value, list) and all(map(test, value))


REQUIRED: dict[str, Test] = {"status": STATUSES.__contains__, "stop": _is_text, "seconds": _is_number}
# A file of another command, or of an earlier release, lacks some of these.
OPTIONAL: dict[str, Test] = {
    **dict.fromkeys(("objective", "bound", "gap", "worst_cost"), _is_number),
    **dict.fromkeys(("iterations", "verifications", "verify_seconds"), _is_number),
    **dict.fromkeys(("first_stage", "worst_case", "recourse"), _is_values),
    "scenarios": _list_of(_is_values),
    "trace": _list_of(_is_round),
    "conflict": _is_conflict,
    "in_set": lambda value: isinstance(value, bool),
    "suspect": _is_suspect,
    "warnings": _list_of(_is_text),
}


def parse(text: str, path: str) -> dict[str, Any]:
    """Keys that this release does not know are kept."""
    place = shown(path)
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{place}: this is not JSON: {error}") from error
    if not isinstance(document, dict) or "format_version" not in document or "values" in document:
        raise InputError(f"{place}: this is not a result of solve, check or respond")
    if document["format_version"] != FORMAT_VERSION:
        raise UnsupportedError(f"{place}: this release reads only `format_version` {FORMAT_VERSION}")
    for key, test in (REQUIRED | {key: _optional(test) for key, test in OPTIONAL.items()}).items():
        if not test(document.get(key)):
            raise InputError(f"{place}: the key `{key}` is missing or malformed", key)
    return document


def kind(document: dict[str, Any]) -> str:
    """The call that a result is from."""
    return "respond" if "in_set" in document else "solve" if "trace" in document else "check"
