"""Exported pages, and the script that draws charts in them."""
