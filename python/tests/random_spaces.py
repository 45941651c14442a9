"""Random spaces, and a checker of their rules that shares no code with the library."""

import math

import numpy as np

TOLERANCE = 1e-8
DISCRETE = [
    {"type": "boolean"},
    {"type": "choice", "values": ["a", "b", "c"]},
    {"type": "choice", "values": ["sqrt", 1, 0.5, True]},
    {"type": "choice", "values": ["only"]},
    {"type": "ordinal", "values": [0, 0.5, 2.0]},
    {"type": "ordinal", "values": [1, 2, 4]},
    {"type": "integer", "low": 0, "high": 3},
    {"type": "integer", "low": -2, "high": 3, "step": 2},
    {"type": "integer", "low": 1, "high": 4, "log": True},
    {"type": "real", "low": 0, "high": 0.3, "step": 0.1},
    {"type": "real", "low": 0, "high": 1, "step": 0.25},
]
LARGE = [
    {"type": "real", "low": 0, "high": 1},
    {"type": "real", "low": 0, "high": 5},
    {"type": "real", "low": -1, "high": 2},
    {"type": "real", "low": 0.01, "high": 3, "log": True},
    {"type": "real", "low": 0, "high": 1, "step": 0.05},
    {"type": "integer", "low": 0, "high": 40},
    {"type": "array", "shape": [2], "low": 0, "high": 1},
]


def levels(parameter):
    """Every value that it can take, or None if there is no end to them."""
    if parameter["type"] == "boolean":
        return [False, True]
    if "values" in parameter:
        return parameter["values"]
    if parameter["type"] == "integer":
        return list(range(parameter["low"], parameter["high"] + 1, parameter.get("step", 1)))
    if "step" not in parameter:
        return None
    count = math.floor((parameter["high"] - parameter["low"]) / parameter["step"] + TOLERANCE)
    return [round(parameter["low"] + k * parameter["step"], 10) for k in range(count + 1)]


def spelled(params):
    """A key that tells True from 1 and 1 from 1.0."""
    return repr(sorted((name, np.asarray(value).tolist()) for name, value in params.items()))


def all_hold(conditions, params):
    return all(
        name in params and repr(params[name]) in map(repr, values) for name, values in conditions.items()
    )


def is_allowed(parameter, value):
    if (allowed := levels(parameter)) is not None:
        return repr(value) in map(repr, allowed)
    kind = np.ndarray if parameter["type"] == "array" else float
    return type(value) is kind and np.all((parameter["low"] <= value) & (value <= parameter["high"]))


def weighted_sum(terms, params):
    return sum(coefficient * params.get(name, 0) for name, coefficient in terms.items())


def keeps(constraint, params):
    if "forbid" in constraint:
        return not all_hold(constraint["forbid"], params)
    if "nonzero" in constraint:
        return sum(params.get(name, 0) != 0 for name in constraint["nonzero"]) <= constraint["at_most"]
    excess = weighted_sum(constraint["terms"], params) - constraint["value"]
    return {"<=": excess, ">=": -excess, "==": abs(excess)}[constraint["op"]] <= TOLERANCE


def broken_rules(space, params):
    active = [entry for entry in space["parameters"] if all_hold(entry.get("when", {}), params)]
    if list(params) != [entry["name"] for entry in active]:
        return ["the active parameters, in order"]
    return [entry for entry in active if not is_allowed(entry, params[entry["name"]])] + [
        constraint for constraint in space["constraints"] if not keeps(constraint, params)
    ]


def all_points(space):
    """Of a discrete space, by brute force."""
    points = [{}]
    for entry in space["parameters"]:
        settings = [{entry["name"]: value} for value in levels(entry)]
        points = [
            point | setting
            for point in points
            for setting in (settings if all_hold(entry.get("when", {}), point) else [{}])
        ]
    return [point for point in points if not broken_rules(space, point)]


def can_be_zero(parameter):
    if parameter["type"] in ("choice", "array"):
        return False
    return 0 in levels(parameter) if levels(parameter) else parameter["low"] <= 0 <= parameter["high"]


def draw_value(rng, parameter):
    if can_be_zero(parameter) and rng.random() < 0.25:
        return next((value for value in levels(parameter) or [] if value == 0), 0.0)
    if allowed := levels(parameter):
        return rng.choice(allowed)
    if parameter["type"] == "array":
        return np.array([rng.random(), rng.random()])
    return rng.uniform(parameter["low"], parameter["high"])


def draw_point(rng, parameters):
    """It obeys the conditions, and knows nothing of constraints."""
    point = {}
    for entry in parameters:
        if all_hold(entry.get("when", {}), point):
            point[entry["name"]] = draw_value(rng, entry)
    return point


def some(rng, items, most):
    return rng.sample(list(items), rng.randint(min(1, len(items)), min(most, len(items))))


def draw_conditions(rng, parameters):
    """Conditions that some point meets. Empty if no parameter is discrete."""
    point = draw_point(rng, parameters)
    conditions = {}
    for entry in some(rng, [entry for entry in parameters if entry["name"] in point and levels(entry)], 2):
        own = point[entry["name"]]
        others = [value for value in levels(entry) if repr(value) != repr(own) and rng.random() < 0.3]
        conditions[entry["name"]] = [own, *others]
    return conditions


