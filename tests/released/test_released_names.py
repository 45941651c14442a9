"""Each public name of a release, and each argument and flag, is still there."""

import json
from pathlib import Path

import pytest
from list_names import public_names


@pytest.mark.parametrize("release", ["0.2.0", "0.3.0"])
def test_no_public_name_has_gone(release):
    released = json.loads((Path(__file__).parent / release / "names.json").read_text("utf-8"))
    today = public_names()
    assert "--append" in released["nninf suggest"]
    assert [
        (owner, name) for owner, held in released.items() for name in held if name not in today.get(owner, [])
    ] == []
