"""The benchmarks with several outcomes: trade-offs between objectives, and measured constraints."""
