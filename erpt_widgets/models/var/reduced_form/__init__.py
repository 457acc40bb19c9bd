"""Estimating a VAR, drawing from its distribution, and checking it."""
