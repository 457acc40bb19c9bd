"""Loops for Tobit, CLAD and the Tobit-VAR."""
