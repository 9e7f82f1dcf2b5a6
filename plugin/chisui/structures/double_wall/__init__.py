"""Double sheet-pile walls."""
