"""Sabo dams."""
