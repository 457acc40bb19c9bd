"""What every model shares: result bases, intervals, least squares, HAC, tests and criteria."""
