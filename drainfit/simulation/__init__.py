"""Simulated plots with known soils, for the example, the tests and the benchmarks."""
