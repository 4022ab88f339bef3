"""The `%%accrue` cell, and a notebook's progress bar."""

import html
import itertools
import re
import threading
import time
from functools import cache
from typing import Any

from . import _native, _progress
from ._session import Session

SECONDS_BEFORE_BAR = 0.5


@cache
def shared_session() -> Session:
    return Session()


def _display(item: Any, **options: Any) -> Any:
    import IPython.display

    show: Any = IPython.display.display
    return show(item, **options)


class Bar:
    """Only the main thread's work has one, since only that belongs to the cell that is running."""

    def __init__(self) -> None:
        self.started: float | None = None
        self.handle: Any = None

    def report(self, label: str, done: int, total: int) -> None:
        if threading.current_thread() is not threading.main_thread():
            return
        self.started = self.started or time.monotonic()
        if time.monotonic() - self.started < SECONDS_BEFORE_BAR:
            return
        amounts = f'value="{done}" max="{total}"' if total else ""
        bar = {"text/html": f"<progress {amounts}></progress> {html.escape(label or 'Working')}"}
        if self.handle is None:
            self.handle = _display(bar, raw=True, display_id=True)
        else:
            self.handle.update(bar, raw=True)

    def finish(self) -> None:
        if threading.current_thread() is not threading.main_thread():
            return
        if self.handle is not None:
            self.handle.update({"text/html": ""}, raw=True)
        self.started = self.handle = None


def _handed_over(line: str, python_names: dict[str, Any]) -> dict[str, Any]:
    from IPython.core.error import UsageError

    names = {}
    for word in re.sub(r"\s*=\s*", "=", line).replace(",", " ").split():
        name, _, source = word.partition("=")
        try:
            names[name] = python_names[source or name] if (source or name).isidentifier() else float(source)
        except (KeyError, ValueError):
            raise UsageError(
                f"Python has no name {source or name!r}. Write %%accrue staff rate=new_rate years=5"
            ) from None
    return names


def install(shell: Any) -> None:
    numbers = itertools.count(1)

    def accrue(line: str, cell: str) -> None:
        """Run the cell as Accrue. Cells share their names, and `accrue.notebook()["name"]` reads one.

        `%%accrue members rate=new_rate` first hands over Python's `members`, and its `new_rate` as `rate`.
        """
        names = _handed_over(line, shell.user_ns)
        session = shared_session()
        results = _native.new_results()
        try:
            session._run_text(cell, names, f"cell {next(numbers)}", results, keeps_names=True)
        finally:
            for shown in session._shown_in(results):
                _display(shown)

    shell.register_magic_function(accrue, "cell")
    if hasattr(shell, "kernel"):
        _progress.display = Bar()
