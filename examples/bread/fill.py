#!/usr/bin/env python3
"""Bakes each row of a table that has no volume yet, and writes that in: fill.py TABLE."""

import csv
import sys
from pathlib import Path

from bake import volume

table = Path(sys.argv[1])
rows = list(csv.reader(table.read_text("utf-8").splitlines()))
for row in rows[1:]:
    flour, *amounts, measured = row
    row[-1] = measured or str(round(volume(flour, *map(float, amounts))))
table.write_text("".join(",".join(row) + "\n" for row in rows), "utf-8")
