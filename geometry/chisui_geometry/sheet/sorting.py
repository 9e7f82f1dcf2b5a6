"""Sort the ink of a sheet into annotation and geometry. Each step leaves less for the next to mistake."""

from chisui_geometry.sheet import furniture, notes
from chisui_geometry.sheet.dimensions import find_dimensions
from chisui_geometry.sheet.ink import Ink


def sort_furniture(ink: Ink) -> None:
    """What belongs to the sheet, and to none of its views."""
    if len(ink.lines):
        furniture.find_tables(ink)
        furniture.find_frames(ink)


def sort_annotation(ink: Ink) -> None:
    if not len(ink.lines):
        return
    notes.join_texts(ink)
    furniture.find_boreholes(ink)
    furniture.find_hatching(ink)
    furniture.find_centre_lines(ink)
    notes.find_level_scales(ink)
    notes.find_levels(ink)
    find_dimensions(ink)
    notes.find_leaders(ink)
    notes.find_levels_on_leaders(ink)
