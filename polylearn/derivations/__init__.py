"""Derivations that SymPy checks."""
