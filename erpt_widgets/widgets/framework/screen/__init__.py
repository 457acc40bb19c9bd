"""An explorer on screen."""
