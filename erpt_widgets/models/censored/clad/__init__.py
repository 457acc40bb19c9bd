"""Censored least absolute deviations."""
