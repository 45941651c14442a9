"""The docs' C and C++ is taken from examples/, whose programs CTest compiles and runs."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = [*ROOT.glob("*.md"), ROOT / "docs/cpp.md", ROOT / "docs/c.md"]
LISTING = re.compile(r"^```(?:c|cpp)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def test_each_listing_is_part_of_an_example():
    examples = [path.read_text() for path in (ROOT / "examples").glob("*.c*")]
    listings = [listing for page in PAGES for listing in LISTING.findall(page.read_text())]
    assert listings
    for listing in listings:
        assert any(listing in example for example in examples), listing
