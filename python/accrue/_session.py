"""Runs scripts, and keeps their names."""

import os
from collections.abc import Iterator
from typing import Any

from . import _native
from ._arguments import reduce_named
from ._errors import AccrueError, CheckError, diagnostic_of, working
from ._html import styled
from ._values import wrap


class Shown:
    """What one `show` or `plot` was given. A notebook displays it as a table or a chart."""

    __module__ = "accrue"

    def __init__(self, title: str, value: _native.Value, is_plot: bool, script: _native.Script) -> None:
        self.title = title
        self.is_plot = is_plot
        self._value = value
        self._script = script

    @property
    def value(self) -> Any:
        with working(self._script):
            return wrap(self._value.plain(), self._script)

    def __repr__(self) -> str:
        value = self.value
        text = (
            repr(value) if self._value.is_list() and not isinstance(value, list) else self._value.printed().rstrip("\n")
        )
        return self.title + ("\n" if "\n" in text else ": ") + text if self.title else text

    def _repr_mimebundle_(self, **_: Any) -> dict[str, str]:
        if self.is_plot:
            return {"image/svg+xml": self._value.chart(self.title)}
        return {"text/html": styled(self._value.html(self.title))}


class Session:
    """Scripts that have run, and the names that they have defined: `session["name"]`.

    `tables` is the folder for `soa`, as `--tables` is. Threads that share a session take turns.
    """

    __module__ = "accrue"
    __slots__ = ("_script",)

    def __init__(self, *, tables: str | os.PathLike[str] = "") -> None:
        self._script = _native.new_script(tables)

    def run(self, file: str | os.PathLike[str], /, **inputs: Any) -> "Session":
        """Run a script, and keep its names. Keywords set its `input`s."""
        results = _native.new_results()
        with working(self._script):
            self._script.run_file(file, reduce_named(inputs), results)
        self._raise_if_checks_failed(results)
        return self

    def eval(self, text: str, /, **names: Any) -> Any:
        """Run statements, and give the last value shown, or None. The keywords are names for this call alone."""
        results = _native.new_results()
        self._run_text(text, names, "expression", results, keeps_names=False)
        shown = self._shown_in(results)
        return shown[-1].value if shown else None

    def _run_text(
        self, text: str, names: dict[str, Any], title: str, results: _native.Results, *, keeps_names: bool
    ) -> None:
        """Fills `results`, even after an error. The session's latest results may already be another thread's."""
        with working(self._script):
            self._script.run_text(text, reduce_named(names), title, keeps_names, results)
        self._raise_if_checks_failed(results)

    def _shown_in(self, results: _native.Results) -> list[Shown]:
        return [Shown(*parts, self._script) for parts in results.shown()]

    def _raise_if_checks_failed(self, results: _native.Results) -> None:
        if failures := results.failures():
            error = CheckError([diagnostic_of(failure) for failure in failures])
            error.session = self
            raise error

    @property
    def shown(self) -> list[Shown]:
        """What the latest run showed and plotted, in order."""
        return self._shown_in(self._script.results())

    def keys(self) -> list[str]:
        return self._script.names()

    def __iter__(self) -> Iterator[str]:
        return iter(self.keys())

    def __contains__(self, name: object) -> bool:
        return name in self.keys()

    def __getitem__(self, name: str) -> Any:
        with working(self._script):
            try:
                found = self._script.value(name)
            except AccrueError as error:
                if name in self:
                    raise
                raise KeyError(f"{error.message}. {error.hint}".strip()) from None
            return wrap(found, self._script)

    def __setitem__(self, name: str, value: Any) -> None:
        self._run_text("", {name: value}, name, _native.new_results(), keeps_names=True)

    def __repr__(self) -> str:
        return "\n\n".join(map(repr, self.shown)) or f"<accrue.Session: {' '.join(self) or 'no names'}>"

    def _repr_html_(self) -> str | None:
        parts = [(one._value.chart if one.is_plot else one._value.html)(one.title) for one in self.shown]
        return styled("".join(parts)) if parts else None


def run(file: str | os.PathLike[str], /, **inputs: Any) -> Session:
    """Run a script in a new session. Keywords set its `input`s, and a data frame may stand for a file of rows."""
    return Session().run(file, **inputs)


def eval(text: str, /, **names: Any) -> Any:
    """The value of an expression, in which each keyword is a name."""
    return Session().eval(text, **names)
