"""join_units.py OUTPUT UNIT...: writes one C++ unit with the code of several.

Most of the time of a compiler or a linter goes to the headers, which a joined unit reads once. The units must
belong to one module, or all to none, and no two may define the same private name.
"""

import json
import re
import sys
from collections.abc import Sequence
from pathlib import Path

HEAD_LINE = re.compile(r"^(?:#include .*|module(?: .*)?;|import .*;)$", re.MULTILINE)
HEAD_ORDER = ["module;", "#include <", '#include "', "module ", "import "]


def join(units: Sequence[Path]) -> str:
    """Each head line once, then each unit's code under its own name and line numbers."""
    sources = {unit: unit.read_text("utf-8") for unit in units}
    lines = dict.fromkeys(
        _resolved(line, unit) for unit, source in sources.items() for line in HEAD_LINE.findall(source)
    )
    head = [line for start in HEAD_ORDER for line in lines if line.startswith(start)]
    code = [f"#line 1 {_quoted(unit)}\n{HEAD_LINE.sub('', source)}" for unit, source in sources.items()]
    return "\n".join(head + code)


def _resolved(line: str, unit: Path) -> str:
    """A header beside its unit would not be found from the joined one."""
    beside = unit.parent / line.removeprefix('#include "').removesuffix('"')
    return f"#include {_quoted(beside)}" if line.startswith('#include "') and beside.is_file() else line


def _quoted(path: Path) -> str:
    return json.dumps(str(path), ensure_ascii=False)


if __name__ == "__main__":
    output, *names = map(Path, sys.argv[1:])
    output.write_text(join(names), "utf-8")
