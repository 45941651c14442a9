"""What nninf raises and warns."""

import reprlib
import sys
import warnings
from pathlib import Path
from types import FrameType


class Error(Exception):
    """A refused call. It has changed nothing."""


class InvalidInputError(Error, ValueError):
    """An argument, or a file's content, breaks a rule."""


class ExhaustedError(Error):
    """Every point of the space, or every candidate, has been tried."""


class StorageError(Error, OSError):
    """A study could not be read, locked or written."""


class OptimizerWarning(UserWarning):
    """Something was accepted that deserves a look, such as a result a little out of bounds."""


def refuse(field: str, value: object, rule: str) -> InvalidInputError:
    return InvalidInputError(f"{field} is {reprlib.repr(value)}, but must be {rule}")


def warn(message: str) -> None:
    """Warn at the line that called into this package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and Path(frame.f_code.co_filename).is_relative_to(Path(__file__).parent):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, OptimizerWarning, stacklevel=level)
