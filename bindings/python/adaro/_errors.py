"""What can go wrong. An infeasible or unbounded problem is a result's status, never an exception."""


class Error(Exception):
    """The base of adaro's exceptions. `name` is the variable, constraint or pattern at fault, if there is one."""

    def __init__(self, message: str, name: str | None = None) -> None:
        super().__init__(message)
        self.name = name


class InputError(Error, ValueError):
    """A model, plan, scenario or setting cannot be used."""


class UnsupportedError(InputError):
    """The model holds something that adaro, or the chosen method, cannot solve."""


class UncertaintySetError(InputError):
    """The uncertainty set is empty or unbounded."""


class FileError(Error, OSError):
    """A file cannot be read or written."""


class InternalError(Error, RuntimeError):
    """A fault in adaro itself."""


class ModelWarning(UserWarning):
    """The input may not say what its author meant."""
