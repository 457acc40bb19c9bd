"""Models of a variable that is censored, as intervention is at zero."""
