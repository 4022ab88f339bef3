"""A script's errors as exceptions, and its warnings as Python's."""

import inspect
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from . import _native, _progress


@dataclass(frozen=True)
class Diagnostic:
    """One error, warning or failed check. `file`, `line` and `column` are None if it has no place in a script."""

    file: str | None
    line: int | None
    column: int | None
    message: str
    hint: str
    text: str
    """All of it, as the command prints it."""


def diagnostic_of(found: _native.Diagnostic) -> Diagnostic:
    place = found.file or None, found.line or None, found.column or None
    return Diagnostic(*place, found.message, found.hint, found.text.rstrip("\n"))


class _Placed(Exception):
    def __init__(self, diagnostics: Sequence[Diagnostic]) -> None:
        super().__init__(list(diagnostics))
        self.diagnostics = list(diagnostics)
        first = diagnostics[0]
        self.file, self.line, self.column = first.file, first.line, first.column
        self.message, self.hint = first.message, first.hint

    def __str__(self) -> str:
        return "\n".join(diagnostic.text for diagnostic in self.diagnostics)


class AccrueError(_Placed):
    """A mistake in a script or its data. `file`, `line`, `column`, `message` and `hint` are the first diagnostic's."""

    __module__ = "accrue"

    def _render_traceback_(self) -> list[str]:
        """In a notebook, the place in the script says more than this module's frames would."""
        return [str(self)]


class CheckError(AccrueError):
    """The script ran to its end, but an `expect` did not hold. Its results are in `session`."""

    __module__ = "accrue"
    session: Any = None

    def __reduce__(self) -> tuple[Any, ...]:
        return CheckError, (self.diagnostics,)


class AccrueWarning(_Placed, UserWarning):
    """Something in a script or its data is probably wrong. It has the attributes of `AccrueError`."""

    __module__ = "accrue"


def error_of(found: Sequence[_native.Diagnostic]) -> AccrueError:
    return AccrueError([diagnostic_of(one) for one in found])


def _warn(found: _native.Diagnostic) -> None:
    frame = inspect.currentframe()
    while frame and frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in ("accrue", "contextlib"):
        frame = frame.f_back
    assert frame is not None
    # With no registry, a second run's warning is not taken for a repeat of the first's.
    warning = AccrueWarning([diagnostic_of(found)])
    module = frame.f_globals.get("__name__", "")
    warnings.warn_explicit(warning, AccrueWarning, frame.f_code.co_filename, frame.f_lineno, module=module)


@contextmanager
def working(script: _native.Script) -> Iterator[None]:
    """Surrounds whatever may run the script's code."""
    try:
        yield
    finally:
        _progress.finish()
        for found in script.take_own_warnings():
            _warn(found)
