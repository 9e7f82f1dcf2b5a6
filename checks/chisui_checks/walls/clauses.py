"""Every result of a self-standing wall, in the order of the report."""

from chisui_checks.result import Check
from chisui_checks.slips.check import SAFETY
from chisui_checks.standards import WALL_REFERENCE as BOOK
from chisui_geometry.message import msg

WIDTH = Check("wall.width", msg("Width of the wall"), BOOK, "§3.6.1", "m", digits=2)
SLIDING = Check("wall.sliding", msg("Safety factor against sliding"), BOOK, "§3.3.1, §4.3", digits=2)
BEARING = Check("wall.bearing", msg("Safety factor of bearing"), BOOK, "§3.3.2", digits=2)
ECCENTRICITY = Check("wall.eccentricity", msg("Eccentricity of the resultant"), BOOK, "§4.3", "m", digits=3)
PRESSURE = Check("wall.base_pressure", msg("Base pressure"), BOOK, "§4.3", "kPa")
SLIP = SAFETY
CREEP = Check("seepage.creep_ratio", msg("Piping: Lane's weighted creep ratio"), BOOK, "§3.4, §4.4", digits=2)
CUTOFF = Check("seepage.cutoff_depth", msg("Total depth of the cutoffs"), BOOK, "§4.4", "m", digits=2)
FREE_EARTH = Check("wall.free_earth", msg("Safety factor of free-earth support"), BOOK, "§3.5.1", digits=2)
SHEAR = Check("wall.shear", msg("Safety factor against shear deformation"), BOOK, "§3.5.2", digits=2, in_full=True)
EMBEDMENT = Check("wall.embedment", msg("Embedment of the piles"), BOOK, "§3.3–3.5", "m", digits=2)
PILE_STRESS = Check("pile.stress", msg("Stress in the piles"), BOOK, "§3.5.3, §4.5.2", "kPa", "N/mm²")
TIE = Check("tie.stress", msg("Stress in the ties"), BOOK, "§3.5.4", "kPa", "N/mm²")
WALING = Check("waling.stress", msg("Stress in the walings"), BOOK, "§3.5.5", "kPa", "N/mm²")
PUSH = Check("pile.push", msg("Push on a pile"), BOOK, "§4.5.2", "kN")
PULL = Check("pile.pull", msg("Pull on a pile"), BOOK, "§4.5.2", "kN")
SHIFT = Check("pile.shift", msg("Horizontal movement of the pile heads"), BOOK, "§4.5.2", "m", "mm")
COMPRESSION = Check("member.compression", msg("Concrete stress"), BOOK, "§4.5.1", "kPa", "N/mm²", 2, True)
STEEL = Check("member.steel", msg("Steel stress"), BOOK, "§4.5.1", "kPa", "N/mm²", 1, True)
MEMBER_SHEAR = Check("member.shear", msg("Mean shear stress"), BOOK, "§4.5.1", "kPa", "N/mm²", 3, True)
MEMBERS = (COMPRESSION, STEEL, MEMBER_SHEAR)
SLAB_UPLIFT = Check("crest.uplift", msg("Safety factor of the crest slab against uplift"), BOOK, "§3.5.6", digits=2)
SLAB_STRESS = Check("crest.stress", msg("Bending stress of the crest slab"), BOOK, "§3.5.6", "kPa", "N/mm²", 2)
SLAB_JOINTS = Check("crest.joint_spacing", msg("Spacing of the crest slab's joints"), BOOK, "§3.6.3", "m")
APRON_LENGTH = Check("apron.length", msg("Length of the apron"), BOOK, "§5.1", "m", digits=2)
APRON_THICKNESS = Check("apron.thickness", msg("Thickness of the apron"), BOOK, "§5.2", "m", digits=2)

ALL = tuple(dict.fromkeys(value for name, value in globals().items() if isinstance(value, Check) and name != "SAFETY"))
