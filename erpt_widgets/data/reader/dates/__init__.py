"""From cells to dates: one cell, a line of them, and the calendar that they mean."""
