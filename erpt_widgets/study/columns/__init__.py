"""What each column is, from its name, its units and its values."""
