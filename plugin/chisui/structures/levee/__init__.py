"""Levees on soft or loose ground."""
