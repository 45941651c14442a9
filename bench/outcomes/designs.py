"""The reported problems with one objective and outcome constraints. A name ends in the number of inputs."""

import numpy as np

from ..problems import Array
from .problem import Formula, Limit


def pressure_vessel(shell: Array, head: Array, radius: Array, length: Array) -> list[Array]:
    """The form in which the two thicknesses are real."""
    cost = shell * (0.6224 * radius * length + shell * (3.1661 * length + 19.84 * radius))
    return [
        cost + 1.7781 * head * radius**2,
        shell - 0.0193 * radius,
        head - 0.00954 * radius,
        np.pi * radius**2 * (length + 4 * radius / 3),
    ]


def welded_beam(weld: Array, seam: Array, height: Array, width: Array) -> list[Array]:
    load, span, young, rigidity = 6000, 14, 30e6, 12e6
    bar_cost = 0.04811 * height * width * (span + seam)
    throat, offset = np.sqrt(2) * weld * seam, (weld + height) / 2
    arm = np.hypot(seam / 2, offset)
    direct = load / throat
    torsion = load * (span + seam / 2) * arm / (2 * throat * (seam**2 / 12 + offset**2))
    buckling = 4.013 * young * height * width**3 / (6 * span**2)
    return [
        1.10471 * weld**2 * seam + bar_cost,
        np.sqrt(direct**2 + direct * torsion * seam / arm + torsion**2),
        6 * load * span / (width * height**2),
        weld - width,
        0.10471 * weld**2 + bar_cost,
        4 * load * span**3 / (young * height**3 * width),
        buckling * (1 - height / (4 * span) * np.sqrt(young / rigidity)),
    ]


def tension_spring(wire: Array, coil: Array, turns: Array) -> list[Array]:
    gap = np.where(coil == wire, 1e-9, coil - wire)
    return [
        (turns + 2) * coil * wire**2,
        coil**3 * turns / (71785 * wire**4),
        coil * (4 * coil - wire) / (12566 * wire**3 * gap) + 1 / (5108 * wire**2),
        140.45 * wire / (coil**2 * turns),
        (wire + coil) / 1.5,
    ]


def speed_reducer(face: Array, module: Array, teeth: Array, *shafts: Array) -> list[Array]:
    """`shafts` are two lengths, then two diameters. The teeth are real."""
    lengths, diameters = np.array(shafts[:2]), np.array(shafts[2:])
    pitch = module * teeth
    gears = 0.7854 * face * module**2 * np.polyval([3.3333, 14.9334, -43.0934], teeth)
    axles = np.sum(diameters**2 * (7.4777 * diameters + 0.7854 * lengths - 1.508 * face), axis=0)
    moments = 745 * lengths / pitch
    return [
        gears + axles,
        27 / (face * module * pitch),
        397.5 / (face * pitch**2),
        *(1.93 * lengths**3 / (pitch * diameters**4)),
        10 * np.sqrt(moments[0] ** 2 + 16.9e6) / diameters[0] ** 3,
        10 * np.sqrt(moments[1] ** 2 + 157.5e6) / diameters[1] ** 3,
        pitch,
        face / module,
        face / module,
        (1.5 * diameters[0] + 1.9) / lengths[0],
        (1.1 * diameters[1] + 1.9) / lengths[1],
    ]


def three_bar_truss(outer: Array, middle: Array) -> list[Array]:
    """The volume and each bar's stress, from the bars' cross-sections."""
    stiffness = np.sqrt(2) * outer**2 + 2 * outer * middle
    return [
        100 * (2 * np.sqrt(2) * outer + middle),
        2 * (np.sqrt(2) * outer + middle) / stiffness,
        2 / (outer + np.sqrt(2) * middle),
        2 * middle / stiffness,
    ]


DESIGNS = {
    "three-bar-truss-2": Formula(
        three_bar_truss, [(0.01, 1)] * 2, 1, 40, [Limit(f"stress_{bar}", "<=", 2) for bar in (1, 2, 3)]
    ),
    "tension-spring-3": Formula(
        tension_spring,
        [(0.05, 2), (0.25, 1.3), (2, 15)],
        1,
        60,
        [
            Limit("deflection", ">=", 1),
            Limit("shear", "<=", 1),
            Limit("surge", ">=", 1),
            Limit("diameter", "<=", 1),
        ],
    ),
    "pressure-vessel-4": Formula(
        pressure_vessel,
        [(0, 10), (0, 10), (10, 50), (150, 200)],
        1,
        60,
        [Limit("spare_shell", ">=", 0), Limit("spare_head", ">=", 0), Limit("volume", ">=", 1_296_000)],
    ),
    "welded-beam-4": Formula(
        welded_beam,
        [(0.125, 2), (0.1, 10), (0.1, 10), (0.1, 2)],
        1,
        60,
        [
            Limit("shear", "<=", 13_600),
            Limit("bending", "<=", 30_000),
            Limit("overhang", "<=", 0),
            Limit("material", "<=", 5),
            Limit("deflection", "<=", 0.25),
            Limit("buckling_load", ">=", 6000),
        ],
    ),
    "speed-reducer-7": Formula(
        speed_reducer,
        [(2.6, 3.6), (0.7, 0.8), (17, 28), (7.3, 8.3), (7.8, 8.3), (2.9, 3.9), (5, 5.5)],
        1,
        50,
        [
            *(Limit(name, "<=", 1) for name in ["bending", "contact", "deflection_1", "deflection_2"]),
            Limit("stress_1", "<=", 1100),
            Limit("stress_2", "<=", 850),
            Limit("pitch", "<=", 40),
            Limit("aspect_from", ">=", 5),
            Limit("aspect_to", "<=", 12),
            Limit("fit_1", "<=", 1),
            Limit("fit_2", "<=", 1),
        ],
    ),
}
