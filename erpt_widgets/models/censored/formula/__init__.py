"""Formulas and linear hypotheses, read by formulaic under the conventions of statsmodels."""
