import os
import re
import shutil
import subprocess
from pathlib import Path


def blocks(nninf, page, language):
    found = re.findall(f"```{language}\n(.*?)```", (nninf.root / "docs" / page).read_text("utf-8"), re.DOTALL)
    assert found
    return found


def run_commands(nninf, *pages):
    shutil.copytree(nninf.root / "examples", ".", dirs_exist_ok=True)
    environment = {**os.environ, "PATH": f"{nninf.binary.parent}{os.pathsep}{os.environ['PATH']}"}
    for page in pages:
        for commands in blocks(nninf, page, "sh"):
            subprocess.run(["sh", "-ec", commands], cwd="bread", env=environment, check=True)


def test_the_commands_in_the_manual_run(nninf):
    run_commands(nninf, "cli.md", "report.md")


def test_the_tutorial_goes_from_its_sheet_to_a_recipe(nninf):
    run_commands(nninf, "tutorial.md")
    assert Path("bread/factors.csv").read_text("utf-8") == blocks(nninf, "tutorial.md", "csv")[0]
    table = Path("bread/campaign.csv").read_text("utf-8")
    volumes = [int(line.rpartition(",")[2]) for line in table.splitlines()[1:]]
    assert len(volumes) == 12 + 4 * 8
    assert max(volumes[12:]) > max(1600, *volumes[:12])
    recipe = (
        Path("bread/report.html").read_text("utf-8").split("Recommended settings")[1].split("</table>")[0]
    )
    assert "<td>flour</td><td>wheat</td>" in recipe


def test_the_sample_files_load(nninf):
    Path("space.json").write_text(blocks(nninf, "formats.md", "json")[0])
    done = nninf("suggest", "space.json", "-", stdin=blocks(nninf, "tables.md", "csv")[0])
    assert len(done.rows) == 1
    assert done.stderr == "Maximising yield\n"
