"""What the headline means for inflation: so far, still to come, forecast and back-tested."""
