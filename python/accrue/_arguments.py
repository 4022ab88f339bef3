"""Python's values, reduced to the few types that the native module takes."""

import datetime
import decimal
import keyword
import math
import numbers
import os
import sys
from collections.abc import Mapping, Sequence
from typing import Any

from . import _native

DEEPEST = 200
LARGEST_WHOLE = 2**53


def _is_a(given: object, module: str, name: str) -> bool:
    """Without importing a library that the caller does not use."""
    return isinstance(given, getattr(sys.modules.get(module), name, ()))


def _number(given: Any, name: str) -> float:
    if isinstance(given, numbers.Integral) and abs(int(given)) > LARGEST_WHOLE:
        raise ValueError(f"`{name}` has a whole number too large to hold exactly. If it is an id, give it as text.")
    # float32's 0.07 is 0.07, as it prints.
    number = float(str(given)) if _is_a(given, "numpy", "floating") else float(given)
    if math.isinf(number):
        raise ValueError(f"`{name}` has an infinite number")
    return number


def _date(given: datetime.datetime, name: str) -> datetime.date:
    nanoseconds: int = getattr(given, "nanosecond", 0)
    if given.time() != datetime.time() or nanoseconds:
        raise ValueError(f"`{name}` has a time of day, {given}. Give its date.")
    return given.date()


def _text(given: str, name: str) -> str:
    try:
        given.encode()
    except UnicodeEncodeError:
        raise ValueError(f"`{name}` has text that is not valid Unicode") from None
    return str.__str__(given)


def _pandas_stream(frame: Any, name: str, depth: int) -> object:
    """pandas makes an Arrow stream only through PyArrow, and only of columns that each hold one type."""
    if repeated := list(frame.columns[frame.columns.duplicated()]):
        raise ValueError(f"`{name}` has two columns named {repeated[0]!r}")
    try:
        return frame.__arrow_c_stream__()
    except (ImportError, AttributeError, TypeError, ValueError, OverflowError, NotImplementedError):
        pass
    if len(frame) == 0 or len(frame.columns) == 0:
        raise ValueError(f"`{name}` is empty")
    if any(frame.index.names) or frame.index.dtype.kind not in "iuf":
        frame = frame.reset_index()
    columns = {str(column): reduce(frame[column].tolist(), f"{name}.{column}", depth + 1) for column in frame.columns}
    # Accrue's own stream of those rows makes a mixed column text, as a CSV file would.
    script = _native.new_script("")
    rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    results = _native.new_results()
    script.run_text("rows", {"rows": rows}, name, False, results)
    return results.shown()[0][1].stream(False)


def reduce(given: Any, name: str, depth: int = 0) -> Any:
    """`name` is the input or argument, for messages."""
    if depth > DEEPEST:
        raise ValueError(f"`{name}` is nested more than {DEEPEST} deep")
    if given is None or isinstance(given, bool):
        return given
    if isinstance(given, str):
        return _text(given, name)
    if _is_a(given, "numpy", "timedelta64") or isinstance(given, bytes | bytearray):
        raise TypeError(f"`{name}` has a {type(given).__name__}, which Accrue has no value for")
    if isinstance(given, numbers.Real | decimal.Decimal):
        return _number(given, name)
    if (pandas := sys.modules.get("pandas")) and (given is pandas.NA or given is pandas.NaT):
        return None
    if isinstance(given, datetime.datetime):
        return _date(given, name)
    if isinstance(given, datetime.date):
        return given
    if isinstance(given, os.PathLike):
        return _text(os.fsdecode(given), name)
    if isinstance(native := getattr(given, "_accrue_value", None), _native.Value):
        return native
    if _is_a(given, "pandas", "DataFrame"):
        return _native.read_frame(_pandas_stream(given, name, depth), name)
    if _is_a(given, "polars", "LazyFrame"):
        given = given.collect()
    if _is_a(given, "polars", "DataFrame") and given.width > 0 and given.n_chunks() > 1:
        # A frame's own stream first copies its chunks into one. The stream of its rows as structs does not.
        return _native.read_frame(given.to_struct().__arrow_c_stream__(), name)
    if _is_a(given, "numpy", "datetime64"):
        return reduce(given.astype("datetime64[us]").item(), name, depth + 1)
    if _is_a(given, "numpy", "ndarray") and given.ndim > 0:
        return [reduce(item, name, depth + 1) for item in given]
    # A column is a list, though it may offer a stream too.
    for method in ("tolist", "to_list") if not hasattr(given, "schema") else ():
        if hasattr(given, method):
            return reduce(getattr(given, method)(), name, depth + 1)
    if _is_a(given, "pyarrow", "ChunkedArray"):
        return reduce(given.to_pylist(), name, depth + 1)
    if hasattr(given, "__arrow_c_stream__"):
        return _native.read_frame(given.__arrow_c_stream__(), name)
    if isinstance(given, Mapping):
        if not all(isinstance(key, str) for key in given):
            raise TypeError(f"`{name}` has a dict whose keys are not all text, so it cannot be a record")
        return {_text(key, name): reduce(item, name, depth + 1) for key, item in given.items()}
    if isinstance(given, tuple) and hasattr(given, "_asdict"):
        return reduce(given._asdict(), name, depth)
    if isinstance(given, Sequence):
        return [reduce(item, name, depth + 1) for item in given]
    raise TypeError(f"`{name}` has a {type(given).__name__}, which Accrue has no value for")


def reduce_named(given: Mapping[str, Any]) -> dict[str, Any]:
    """A name that Python reserves, such as `from`, may have an underscore after it."""
    names = [name[:-1] if name.endswith("_") and keyword.iskeyword(name[:-1]) else name for name in given]
    if len(set(names)) < len(names):
        raise TypeError("a name is given both with and without an underscore after it")
    return {name: reduce(value, name) for name, value in zip(names, given.values(), strict=True)}
