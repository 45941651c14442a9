#!/usr/bin/env python3
"""A made-up bakery, which prints a loaf's volume in millilitres: bake.py FLOUR WATER YEAST HOURS OVEN."""

import math
import random
import sys

# Each flour's greatest volume, and the water that suits it.
FLOURS = {"wheat": (1900, 70), "spelt": (1650, 64), "rye": (1200, 80)}


def volume(flour: str, water: float, yeast: float, hours: float, oven: float) -> float:
    greatest, thirst = FLOURS[flour]
    proof = math.log(hours * yeast**0.7 / 4.5)  # 0 when the dough has risen just enough
    flaws = ((water - thirst) / 16) ** 2 + 0.6 * proof**2 + ((oven - 230) / 110) ** 2 + 0.3 / hours
    return 600 + (greatest - 600) * math.exp(-flaws) + random.gauss(0, 15)


if __name__ == "__main__":
    print(round(volume(sys.argv[1], *map(float, sys.argv[2:]))))
