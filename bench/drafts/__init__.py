"""Results tables as people keep them, generated with the truth about which columns were set."""

from .designs import DESIGNS
from .tables import DressedTable, dressed_table

__all__ = ["DESIGNS", "DressedTable", "dressed_table"]
