"""The vector autoregression."""
