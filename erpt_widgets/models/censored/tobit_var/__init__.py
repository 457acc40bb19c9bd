"""A VAR with one censored variable."""
