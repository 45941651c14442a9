"""The columns that people keep beside their settings. A dressing adds none where it would not fit."""

from datetime import date, timedelta
from math import log
from operator import add, mul, truediv

from .designs import surface
from .sheet import Column, Sheet, rounded, significant
from .subjects import Entry

OPERATORS = {"+": add, "*": mul, "/": truediv}
# Only conversions that leave awkward numbers, so that the source is plainly the one that was set.
UNITS = {
    "°C": ("K", 1, 273.15),
    "bar": ("psi", 14.504, 0),
    "mm": ("in", 1 / 25.4, 0),
    "m/min": ("sfm", 3.281, 0),
}


def coded(s: Sheet) -> None:
    if s.led or (s.factors[0].kind == "part" and not s.floors):
        return
    before, naming = s.rng.choice([s.columns[0], s.outcome]), s.rng.randrange(3)
    ranks = s.rng.random() < 0.25 or all(f.kind == "label" for f in s.factors)  # Taguchi's 1, 2, 3
    for j, f in enumerate(s.factors):
        values = [row[j] for row in s.coded]
        levels, word = sorted(set(values)), "pseudo" if f.kind == "part" else "coded"
        if ranks and not s.floors:
            values, word = [levels.index(v) + 1 for v in values], "level"
        name = ["ABCDEFG"[j], f"X{j + 1}", ""][2 if s.floors else naming]
        entry = Entry(name or f"{f.name} {word}", name or f"{f.short}_{word}")
        cells = [f"{round(v, 3) + 0:g}" for v in values]
        if cells != s.settings[f.short].cells:
            s.add(before, entry, "coded", cells)


def weighed(s: Sheet) -> None:
    if not s.material:
        return
    spec = f" {1 if s.unit == 'g' else s.rng.choice([20, 50, 400]) / s.total}"
    parts = [
        Entry(f"{f.name} weighed", f"m_{f.short}", "g", f.short + spec) for f in s.factors if f.kind == "part"
    ]
    error = s.rng.uniform(0.002, 0.02)
    for entry in parts or s.subject["weighed"]:
        source, times, *label = entry.spec.split()
        if source in s.settings:
            reagents = s.settings[label[0]].cells if label and label[0] in s.settings else [""] * s.size
            weight = {
                r: float(times) * s.rng.uniform(0.6, 2.4) if r else float(times)
                for r in sorted(set(reagents))
            }
            planned = map(mul, s.settings[source].numbers, map(weight.get, reagents))
            s.add(s.outcome, entry, "weighed", significant([v * s.rng.gauss(1, error) for v in planned], 4))


def derived(s: Sheet) -> None:
    numbers = {f: s.settings[f.short].numbers for f in s.factors if f.kind != "label" and "log" not in f.spec}
    by_short = {f.short: values for f, values in numbers.items()}
    formulas = [e for e in s.subject["derived"] if set(e.spec.split()[::2]) <= set(by_short)]
    if not formulas and len(numbers) > 1:
        a, b = s.rng.sample(list(numbers), 2)
        sign, word = s.rng.choice([("*", "x"), ("/", "over")] if min(numbers[b]) > 0 else [("*", "x")])
        formulas = [
            Entry(f"{a.name} {word} {b.name}", a.short + sign + b.short, "", f"{a.short} {sign} {b.short}")
        ]
    joint, single = [], []
    for entry in formulas:
        left, sign, right = entry.spec.split()
        joint.append((entry, list(map(OPERATORS[sign], by_short[left], by_short[right]))))
    if parts := [values for f, values in numbers.items() if f.kind == "part"]:
        joint.append((Entry("Total", "sum", s.unit), [sum(row) for row in zip(*parts, strict=True)]))
    for f, values in numbers.items():
        if f.unit in UNITS:
            unit, times, plus = UNITS[f.unit]
            single.append(
                (Entry(f"{f.name} {unit}", f"{f.short}_{unit}"), [v * times + plus for v in values])
            )
        elif f.kind == "number":
            single.append((Entry(f"ln {f.name}", f"ln_{f.short}"), [log(v) for v in values]))
    chosen = s.rng.sample(joint, min(len(joint), s.rng.randint(1, 2)))
    for entry, values in chosen + s.rng.sample(single, min(len(single), s.rng.randint(not chosen, 1))):
        if any(values):
            s.add(s.outcome, entry, "derived", [f"{v:.5g}" if v < 1e4 else f"{v:.0f}" for v in values])


