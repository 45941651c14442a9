"""What a large batch and `--why` add to the CPU time of `nninf suggest`. Every figure comes from one run."""

from pathlib import Path

from ..document import figure, markdown_table
from ..plan import Plan
from .command import bowl_table, seconds_of

PARAMETERS = 6


def suggest_speed(plan: Plan, images: Path) -> str:
    batch, lines = 10 if plan.quick else 100, []
    for rows in [50] if plan.quick else [50, 500, 5000]:
        with bowl_table(rows, PARAMETERS, False, plan.seeds[0]) as folder:
            small, large, explained = (
                seconds_of(folder, "suggest", "-n", *flags)
                for flags in ([str(batch)], [str(10 * batch)], [str(batch), "--why"])
            )
        lines.append([f"{rows:,} rows", *map(figure, (small, large / small, explained / small))])
    return markdown_table(["table", f"`-n {batch}`, s", f"`-n {10 * batch}` ÷ that", "`--why` ÷ that"], lines)
