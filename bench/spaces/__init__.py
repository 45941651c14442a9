"""Benchmarks of fixed values, conditional parameters and widened spaces."""
