"""Flexible sluiceways."""
