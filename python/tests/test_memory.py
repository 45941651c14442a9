import subprocess
import sys

STARVED = """
import resource
from pathlib import Path

import nninf

optimizer = nninf.Optimizer({"parameters": [{"name": "x", "type": "real", "low": 0, "high": 1}]})
for i in range(20):
    optimizer.add({"x": i / 20}, (i / 20 - 0.3) ** 2)
in_use = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (in_use + 2**24, resource.getrlimit(resource.RLIMIT_AS)[1]))
try:
    optimizer.ask()
except nninf.Error as error:
    print(error)
"""


def test_too_little_address_space_says_which_limit_to_raise():
    assert "ulimit -v" in subprocess.check_output([sys.executable, "-c", STARVED], text=True, timeout=120)
