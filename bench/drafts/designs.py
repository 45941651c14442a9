"""Designs in coded units and standard order, and the response over them."""

from collections.abc import Callable, Sequence
from itertools import combinations, product
from operator import mul
from random import Random

from .subjects import Entry, Subject

Rows = list[list[float]]
Design = tuple[list[Entry], Rows]
Surface = Callable[[Sequence[float]], float]


def surface(rng: Random) -> Surface:
    """A quadratic with interactions in up to 7 factors. Its peak may be out of bounds."""
    weights = [rng.uniform(0.4, 1) for _ in range(7)]
    weights[rng.randrange(2)] *= rng.choice([1, 1, 1, 6])
    peak = [rng.choice([-1, 1]) * rng.uniform(0.15, 1.4) for _ in range(7)]
    cross = {pair: rng.gauss(0, 0.3) for pair in combinations(range(7), 2)}
    return lambda x: (
        sum(cross[i, j] * x[i] * x[j] for i, j in combinations(range(len(x)), 2))
        - sum(weights[i] * (v - peak[i]) ** 2 for i, v in enumerate(x))
    )


def spaced(count: int) -> list[float]:
    return [2 * i / (count - 1) - 1 for i in range(count)]


def nearest(values: Sequence[float], x: float) -> float:
    return min(values, key=lambda value: abs(value - x))


def grid(levels: Sequence[Sequence[float]]) -> Rows:
    """The first factor changes fastest."""
    return [list(row[::-1]) for row in product(*levels[::-1])]


def orthogonal_array(levels: int, base: int, count: int) -> Rows:
    """A full factorial in `base` factors; further columns are its interactions, the highest first."""
    words = [w[::-1] for w in product(range(levels), repeat=base) if next(filter(None, w), 0) == 1]
    words.sort(key=lambda w: (w.count(0) != base - 1, w.count(0)))
    # Counting down makes a two-level interaction the product of its factors.
    runs, values = grid([range(levels)[::-1]] * base), spaced(levels)[::-1]
    return [[values[sum(map(mul, word, run)) % levels] for word in words[:count]] for run in runs]


def paley(prime: int, diagonal: float) -> Rows:
    """The cyclic matrix of quadratic residues, the core of both kinds of screening design."""
    squares = {i * i % prime for i in range(1, prime)}
    first = [diagonal, *(1 if i in squares else -1 for i in range(1, prime))]
    return [[first[j - i] for j in range(prime)] for i in range(prime)]


def pick(rng: Random, subject: Subject, count: int, labels: bool = True) -> list[Entry]:
    """Favours a subject's first numbers, from which most other columns are made."""
    labelled = rng.sample(subject["label"], max(count - 6, min(rng.choice([0, 0, 1, 2]), count - 1)) * labels)
    numbers = sorted(subject["number"], key=lambda e: subject["number"].index(e) + rng.uniform(0, 5))
    chosen = numbers[: count - len(labelled)] + labelled
    return rng.sample(chosen, count)


def factorial(rng: Random, subject: Subject, _: Surface) -> Design:
    levels, base = rng.choice([(2, 2), (2, 3), (2, 3), (2, 4), (2, 4), (2, 5), (3, 2), (3, 3)])
    factors = pick(rng, subject, base + (rng.choice([0, 0, 1, 2]) if base > 2 else 0))
    rows = orthogonal_array(levels, base, len(factors))
    rows *= rng.choice([r for r in (1, 1, 2, 3) if 8 <= r * len(rows) <= 54])
    if all(f.kind == "number" for f in factors):
        rows += [[0.0] * len(factors)] * rng.choice([0, 3, 4, 5])
    return factors, rows


def composite(rng: Random, subject: Subject, _: Surface) -> Design:
    count = rng.choice([2, 3, 3, 4, 5])
    if count > 2 and rng.random() < 0.4:  # Box-Behnken
        pairs = combinations(range(count), 2)
        rows = [r for p in pairs for r in grid([[-1, 1] if i in p else [0] for i in range(count)])]
    else:
        rows = orthogonal_array(2, min(count, 4), count)
        alpha = rng.choice([1, len(rows) ** 0.25, len(rows) ** 0.25])
        rows += [[a if i == j else 0 for j in range(count)] for i in range(count) for a in (-alpha, alpha)]
    return pick(rng, subject, count, labels=False), rows + [[0.0] * count] * rng.randint(2, 6)


