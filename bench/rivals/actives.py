"""Read a census of active members from make-census into NumPy arrays. Nothing is checked."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from pyarrow import csv

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


@dataclass(frozen=True)
class Actives:
    male: Integers
    age: Integers
    service: Floats
    salary: Floats

    def take(self, rows: Integers | slice) -> "Actives":
        return Actives(self.male[rows], self.age[rows], self.service[rows], self.salary[rows])


def read_actives(path: str) -> Actives:
    # A CSV reader's quickest way to tell M from F is to read them as true and false.
    types = {"sex": "bool", "age": "int64", "service": "float64", "salary": "float64"}
    options = csv.ConvertOptions(column_types=types, include_columns=[*types], true_values=["M"], false_values=["F"])
    table = csv.read_csv(path, convert_options=options)
    table = table.set_column(0, "sex", table["sex"].cast("int64"))
    # Through DLPack, because to_numpy would spend time importing pandas.
    male, age, service, salary = (np.from_dlpack(table[name].combine_chunks()) for name in types)
    return Actives(male.view(np.int64), age.view(np.int64), service.view(np.float64), salary.view(np.float64))


def longest_first(years: Integers) -> tuple[Integers, Integers]:
    """An order of the members in which those still projected in year k are the first counts[k], and those counts."""
    return np.argsort(-years.astype(np.int8), kind="stable"), np.cumsum(np.bincount(years)[::-1])[::-1]
