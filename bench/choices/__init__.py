"""Searches that learn from choices between two, with simulated choosers."""
