"""Concrete walls."""
