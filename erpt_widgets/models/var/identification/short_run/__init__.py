"""Short-run restrictions that need not be recursive."""
