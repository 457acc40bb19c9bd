"""The coverage of every band and the size and power of every test, by simulation."""
