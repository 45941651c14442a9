"""What nninf raises and warns, and the same as data."""

import reprlib
import sys
import warnings
from dataclasses import dataclass, replace
from pathlib import Path
from types import FrameType
from typing import Any, TypeVar


@dataclass(frozen=True)
class Diagnostic:
    """What is wrong or doubtful, and where. A part that does not apply is None."""

    code: str
    """For a program to test, such as "out_of_range"."""
    message: str
    detail: str
    """The message without the place that leads it, such as "trial 3: "."""
    field: str | None = None
    """The path to the argument or the key, such as "parameters[2].low"."""
    line: int | None = None
    column: str | None = None
    trial: int | None = None


def diagnostic_of(code: str, message: str, **place: Any) -> Diagnostic:
    return Diagnostic(code, message, message, **place)


class _Diagnosed(Exception):  # noqa: N818
    _code: str
    _diagnostics: tuple[Diagnostic, ...] = ()  # the whole, then any problems

    @property
    def diagnostic(self) -> Diagnostic:
        return self._diagnostics[0] if self._diagnostics else diagnostic_of(self._code, str(self))


class Error(_Diagnosed):
    """A refused call. It has changed nothing."""

    _code = "internal"

    @property
    def problems(self) -> list[Diagnostic]:
        """Each of a table's problems. Any other error has just one."""
        return list(self._diagnostics[1:]) or [self.diagnostic]


class InvalidInputError(Error, ValueError):
    """An argument, or a file's content, breaks a rule."""

    _code = "invalid_input"


class ExhaustedError(Error):
    """Every point of the space, or every candidate, has been tried."""

    _code = "exhausted"


class StorageError(Error, OSError):
    """A study could not be read, locked or written."""

    _code = "storage"


class OptimizerWarning(_Diagnosed, UserWarning):
    """Something was accepted that deserves a look, such as a result a little out of bounds."""

    _code = "more"


Diagnosed = TypeVar("Diagnosed", bound=_Diagnosed)


def made_from(kind: type[Diagnosed], diagnostic: Diagnostic, *problems: Diagnostic) -> Diagnosed:
    made = kind(diagnostic.message)
    made._diagnostics = diagnostic, *problems
    return made


def invalid(code: str, field: str | None, message: str, **place: Any) -> InvalidInputError:
    """A field that is named in words has no path."""
    path = field if field and " " not in field else None
    return made_from(InvalidInputError, diagnostic_of(code, message, field=path, **place))


def refuse(field: str, value: object, rule: str) -> InvalidInputError:
    return invalid("invalid_value", field, f"{field} is {reprlib.repr(value)}, but must be {rule}")


def relocated(error: Error, place: str, field: str) -> InvalidInputError:
    """The same fault, led by another place."""
    found = error.diagnostic
    return made_from(InvalidInputError, replace(found, message=f"{place}: {found.detail}", field=field))


def warn(diagnostic: Diagnostic) -> None:
    """Warn at the line that called into this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and Path(frame.f_code.co_filename).is_relative_to(Path(__file__).parent):
        frame, level = frame.f_back, level + 1
    warnings.warn(made_from(OptimizerWarning, diagnostic), stacklevel=level)