def draw_parameter(rng, name, earlier, kinds):
    parameter = {"name": name, **rng.choice(kinds)}
    if rng.random() < 0.4 and (when := draw_conditions(rng, earlier)):
        parameter["when"] = when
    return parameter


def draw_constraint(rng, parameters, point):
    """One that is tight at or near `point`, or None if the parameters do not suit the kind drawn."""
    kind = rng.choice(["forbid", "nonzero", "mixture", "sum"])
    if kind == "forbid":
        combination = draw_conditions(rng, parameters)
        return {"forbid": combination} if combination else None
    if kind == "nonzero":
        names = [entry["name"] for entry in parameters if can_be_zero(entry) and rng.random() < 0.8]
        return {"at_most": rng.randrange(1, len(names)), "nonzero": names} if len(names) > 1 else None
    names = some(rng, [entry["name"] for entry in parameters if entry["type"] not in ("choice", "array")], 5)
    terms = {name: 1 if kind == "mixture" else rng.choice([-2, -1, 0.5, 1, 3]) for name in names}
    op = "==" if kind == "mixture" else rng.choice(["<=", ">="])
    slack = {"==": 0, "<=": 1, ">=": -1}[op] * rng.choice([0, 0.25, 1])
    return {"terms": terms, "op": op, "value": weighted_sum(terms, point) + slack} if terms else None


def draw_parameters(rng, kinds, most):
    parameters = []
    for i in range(rng.randint(2, most)):
        parameters.append(draw_parameter(rng, f"p{i}", parameters, kinds))
    return parameters


def small_space(rng):
    """A discrete space, which may have no point."""
    parameters = draw_parameters(rng, DISCRETE, 4)
    drawn = [draw_constraint(rng, parameters, draw_point(rng, parameters)) for _ in range(rng.randint(0, 4))]
    return {"parameters": parameters, "constraints": [constraint for constraint in drawn if constraint]}


def space_with_point(rng, parameters=None):
    """A space of any kinds of parameter, and a point that proves it possible."""
    parameters = parameters or draw_parameters(rng, DISCRETE + 2 * LARGE, 9)
    point = draw_point(rng, parameters)
    drawn = [draw_constraint(rng, parameters, point) for _ in range(rng.randint(1, 5))]
    constraints = [constraint for constraint in drawn if constraint and keeps(constraint, point)]
    return {"parameters": parameters, "constraints": constraints}, point


def mixture_with_point(rng):
    """Many ingredients of which few are used, some in steps and some optional, and a possible point."""
    parameters = [{"name": "extras", "type": "boolean"}]
    step = rng.choice([0.01, 0.05, 0.1])
    stepped_share = rng.choice([0, 0.5, 1])
    for i in range(rng.randint(4, 14)):
        parameters.append(
            {"name": f"p{i}", "type": "real", "low": 0, "high": 1}
            | ({"step": step} if rng.random() < stepped_share else {})
            | ({"when": {"extras": [True]}} if i > 1 and rng.random() < 0.2 else {})
        )
    names = [entry["name"] for entry in parameters[1:]]
    point = draw_point(rng, parameters)
    used = some(rng, [name for name in names if name in point], 4)
    portions = rng.choices(used, k=round(1 / step))
    point |= {name: round(portions.count(name) * step, 10) for name in names if name in point}
    drawn = [draw_constraint(rng, parameters, point) for _ in range(rng.randint(0, 3))]
    constraints = [
        {"terms": dict.fromkeys(names, 1), "op": "==", "value": 1},
        {"at_most": len(used), "nonzero": names},
        *(constraint for constraint in drawn if constraint and keeps(constraint, point)),
    ]
    return {"parameters": parameters, "constraints": constraints}, point


def changed(rng, space, new_name):
    """The space with other constraints and one change to its parameters, and the values so far."""
    parameters = list(space["parameters"])
    parents = {name for entry in parameters for name in entry.get("when", {})}
    at = rng.choice([i for i, entry in enumerate(parameters) if entry["name"] not in parents])
    entry, change, so_far = parameters[at], rng.choice(["add", "drop", "widen", "narrow"]), {}
    if change == "drop" and len(parameters) > 1:
        del parameters[at]
    elif change == "widen" and "high" in entry:
        parameters[at] = entry | {"high": entry["high"] + 2}
    elif change == "widen" and entry["type"] == "choice":
        parameters[at] = entry | {"values": [new_name, *entry["values"]]}
    elif change == "narrow" and len(entry.get("values", [])) > 1:
        parameters[at] = entry | {"values": entry["values"][:-1]}
    elif change == "narrow" and entry["type"] == "real" and "step" not in entry:
        parameters[at] = entry | {"high": entry["low"] + (entry["high"] - entry["low"]) / 4}
    else:
        parameters.append(draw_parameter(rng, new_name, parameters, DISCRETE + LARGE))
        so_far = {new_name: draw_value(rng, parameters[-1])}
    return space_with_point(rng, parameters)[0], so_far
