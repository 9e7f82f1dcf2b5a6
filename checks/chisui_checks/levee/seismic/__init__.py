"""Levees in earthquakes: liquefaction, settlement, and sheet piles against both."""
