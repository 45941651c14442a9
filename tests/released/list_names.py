"""list_names.py: prints nninf's public names as JSON, each owner with what it holds or takes."""

import dataclasses
import inspect
import json
import re
import subprocess
from pathlib import Path

import nninf
import nninf.optuna

ROOT = Path(__file__).parents[2]


def arguments(function):
    """One that may be passed by position must keep it."""
    return [
        f"{position}:{argument.name}" if argument.kind == argument.POSITIONAL_OR_KEYWORD else argument.name
        for position, argument in enumerate(inspect.signature(function).parameters.values())
    ]


def python_names():
    yield "Python", nninf.__all__
    exported = {name: getattr(nninf, name) for name in nninf.__all__} | {
        "optuna.Sampler": nninf.optuna.Sampler
    }
    for name, thing in exported.items():
        if inspect.isfunction(thing):
            yield f"Python {name}", arguments(thing)
            continue
        members = {key: value for key, value in vars(thing).items() if not key.startswith("_")}
        fields = (
            [field.name for field in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
        )
        yield f"Python {name}", sorted({*members, *fields})
        for key in [*members, *(["__init__"] if name in ("Optimizer", "Network", "optuna.Sampler") else [])]:
            if inspect.isroutine(method := getattr(thing, key)):
                yield f"Python {name}.{key}", arguments(method)


def public_names():
    names = dict(python_names())
    names["C++"] = re.findall(r"using nninf::(\w+);", (ROOT / "modules/nninf.cppm").read_text("utf-8"))
    for command in ("init", "report", "run", "suggest"):
        usage = subprocess.check_output(["nninf", command, "--help"], encoding="utf-8")
        names[f"nninf {command}"] = ",".join(re.findall(r"^  (-\S+)", usage, re.MULTILINE)).split(",")
    return {owner: held for owner, held in names.items() if held}


if __name__ == "__main__":
    print(
        "{\n"
        + ",\n".join(f"{json.dumps(owner)}: {json.dumps(held)}" for owner, held in public_names().items())
        + "\n}"
    )
