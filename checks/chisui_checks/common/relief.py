"""Advice that suits the checks of several standards, for a design that cannot pass them."""

from chisui_geometry.message import msg

LONGER_PATH = msg("Lengthen the seepage path: draw another or a deeper cutoff.")
MORE_BARS = msg("Add bars, or thicken the member.")
THICKER = msg("Thicken the member.")
FLATTER_SLOPE = msg("Flatten the slope, add a berm, or improve the ground.")
STRONGER_PILES = msg("Choose a higher grade of steel, or tie the piles.")
LARGER_WALL = msg(
    "Allow a wider wall or longer piles (design.widening, design.longest_pile) and draw the soils deeper, or "
    "improve the ground."
)
