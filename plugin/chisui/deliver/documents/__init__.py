"""Results to documents, for any structure."""
