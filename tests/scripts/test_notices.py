"""The gathering of licence notices. `make test-packages` checks what each package ships."""

import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
SCRIPT = ROOT / "scripts/gather_notices.py"

FMT_COPYRIGHT = """\
Files: *
Copyright: 2012 Main Author
License: Expat or Long

Files: include/fmt/part.h
Copyright: 2013 Part Author
License: Expat

Files: test/*
Copyright: 2014 Test Author
License: Strict
 Terms for the tests.

License: Expat
 Short terms.

License: Long
 See /usr/share/common-licenses/Long-2.0.
"""


def gather(folder: Path, binary: str) -> subprocess.CompletedProcess[str]:
    """Runs the script with `folder` as both /usr/share and the folder of given notices."""
    command = [sys.executable, SCRIPT, binary, folder / "notices", "--share", folder]
    environment = {**os.environ, "NNINF_NOTICES_DIR": str(folder)}
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=False)


def test_every_library_that_the_build_uses_needs_a_notice(tmp_path: Path) -> None:
    dependencies = (ROOT / "cmake/Dependencies.cmake").read_text(encoding="utf-8")
    used = {name.lower() for name in re.findall(r"nninf_use_headers\(([A-Z]\w+)", dependencies)}
    refusals = [gather(tmp_path, binary) for binary in ("command", "wasm")]
    wanted = {name for refusal in refusals for name in re.findall(r"(\w+)\.txt", refusal.stderr)}
    assert wanted == used - {"catch2"} | {"emscripten", "lapack", "openblas"}
    assert [refusal.returncode for refusal in refusals] == [1, 1]
    assert not (tmp_path / "notices").exists()


def test_a_notice_has_the_holders_and_whole_terms_of_what_is_shipped(tmp_path: Path) -> None:
    for name in set(re.findall(r"(\w+)\.txt", gather(tmp_path, "library").stderr)) - {"fmt"}:
        (tmp_path / f"{name}.txt").write_text(f"Given for {name}.")
    (tmp_path / "doc/libfmt-dev").mkdir(parents=True)
    (tmp_path / "doc/libfmt-dev/copyright").write_text(FMT_COPYRIGHT)
    assert "common-licenses/Long-2.0" in gather(tmp_path, "library").stderr

    (tmp_path / "common-licenses").mkdir()
    (tmp_path / "common-licenses/Long-2.0").write_text("Long terms.")
    assert gather(tmp_path, "library").returncode == 0
    notices = (tmp_path / "notices").read_text()
    for words in ("Main Author", "Part Author", "Short terms.", "Long terms.", "Given for openblas."):
        assert words in notices
    assert "Test Author" not in notices
