"""Loops for threshold and Markov-switching VARs."""
