"""What every explorer is built on. It knows of no model."""
