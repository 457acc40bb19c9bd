"""Data sets from pinned copies and from their publishers, and the cache that keeps them."""