def measured(s: Sheet) -> None:
    close, loose, second, follower = s.subject["measured"]
    y, other, j = s.outcome.numbers, surface(s.rng), s.rng.randrange(len(s.factors))
    error, scale = s.rng.choice([0.002, 0.01, 0.04]), close.span[1] * s.rng.uniform(0.7, 1) / max(y)
    readings = [
        (close, rounded([v * scale * s.rng.gauss(1, error) for v in y], close.span[2])),
        (loose, s.reading(y, s.rng.uniform(0.4, 1.2), loose)),
        (second, s.reading([other(row) for row in s.coded], s.rng.uniform(0.05, 0.4), second)),
        (follower, s.reading([row[j] for row in s.coded], s.rng.uniform(0.2, 1), follower)),
    ]
    for entry, cells in s.rng.sample(readings, s.rng.randint(1, 3)):
        place = s.columns.index(s.outcome) + s.rng.randrange(2)
        s.columns.insert(place, Column(s.name(entry), "measured", cells))


def block(s: Sheet) -> None:
    name, count = s.rng.choice(["Block", "Day", "Plate", "Batch"]), s.rng.randint(2, max(2, s.size // 7))
    form = s.rng.choice(["{}", "{}", name + " {}", name[0] + "{}"])
    cells = [form.format(run * count // s.size + 1) for run in s.runs]
    # A block that follows a setting exactly could be taken for it.
    if all(len(set(zip(cells, c.cells, strict=True))) > count for c in s.settings.values()):
        s.add(s.columns[0], Entry(name, name.lower()), "block", cells)


def code(s: Sheet) -> None:
    """Rows with the same settings share a code."""
    name = s.rng.choice(["Recipe", "Treatment", "Formulation", "Condition"])
    form = s.rng.choice([name[0] + "{}", name[0] + "-{:02}", "EXP{:03}"])
    rows = list(zip(*(c.cells for c in s.settings.values()), strict=True))
    distinct = list(dict.fromkeys(rows))
    s.add(s.columns[0], Entry(name, name.lower()), "code", [form.format(distinct.index(r) + 1) for r in rows])


def bookkeeping(s: Sheet) -> None:
    standard, runs = [str(i + 1) for i in range(s.size)], [str(run + 1) for run in s.runs]
    start = date(2023, 1, 9) + timedelta(s.rng.randrange(600))
    exports = [{"Run": runs, "Date": [str(start + timedelta(run // 4)) for run in s.runs]}]
    if s.led:
        exports.append({"trial": [str(run) for run in s.runs], "state": ["COMPLETE"] * s.size})
    else:
        kinds = [
            0 if not any(r) else -1 if len(r) - r.count(0) == 1 < max(map(abs, r)) else 1 for r in s.coded
        ]
        points = {
            s.rng.choice(["PtType", "CenterPt"]) if min(kinds) >= 0 else "PtType": list(map(str, kinds))
        }
        blocks = {} if any(c.role == "block" for c in s.columns) else {"Blocks": ["1"] * s.size}
        exports.append({"StdOrder": standard, "RunOrder": runs} | points | blocks)  # Minitab
        exports.append({"Std": standard, "Run": runs})  # Design-Expert
        if s.factors[0].kind != "part":  # JMP
            marks = [["a" if v < -1 else "A" if v > 1 else "-0+"[round(v) + 1] for v in r] for r in s.coded]
            exports.append({"Pattern": ["".join(row) for row in marks]})
    export = s.rng.choice(exports)
    s.columns[:0] = [Column(name, "bookkeeping", cells) for name, cells in export.items()]
    if "Std" in export:
        for letter, column in zip("ABCDEFG", s.settings.values(), strict=False):
            column.name = f"{letter}:{column.name}"


DRESSINGS = (coded, weighed, derived, measured, block, code, bookkeeping)  # in the order of applying
