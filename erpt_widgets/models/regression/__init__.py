"""Pass-through from single equations."""
