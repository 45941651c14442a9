#!/usr/bin/env python3
"""A made-up varnish, which prints its hardness, cost and haze as JSON: coat.py RESIN FILLER MINUTES."""

import json
import math
import sys

# Each resin's hardness when fully cured, its price and its own haze.
RESINS = {"acrylic": (55, 2.0, 0.3), "epoxy": (75, 4.5, 0.8)}


def outcomes(resin: str, filler: float, minutes: float) -> dict[str, float]:
    hardness, price, haze = RESINS[resin]
    return {
        "hardness": round((hardness + filler) * (1 - math.exp(-minutes / 15)), 1),
        "cost": round(price + 0.1 * filler + 0.06 * minutes, 2),
        "haze": round(haze + (filler / 16) ** 2 + minutes / 150, 2),
    }


if __name__ == "__main__":
    print(json.dumps(outcomes(sys.argv[1], *map(float, sys.argv[2:]))))
