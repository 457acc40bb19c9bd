"""Loops for linear VARs."""
