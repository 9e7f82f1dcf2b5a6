"""What the documents show of a staged FEM analysis of the ground, for any structure."""
