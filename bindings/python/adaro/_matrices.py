"""Reads a model from arrays and a SciPy matrix. Everything is copied."""

import copy
from collections.abc import Iterable
from typing import Any

import numpy
from scipy import sparse

from ._errors import InputError
from ._form import Form
from ._settings import as_count, as_number
from ._text import shown

# NumPy's codes for booleans, whole numbers and floats.
REAL_KINDS = "biuf"


def rows_of(matrix: Any) -> Any:
    """The matrix by rows, with repeated entries added up. Stored zeros stay, since they show what a row is about."""
    try:
        rows = sparse.csr_array(_widened(matrix) if sparse.issparse(matrix) else numpy.asarray(matrix), copy=True)
        rows.check_format()
    except (TypeError, ValueError) as error:
        raise InputError(f"`matrix` is not a matrix of numbers: {shown(str(error))}", "matrix") from error
    if rows.ndim != 2 or rows.dtype.kind not in REAL_KINDS:
        raise InputError("`matrix` must have two dimensions, and hold real numbers", "matrix")
    rows = rows.astype(float)
    rows.sum_duplicates()
    return rows


def _widened(matrix: Any) -> Any:
    """SciPy adds up repeated entries in their own type, where they can overflow, and does so even in `astype`."""
    if matrix.format not in ("coo", "csr", "csc", "bsr") or matrix.dtype.kind not in REAL_KINDS:
        return matrix
    wide = copy.copy(matrix)
    wide.data = matrix.data.astype(float)
    return wide


def vector(given: Any, title: str, size: int) -> list[float]:
    """One number stands for all."""
    try:
        values = numpy.asarray(given)
    except ValueError as error:
        raise InputError(f"`{title}` is not a vector: {shown(str(error))}", title) from error
    if values.dtype.kind not in REAL_KINDS:
        raise InputError(f"`{title}` must hold real numbers; a missing bound is an infinity", title)
    if values.shape not in ((), (size,)):
        raise InputError(f"`{title}` has the shape {values.shape}, but the matrix needs {size} numbers", title)
    numbers: list[float] = numpy.broadcast_to(values.astype(float), size).tolist()
    return numbers


def flags(given: Any, title: str, size: int) -> list[bool]:
    values = vector(given, title, size)
    # SciPy's `milp` takes 2 and 3 for semi-continuous columns.
    if not set(values) <= {0, 1}:
        raise InputError(f"`{title}` must hold True or False for each column", title)
    return list(map(bool, values))


def labels(given: Any, title: str, size: int, stem: str) -> list[str]:
    if given is None:
        return [f"{stem}{position}" for position in range(size)]
    names = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else None
    if names is None or len(names) != size or not all(isinstance(name, str) for name in names):
        raise InputError(f"`{title}` must be a list of {size} strings", title)
    return list(map(str, names))


def add_products(form: Form, products: Any) -> None:
    try:
        terms = [(row, left, right, value) for row, left, right, value in products]
    except (TypeError, ValueError) as error:
        raise InputError("`products` must list tuples of a row, two columns and a coefficient", "products") from error
    for row, *pair, value in terms:
        place = None if row is None else as_count(row, "the row of a product", 0, len(form.row_names) - 1)
        left, right = (as_count(column, "a column of a product", 0, len(form.names) - 1) for column in pair)
        form.products.append((place, left, right, as_number(value, "the coefficient of a product")))
