"""The kinds of control."""
