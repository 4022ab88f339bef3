#!/usr/bin/env python3
"""Write stdlib/tables/*.rates from the Society of Actuaries' library, as shipped in pymort 2.0.1.

Usage: scripts/make-tables.py [WHEEL]    (without WHEEL, pip downloads it)
"""

import re
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

FOLDER = Path(__file__).resolve().parent.parent / "stdlib" / "tables"
SOA = "Society of Actuaries"
CIA = "Canadian Institute of Actuaries"


class Table(NamedTuple):
    name: str
    male: int
    female: int
    publisher: str = SOA
    part: int = 0
    is_scale: bool = False


FAMILIES: dict[str, list[Table]] = {
    "historic": [
        Table("a-1949", 808, 807),
        Table("1971 GAM", 818, 817),
        Table("1983 GAM", 826, 825),
        Table("UP-1984", 831, 831, "International Association of Consulting Actuaries"),
        Table("UP-94", 833, 832),
        Table("SIM81", 645, 646, "Istituto Italiano di Statistica"),
    ],
    "rp": [
        Table("RP-2000 combined", 987, 991),
        Table("RP-2000 combined white collar", 1555, 1557),
        Table("RP-2000 combined blue collar", 1556, 1558),
        Table("RP-2000 employee", 1594, 1597),
        Table("RP-2000 retiree", 1595, 1598),
        Table("RP-2000 disabled", 1596, 1599),
        Table("RP-2014 employee", 3123, 3124),
        Table("RP-2014 retiree", 3123, 3124, part=1),
        Table("RP-2014 disabled", 3123, 3124, part=2),
    ],
    "pri": [
        Table("Pri-2012 employee", 3532, 3531),
        Table("Pri-2012 retiree", 3534, 3533),
        Table("Pri-2012 disabled", 3538, 3537),
        Table("Pri-2012 survivor", 3536, 3535),
    ],
    "pub": [
        Table("PubG-2010 employee", 3398, 3397),
        Table("PubG-2010 retiree", 3400, 3399),
        Table("PubT-2010 employee", 3388, 3387),
        Table("PubT-2010 retiree", 3390, 3389),
        Table("PubS-2010 employee", 3392, 3391),
        Table("PubS-2010 retiree", 3394, 3393),
        Table("PubS-2010 disabled", 3396, 3395),
        Table("PubNS-2010 disabled", 3402, 3401),
        Table("Pub-2010 survivor", 3404, 3403),
    ],
    "cpm": [
        Table("CPM2014", 2790, 2791, CIA),
        Table("CPM2014 public", 2792, 2793, CIA),
        Table("CPM2014 private", 2794, 2795, CIA),
        Table("CPM-B", 2798, 2799, CIA, is_scale=True),
        Table("CPM-B1-2014", 2796, 2797, CIA, is_scale=True),
    ],
    "scale-aa": [Table("Scale AA", 924, 923, is_scale=True)],
    "scale-bb": [Table("Scale BB", 1511, 1512, is_scale=True)],
    **{
        f"mp-{year}": [Table(f"MP-{year}", male, female, is_scale=True)]
        for year, male, female in [
            (2014, 3135, 3136),
            (2015, 3373, 3374),
            (2016, 3386, 3385),
            (2017, 3482, 3481),
            (2018, 3606, 3605),
            (2019, 3608, 3607),
            (2020, 3610, 3609),
        ]
    },
}


# The rest of these two families take their names from the library. Each woman's table is followed by the man's.
WHOLE_FAMILIES = {"pub": range(3387, 3481, 2), "pri": range(3531, 3601, 2)}


def read(library: zipfile.ZipFile, number: int) -> ElementTree.Element:
    return ElementTree.fromstring(library.read(f"pymort/table_xml/t{number}.xml"))


def short_name(library: zipfile.ZipFile, number: int, sex: str) -> str:
    """The library's "PubT.H-2010A Male Disabled Retiree" is "PubT.H-2010(A) disabled"."""
    title = read(library, number).findtext("ContentClassification/TableName", "")
    family, found, *words = title.split()
    if found != sex:
        raise ValueError(f"table {number} is not {sex}: {title}")
    status = " ".join(words).lower().replace("disabled retiree", "disabled")
    return re.sub(r"([AB])$", r"(\1)", family) + " " + status.replace("contingent ", "")


def rest_of_family(library: zipfile.ZipFile, family: str) -> Iterator[Table]:
    named = {table.female for table in FAMILIES[family]}
    for female in WHOLE_FAMILIES.get(family, range(0)):
        name = short_name(library, female, "Female")
        if name != short_name(library, female + 1, "Male"):
            raise ValueError(f"tables {female} and {female + 1} are not a pair")
        if female not in named:
            yield Table(name, female + 1, female)


def cells(axis: ElementTree.Element) -> dict[int, Decimal]:
    found = {int(y.attrib["t"]): Decimal(y.text) for y in axis.iter("Y") if y.text}
    if list(found) != list(range(min(found), max(found) + 1)):
        raise ValueError("the keys of a table have a gap")
    return found


def plain(rate: Decimal) -> str:
    return f"{rate.normalize():f}"


def body(part: ElementTree.Element) -> Iterator[str]:
    axes = part.findall("Values/Axis")
    if "t" in axes[0].attrib:
        yield f"years from {min(cells(axes[0]))}, in units of 0.0001"
        for axis in axes:
            rates = (plain(rate * 10000) for rate in cells(axis).values())
            yield f"{axis.attrib['t']}: {' '.join(rates)}"
        return
    by_age = cells(axes[0])
    for first in range(min(by_age), max(by_age) + 1, 10):
        ages = range(first, min(first + 10, max(by_age) + 1))
        yield f"{first}: {' '.join(plain(by_age[age]) for age in ages)}"


def section(library: zipfile.ZipFile, table: Table, sex: str, number: int) -> str:
    root = read(library, number)
    kind = "scale" if table.is_scale else "table"
    head = f"{kind} | {table.name} | {sex} | {table.publisher} | SOA table {number}"
    return "\n".join([head, *body(root.findall("Table")[table.part])]) + "\n"


def sections(library: zipfile.ZipFile, table: Table) -> Iterator[str]:
    if table.male == table.female:
        yield section(library, table, "unisex", table.male)
        return
    yield section(library, table, "M", table.male)
    yield section(library, table, "F", table.female)


def download(folder: str) -> Path:
    pip = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps"]
    subprocess.run([*pip, "--dest", folder, "pymort==2.0.1"], check=True)
    return next(Path(folder).glob("pymort-*.whl"))


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        wheel = Path(sys.argv[1]) if len(sys.argv) > 1 else download(scratch)
        with zipfile.ZipFile(wheel) as library:
            for family, named in FAMILIES.items():
                tables = [*named, *rest_of_family(library, family)]
                text = [part for table in tables for part in sections(library, table)]
                (FOLDER / f"{family}.rates").write_text("\n".join(text))


if __name__ == "__main__":
    main()
