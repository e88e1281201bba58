"""Marks finite-difference homework. The command line is the public interface; every module is private."""

__version__ = "0.1.0"
