"""Slip circles as a check, for any structure."""
