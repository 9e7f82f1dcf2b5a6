"""Concrete walls (chapter 4)."""
