"""LandXML readers."""
