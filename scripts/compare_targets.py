"""compare_targets.py NATIVE WASM: compares the two outputs of tests/parity/main.cpp."""

import math
import sys
from pathlib import Path

# The largest difference allowed in each kind of line. The values are of the order of 1.
TOLERANCES = {
    "sample": 0.0,  # drawn from a seed
    "prediction": 1e-9,  # of a network with given weights
    "estimate": 1e-6,  # a mean or σ of a method's model, fitted to given results
    "proposal": 1e-3,  # a flat minimum of the criterion is located only roughly
}


def read_values(path: str) -> list[tuple[str, str, float]]:
    """The kind, name and value of each line. A run that stopped early is an error."""
    lines = Path(path).read_text("utf-8").splitlines()
    if lines[-1:] != ["end"]:
        sys.exit(f"{path}: the program did not run to its end")
    return [(kind, name, float(value)) for kind, name, value in map(str.split, lines[:-1])]


def main(native_path: str, wasm_path: str) -> None:
    native, wasm = read_values(native_path), read_values(wasm_path)
    if [line[:2] for line in native] != [line[:2] for line in wasm]:
        sys.exit("The two targets printed different names")
    differences: dict[str, list[float]] = {kind: [] for kind in TOLERANCES}
    for (kind, name, ours), (_, _, theirs) in zip(native, wasm, strict=True):
        if not math.isclose(ours, theirs, rel_tol=0, abs_tol=TOLERANCES[kind]):
            sys.exit(f"{kind} {name}: {ours!r} natively, but {theirs!r} in WebAssembly")
        differences[kind].append(abs(ours - theirs))
    for kind, values in differences.items():
        if not values:
            sys.exit(f"No {kind} was compared")
        print(f"Native and WebAssembly: {len(values)} {kind}s differ by at most {max(values):.2g}")


if __name__ == "__main__":
    main(*sys.argv[1:])
