"""Simulating the defence of a currency band."""
