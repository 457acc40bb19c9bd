"""Several shocks, identified by zeros and signs."""
