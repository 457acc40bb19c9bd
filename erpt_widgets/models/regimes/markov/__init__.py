"""The Markov-switching VAR."""
