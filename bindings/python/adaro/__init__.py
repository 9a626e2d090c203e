"""An exact solver for two-stage adaptive robust linear optimisation.

Write one ordinary model in gurobipy, Pyomo or PuLP, with the uncertain parameters as variables, and say which
variables belong to which stage:

    result = adaro.solve(model, recourse=[ship], uncertain=[surge])
    print(result.status, result.objective, result.value(stock))
"""

from . import _native
from ._api import check, respond, solve
from ._errors import Error, FileError, InputError, InternalError, ModelWarning, UncertaintySetError, UnsupportedError
from ._problem import Problem
from ._result import Result
from ._sweep import Sweep, sweep

__version__ = _native.VERSION

__all__ = [
    "Error",
    "FileError",
    "InputError",
    "InternalError",
    "ModelWarning",
    "Problem",
    "Result",
    "Sweep",
    "UncertaintySetError",
    "UnsupportedError",
    "check",
    "respond",
    "solve",
    "sweep",
]

# Tracebacks and pickles then use the public names.
for _name in __all__:
    globals()[_name].__module__ = __name__
