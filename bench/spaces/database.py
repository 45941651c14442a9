"""A database's measured energy use, for every one of its 864 configurations."""

import csv
from functools import cache
from pathlib import Path

from ..problems import Params, Problem
from ..problems.problem import space_of
from .conditions import TRIALS
from .parts import boolean, choice, is_active, when

FILE = "several-outcomes/database.csv"
OUTCOME = "Benchmark-energy-"

# A boolean is a column of the table. A label is the column that holds 1, or "default" if none does.
# Of the other columns, transaction_control and table_type are always 1, and memory_tables is the
# opposite of cached_tables.
PARAMETERS = [
    boolean("compressed_script"),
    boolean("encryption"),
    *when("encryption", [True], choice("cipher", ["crypt_aes", "crypt_blowfish"])),
    choice("transactions", ["txc_mvlocks", "txc_mvcc", "txc_locks"]),
    boolean("cached_tables"),
    *when("cached_tables", [True], choice("cache", ["small_cache", "default", "large_cache"])),
    boolean("logging"),
    *when("logging", [True], boolean("detailed_logging")),
    boolean("no_write_delay"),
    boolean("small_log"),
]


@cache
def database(data: Path) -> Problem:
    """Energy, in percent above the table's least."""
    with (data / FILE).open(encoding="utf-8-sig", newline="") as file:
        energy = {frozenset(_settings(row).items()): float(row[OUTCOME]) for row in csv.DictReader(file)}
    least = min(energy.values())
    return Problem(space_of(PARAMETERS), lambda p: 100 * (energy[frozenset(p.items())] / least - 1), TRIALS)


def _settings(row: dict[str, str]) -> Params:
    params: Params = {}
    for parameter in PARAMETERS:
        name = parameter["name"]
        if not is_active(parameter, params):
            continue
        if parameter["type"] == "boolean":
            params[name] = row[name] == "1"
        else:
            params[name] = next((label for label in parameter["values"] if row.get(label) == "1"), "default")
    return params
