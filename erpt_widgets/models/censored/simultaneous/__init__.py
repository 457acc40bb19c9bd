"""The simultaneous Tobit of intervention and the exchange rate."""
