"""Three designs whose constraints are known formulas, and a peak beside a needle."""

import json
import math
from typing import Any

import numpy as np

import nninf

from .. import ROOT
from ..outcomes import designs
from ..outcomes.problem import excess
from ..problems import Params

_THROAT, _ARM = "(sqrt(2) * x0 * x1)", "sqrt(x1^2 / 4 + (x0 + x2)^2 / 4)"
_DIRECT = f"(6000 / {_THROAT})"
_TORSION = f"(6000 * (14 + x1 / 2) * {_ARM} / (2 * {_THROAT} * (x1^2 / 12 + (x0 + x2)^2 / 4)))"
FORMULAS = {
    "tension-spring-3": [
        "x1^3 * x2 / (71785 * x0^4) >= 1",
        "x1 * (4 * x1 - x0) / (12566 * x0^3 * (x1 - x0)) + 1 / (5108 * x0^2) <= 1",
        "140.45 * x0 / (x1^2 * x2) >= 1",
        "x0 + x1 <= 1.5",
    ],
    "pressure-vessel-4": [
        "x0 >= 0.0193 * x2",
        "x1 >= 0.00954 * x2",
        f"{math.pi} * x2^2 * (x3 + 4 * x2 / 3) >= 1296000",
    ],
    "welded-beam-4": [
        f"sqrt({_DIRECT}^2 + {_DIRECT} * {_TORSION} * x1 / {_ARM} + {_TORSION}^2) <= 13600",
        "6 * 6000 * 14 / (x3 * x2^2) <= 30000",
        "x0 <= x3",
        "0.10471 * x0^2 + 0.04811 * x2 * x3 * (14 + x1) <= 5",
        "4 * 6000 * 14^3 / (30e6 * x2^3 * x3) <= 0.25",
        "4.013 * 30e6 * x2 * x3^3 / (6 * 14^2) * (1 - x2 / 56 * sqrt(30 / 12)) >= 6000",
    ],
}


def design_run(name: str, seed: int, as_formulas: bool) -> list[float]:
    """The relative regret after 20 trials and at the end, and how many trials broke a constraint."""
    design = designs.DESIGNS[name]
    known = json.loads((ROOT / "bench/outcomes/references.json").read_text())[name]
    parameters = [
        {"name": f"x{i}", "type": "real", "low": low, "high": high}
        for i, (low, high) in enumerate(design.box)
    ]
    rules: dict[str, Any] = (
        {"constraints": [{"formula": formula} for formula in FORMULAS[name]]}
        if as_formulas
        else {"outcome_constraints": [limit._asdict() for limit in design.limits]}
    )
    costs = []

    def measure(params: Params) -> dict[str, float]:
        values = np.array(design.function(*map(np.float64, params.values())))
        is_feasible = (excess(design.limits, values) <= 1e-12 * np.maximum(np.abs(values[1:]), 1)).all()
        costs.append(values[0] if is_feasible else math.inf)
        names = ["value", *([] if as_formulas else [limit.name for limit in design.limits])]
        return dict(zip(names, values, strict=False))

    nninf.Optimizer({"parameters": parameters} | rules, seed).run(measure, design.budget)
    regrets = [
        max(min(known["worst"], *costs[:count]) / known["best"] - 1, 0) for count in (20, design.budget)
    ]
    return [*regrets, costs.count(math.inf)]


def takes_plateau(seed: int, tolerance: float) -> bool:
    """Whether a broad peak is recommended over a needle that is a tenth higher, once both have been found."""
    rng = np.random.default_rng(seed)
    broad, needle = rng.permutation([rng.uniform(0.2, 0.35), rng.uniform(0.7, 0.85)])

    def height(params: Params) -> float:
        peaks = max(
            np.exp(-(((params["x"] - broad) / 0.2) ** 2)),
            1.1 * np.exp(-(((params["x"] - needle) / 0.03) ** 2)),
        )
        return float(peaks - (params["y"] - 0.5) ** 2)

    parameters = [
        {"name": "x", "type": "real", "low": 0, "high": 1, "tolerance": tolerance},
        {"name": "y", "type": "real", "low": 0, "high": 1},
    ]
    optimizer = nninf.Optimizer({"objectives": [{"goal": "maximize"}], "parameters": parameters}, seed)
    optimizer.add(start := {"x": needle, "y": 0.5}, height(start))
    optimizer.run(height, 60)
    return bool(abs(optimizer.recommend().params["x"] - broad) < 0.15)
