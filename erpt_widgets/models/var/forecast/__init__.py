"""Forecasts from a VAR, free or conditional on paths."""