def mixture(rng: Random, subject: Subject, _: Surface) -> Design:
    """The parts are pseudo-components, which sum to 1."""
    factors = subject["part"][: rng.choice([3, 3, 4, 5])]
    count, kind = len(factors), rng.choice(["lattice", "centroid", "constrained", "random"])
    if kind == "lattice":
        degree = rng.randint(2, 3)
        rows = [r for r in grid([range(degree + 1)] * count) if sum(r) == degree]
    elif kind == "centroid":
        rows = sorted(grid([[0, 1]] * count)[1:], key=sum)
    elif kind == "constrained":  # each minor part has a cap, and the first fills up
        caps = [rng.choice([0.1, 0.15, 0.2, 0.25]) for _ in factors[1:]]
        rows = [[1 - sum(r), *r] for r in [*grid([[0, cap] for cap in caps]), [cap / 2 for cap in caps]]]
    else:
        rows = [[rng.expovariate(1) for _ in factors] for _ in range(rng.randint(12, 30))]
    rows = [[v / sum(row) for v in row] for row in rows]
    while len(rows) < 8:
        rows += rng.sample(rows, 3)
    if len(rows) <= 30 and rng.random() < 0.35:
        process = [e for e in subject["number"] if e.unit in ("°C", "m/min", "") and e.short != "eq"]
        return [*factors, rng.choice(process)], [[*row, z] for z in (-1, 1) for row in rows]
    return factors, rows


def screening(rng: Random, subject: Subject, _: Surface) -> Design:
    kind = rng.choice(["Plackett-Burman", "definitive", "Taguchi", "labels"])
    if kind == "Plackett-Burman":
        count, prime = rng.randint(5, 7), rng.choice([11, 11, 19, 23])
        return pick(rng, subject, count), [row[:count] for row in [*paley(prime, 1), [-1.0] * prime]]
    if kind == "definitive":  # a conference matrix, its mirror image and the centre
        count, prime = rng.randint(4, 6), rng.choice([5, 7])
        half = [[0.0] + [1.0] * prime, *([1.0, *row] for row in paley(prime, 0))]
        rows = [[sign * v for v in row[:count]] for row in half for sign in (1, -1)]
        return pick(rng, subject, count, labels=False), [*rows, [0.0] * count]
    if kind == "Taguchi":  # L8, L9, L16 or L27, with the first factor changing slowest
        levels, base, count = rng.choice([(2, 3, 5), (2, 3, 7), (3, 2, 3), (3, 2, 4), (2, 4, 7), (3, 3, 6)])
        return pick(rng, subject, count), sorted(orthogonal_array(levels, base, count))
    factors = rng.sample(subject["label"], min(len(subject["label"]), rng.randint(2, 3)))
    sizes = [len(factors[0].spec.split()), rng.randint(3, len(factors[1].spec.split())), 2]
    return factors, sorted(grid([spaced(size) for size in sizes[: len(factors)]]))


def optimiser_led(rng: Random, subject: Subject, response: Surface) -> Design:
    factors = pick(rng, subject, rng.randint(2, 7))
    size = rng.randint(14, 60)
    labels = [spaced(len(f.spec.split())) if f.kind == "label" else [] for f in factors]
    rows = [[c[i % len(c)] if c else rng.uniform(-1, 1) for c in labels] for i in range(max(5, size // 4))]
    for j in range(len(factors)):  # so that the labels do not cycle together
        for row, value in zip(rows, rng.sample([row[j] for row in rows], len(rows)), strict=True):
            row[j] = value
    while len(rows) < size:
        best = max(rows, key=lambda row: response(row) + rng.gauss(0, 0.1))
        width = rng.choices([0, 0.6 * (1.1 - len(rows) / size), 1], [1, 8, 1])[0]  # repeat, refine, explore
        moved = [min(1, max(-1, rng.gauss(v, width))) for v in best]
        rows.append([nearest(c, v) if c else v for c, v in zip(labels, moved, strict=True)])
    return factors, rows


DESIGNS: tuple[str, ...] = ("factorial", "composite", "mixture", "screening", "optimiser-led")
BUILDERS = dict(zip(DESIGNS, (factorial, composite, mixture, screening, optimiser_led), strict=True))
