"""A user's intervention: which way its amounts are read, and the models' tables."""
