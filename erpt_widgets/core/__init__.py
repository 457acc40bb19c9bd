"""What everything stands on: checks of options, safe files, the runner and its checkpoints."""
