"""Ground movement by soil–water coupled FEM (chapter 4 of the manual for sluiceways on peat)."""
