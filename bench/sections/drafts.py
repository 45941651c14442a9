"""How often a drafted space has just the settings that were set, and what drafting and refusing cost."""

import os
import random
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from ..document import figure, markdown_table
from ..drafts import DESIGNS, dressed_table
from ..drafts.verdicts import verdict_on
from ..plan import Plan

FIRST_SEED = 10_000  # the drafting was tuned on seeds below 1,000


def drafts(plan: Plan, images: Path) -> str:
    tables = [dressed_table(FIRST_SEED + k) for k in range(50 if plan.quick else 5000)]
    verdicts = [(table.design, verdict_on(table)) for table in tables]
    lines = []
    for design in (*DESIGNS, "all"):
        some = [verdict for own, verdict in verdicts if design in (own, "all")]
        counts = [
            sum(not each.wrong for each in some),
            sum(each.is_silently_wrong for each in some),
            sum(not each.wrong <= each.doubted for each in some),
            sum(bool(each.doubted) and not each.wrong for each in some),
        ]
        lines.append([design, *(f"{count / len(some):.1%}" for count in counts)])
    header = ["design", "right", "wrong, in silence", "some wrong column in silence", "right, with a warning"]
    return markdown_table(header, lines)


def draft_speed(plan: Plan, images: Path) -> str:
    scale, rng = (0.05 if plan.quick else 1), random.Random(plan.seeds[0])

    def wide(columns: int) -> str:
        rows = [[f"{rng.random():.3f}" for _ in range(columns + 1)] for _ in range(40)]
        return "\n".join(map(",".join, [[*(f"x{k}" for k in range(columns)), "y"], *rows]))

    def listing(value: str) -> str:
        return '{"parameters":[' + f"{value}," * int(scale * 60e6 / (len(value) + 1)) + value + "]}"

    draft = ["init", "input", "--maximize", "y"]
    lines = [[f"{n:,} columns", *_cost(draft, wide(n), 0)] for n in (int(1500 * scale), int(6000 * scale))]
    lines.append(["a row of commas, refused", *_cost(draft, "," * int(scale * (200 << 20)), 1)])
    for value in "0", "{}":
        lines.append([f"a space file of `{value}`, refused", *_cost(["suggest", "input"], listing(value), 1)])
    return markdown_table(["input", "seconds of CPU", "peak MB"], lines)


def _cost(words: list[str], text: str, status: int) -> list[str]:
    command = Path(os.environ["NNINF_LIBRARY"]).parents[1] / "bin/nninf"
    with TemporaryDirectory() as folder:
        Path(folder, "input").write_text(text)
        # Under GNU time, since a child of this process would start with this one's peak.
        timed = ["/usr/bin/time", "--quiet", "-f", "%U %S %M", "-o", "usage", str(command), *words]
        if subprocess.run(timed, cwd=folder, capture_output=True, check=False).returncode != status:
            raise RuntimeError(f"nninf {' '.join(words)} did not end with status {status}")
        user, system, kilobytes = map(float, Path(folder, "usage").read_text().split())
    return [figure(user + system), figure(kilobytes / 1000)]
