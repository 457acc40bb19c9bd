"""An explorer frozen for reports, and for the notebook that holds it."""
