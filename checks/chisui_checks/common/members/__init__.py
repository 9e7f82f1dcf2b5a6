"""Reinforced concrete members of rectangular section."""
