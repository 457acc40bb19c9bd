"""A study on paper: the brief, its annex, the workbook, and what changed since the last."""
