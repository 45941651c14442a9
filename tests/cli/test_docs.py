import os
import re
import shutil
import subprocess
from pathlib import Path


def blocks(nninf, page, language):
    found = re.findall(f"```{language}\n(.*?)```", (nninf.root / "docs" / page).read_text("utf-8"), re.DOTALL)
    assert found
    return found


def test_the_commands_in_the_manual_run(nninf):
    shutil.copytree(nninf.root / "examples", ".", dirs_exist_ok=True)
    environment = {**os.environ, "PATH": f"{nninf.binary.parent}{os.pathsep}{os.environ['PATH']}"}
    for commands in blocks(nninf, "cli.md", "sh") + blocks(nninf, "report.md", "sh"):
        subprocess.run(["sh", "-ec", commands], cwd="bread", env=environment, check=True)


def test_the_sample_files_load(nninf):
    Path("space.json").write_text(blocks(nninf, "formats.md", "json")[0])
    done = nninf("suggest", "space.json", "-", stdin=blocks(nninf, "tables.md", "csv")[0])
    assert len(done.rows) == 1
    assert done.stderr == "Maximising yield\n"
