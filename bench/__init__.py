"""nninf and its peers on the same problems and seeds; docs/benchmarks has the protocol."""

import os
import sys
import warnings
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# One thread for every method. The numerical libraries read these when they load.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MKL_NUM_THREADS="1")

# Measure this checkout, not an installed copy.
sys.path.insert(0, str(ROOT / "python"))
os.environ.setdefault("NNINF_LIBRARY", str(ROOT / "build/native/lib/libnninf.so"))

# Published blends are rounded, and few sum to exactly 100.
warnings.filterwarnings("ignore", message=".*constraint 1 sums to")
