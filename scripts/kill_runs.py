"""Kills `nninf run` at random moments, and checks that its study loses nothing.

After each kill, every row that the run had printed must be in the study. Each study, once resumed to its
end, must equal a run that was never interrupted.
"""

import argparse
import json
import random
import signal
import subprocess
import tempfile
import time
from pathlib import Path

BUDGET = 25
SPACE = {"parameters": [{"name": name, "type": "real", "low": -1, "high": 1} for name in "ab"]}
PROGRAM = ["awk", "BEGIN { print (({a}) - 0.3) ^ 2 + sin(5 * ({b})) }"]


def rows_of(command: list[str], kill_after: float | None = None) -> tuple[list[str], bool]:
    """The whole lines that the run printed, and whether it was killed before its end."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        if kill_after is not None:
            time.sleep(kill_after)
            process.kill()
        printed, errors = process.communicate()
    if process.returncode not in (0, -signal.SIGKILL):
        raise SystemExit(f"the run failed: {errors}")
    return printed.split("\n")[:-1], process.returncode != 0


def torment(binary: str, folder: Path, seed: int, most_kills: int) -> int:
    """Takes one study to its end, and returns how often it was killed on the way."""
    space, study, table = folder / "space.json", folder / f"{seed}.jsonl", folder / "stored.csv"
    space.write_text(json.dumps(SPACE))
    run = [binary, "run", str(space), "--budget", str(BUDGET), "--seed", str(seed)]
    started = time.monotonic()
    expected, _ = rows_of([*run, "--", *PROGRAM])
    duration = time.monotonic() - started
    draw = random.Random(seed)
    for kills in range(most_kills + 1):
        delay = draw.uniform(0, duration / 3) * (1 + kills / 10) if kills < most_kills else None
        printed, killed = rows_of([*run, "--study", str(study), "--", *PROGRAM], delay)
        if len(printed) > 1:
            report = [binary, "report", "--study", str(study), "--csv", str(table)]
            subprocess.run(report, check=True, capture_output=True)
            if table.read_text().splitlines()[: len(printed)] != printed:
                raise SystemExit(f"seed {seed}: a printed result is missing from the study")
        if not killed:
            break
    if printed != expected:
        raise SystemExit(f"seed {seed}: the resumed run differs from an uninterrupted one")
    return kills


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", nargs="?", default="build/native/bin/nninf")
    parser.add_argument("--kills", type=int, default=200)
    arguments = parser.parse_args()
    kills = studies = 0
    with tempfile.TemporaryDirectory() as folder:
        while kills < arguments.kills:
            kills += torment(arguments.binary, Path(folder), studies, arguments.kills - kills)
            studies += 1
    print(f"{kills} kills in {studies} studies: no result lost, and every study ended as if never killed")


if __name__ == "__main__":
    main()
