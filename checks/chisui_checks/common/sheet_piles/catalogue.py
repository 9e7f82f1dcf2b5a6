"""Steel sheet piles for a metre of wall, and the allowable stresses of steels."""

from typing import Literal

Shape = Literal["II", "III", "IV", "VL", "VIL", "IIw", "IIIw", "IVw", "10H", "25H", "45H", "50H"]
SECTIONS = {
    "II": (8740, 874), "III": (16800, 1340), "IV": (38600, 2270), "VL": (63000, 3150), "VIL": (86000, 3820),
    "IIw": (13000, 1000), "IIIw": (32400, 1800), "IVw": (56700, 2700),
    "10H": (10500, 902), "25H": (24400, 1610), "45H": (45000, 2450), "50H": (51100, 2760),
}  # fmt: skip
"""I in cm⁴ and Z in cm³."""
AREAS = {
    "II": 153.0, "III": 191.0, "IV": 242.5, "VL": 267.6, "VIL": 306.0, "IIw": 131.2, "IIIw": 173.2, "IVw": 225.5,
    "10H": 122.2, "25H": 160.4, "45H": 207.8, "50H": 236.3,
}  # fmt: skip
"""cm²."""
STEEL_DENSITY = 7.85
"""t/m³."""
UNCONFIRMED = ("VIL", "45H", "50H", "SYW295", "SYW390")
U_EFFICIENCY = (0.45, 0.6)
"""Of the joints of U piles, on I and on Z. Hat piles lose nothing."""
STEEL_MODULUS = 2e8

PileGrade = Literal["SY295", "SY390", "SYW295", "SYW390"]
PILE_STRESS = {"SY295": 180e3, "SY390": 235e3, "SYW295": 180e3, "SYW390": 235e3}
TieGrade = Literal["SS400", "SS490", "HT490", "HT590", "HT690"]
TIE_STRESS = {
    "SS400": (94e3, 86e3),
    "SS490": (110e3, 102e3),
    "HT490": (125e3,) * 2,
    "HT590": (155e3,) * 2,
    "HT690": (176e3,) * 2,
}
"""Under 40 mm, and from 40 mm."""
WalingGrade = Literal["SS400", "SM490"]
WALING_STRESS = {"SS400": 140e3, "SM490": 185e3}


def tie_stress(grade: str, diameter: float) -> float:
    thin, thick = TIE_STRESS[grade]
    return thick if diameter >= 0.04 - 1e-9 else thin
