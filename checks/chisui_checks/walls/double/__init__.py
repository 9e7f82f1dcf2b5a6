"""Double sheet-pile walls (chapter 3)."""
