"""Each public name of 0.2.0, and each argument and flag, is still there."""

import json
from pathlib import Path

from list_names import public_names


def test_no_public_name_has_gone():
    released, today = (
        json.loads((Path(__file__).parent / "0.2.0/names.json").read_text("utf-8")),
        public_names(),
    )
    assert "--append" in released["nninf suggest"]
    assert [
        (owner, name) for owner, held in released.items() for name in held if name not in today.get(owner, [])
    ] == []
