"""One shock, identified by the signs of its responses."""
