"""The headline regression, and the tests and results that rest on it."""
