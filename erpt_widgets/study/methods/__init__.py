"""Pass-through by every method on the same data."""
