"""VARs whose coefficients change with a regime."""
