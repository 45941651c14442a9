"""The experiments of "Deep Black-Box Optimization with Influence Functions"; see docs/paper.md."""
