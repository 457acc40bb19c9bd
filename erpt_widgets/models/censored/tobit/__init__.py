"""The Tobit model, with or without lags."""
