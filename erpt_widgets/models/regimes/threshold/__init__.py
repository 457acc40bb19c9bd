"""The threshold VAR."""
