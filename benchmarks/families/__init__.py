"""Simulated students on every family of methods. Each method is written out here, without the grader's solver."""
