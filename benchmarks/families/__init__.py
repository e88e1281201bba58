"""Simulated students on every family of methods. Each is written out here, without our solver."""
