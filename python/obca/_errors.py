"""Exceptions and warnings."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable


class Error(Exception):
    """The base of this package's exceptions. A plan that fails raises none: look at its status."""


class InputError(Error, ValueError):
    """A scene, a trajectory, an option or a file is invalid."""

    def __init__(self, message: str, path: str = "", line: int = 0) -> None:
        super().__init__(message)
        self.path = path
        """The key at fault, such as obstacles[2].box.min, if that is known."""
        self.line = line
        """Its line in a file, from 1, or 0."""


class WorkerError(Error, RuntimeError):
    """The obca program is missing, or its process has died."""


class InputWarning(UserWarning):
    """Something is valid, but probably not meant."""


def warn(messages: Iterable[str] | None) -> None:
    """Issues each message against the nearest caller outside this package."""
    for message in messages or ():
        level, frame = 1, sys._getframe()
        while frame.f_back and frame.f_globals.get("__package__") == __package__:
            level, frame = level + 1, frame.f_back
        warnings.warn(message, InputWarning, stacklevel=level)
