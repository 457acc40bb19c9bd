"""Ways from a VAR's residuals to its shocks."""
