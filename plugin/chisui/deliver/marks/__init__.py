"""Results to marks, for any structure."""
