"""Simulated classes, and measurements of how well they are graded. The tests use the same simulators."""
