"""The estimators. In each folder, `model.py` is the place to start."""
