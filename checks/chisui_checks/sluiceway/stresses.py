"""Section forces of each span, and its stresses and crack width under bending with tension (§6.5.4).

The manual asks for these checks and leaves the method to others. The stresses are those of a cracked elastic
section, and the crack width is by the formula of the JSCE コンクリート標準示方書.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import shapely

from chisui_checks.inputs import each
from chisui_checks.mechanics.beam import Bent
from chisui_checks.mechanics.concrete import Cracked, bars_on_faces, crack, strips
from chisui_checks.mechanics.springs import NotConverged
from chisui_checks.result import Place, Result, Unchecked
from chisui_checks.sluiceway import clauses
from chisui_checks.sluiceway.site import Site
from chisui_checks.working import Legend, Term, Working, largest
from chisui_geometry.message import InputError, Message, msg
from chisui_geometry.section import Assumption

var = Legend({
    "Es": ("kPa", msg("Young's modulus of the bars")),
    "H": ("m", msg("Outer height of the barrel")),
    "P": ("kN", msg("Prestress")),
    "c": ("m", msg("Cover")),
    "cs": ("m", msg("Spacing of the bars")),
    "f′ck": ("N/mm²", msg("Design strength of the concrete")),
    "n": ("", msg("Modular ratio")),
    "ε′csd": ("", msg("Strain of shrinkage and creep")),
    "φ": ("m", msg("Diameter of the bars")),
})  # fmt: skip

_KEY = "sluiceway.concrete."
STEEL_MODULUS = 2e8


def report_forces(place: Place, bent: Bent) -> Iterator[Result]:
    for check, symbol, values in (
        (clauses.MOMENT, "|M|", np.abs(bent.moment)),
        (clauses.SHEAR, "|S|", bent.shear),
        (clauses.TENSION, "N", np.maximum(bent.tension, 0)),
    ):
        w = Working()
        w.let(
            symbol,
            values.max(),
            check.unit,
            msg("{what} at x = {x:.2f} m", what=check.title, x=bent.x[values.argmax()]),
        )
        yield place.info(check, w)


class Reinforced:
    """One span's cross-section with its bars."""

    def __init__(self, site: Site, index: int) -> None:
        self.inputs = inputs = site.inputs.concrete
        self.span, names = site.barrel.spans[index], site.barrel.span_names
        diameter, spacing = (each(getattr(inputs, k), names, _KEY + k)[index] for k in ("bar_diameter", "bar_spacing"))
        if inputs.strength is None or inputs.cover is None or diameter is None or spacing is None:
            keys = ("strength", "bar_diameter", "bar_spacing", "cover")
            raise Unchecked(*(_KEY + key for key in keys if getattr(inputs, key) is None))
        self.strength, self.cover, self.diameter, self.spacing = inputs.strength, inputs.cover, diameter, spacing
        self.inset = inset = inputs.cover + diameter / 2
        profile = self.span.profile
        core = profile.buffer(-inset, join_style="mitre")
        if core.geom_type != "Polygon" or len(core.interiors) != len(profile.interiors) or spacing <= diameter:
            problem = msg(
                "Bars with this cover and spacing do not fit in {span}. The values are in metres.", span=self.span.name
            )
            raise InputError(problem, "sluiceway.concrete")
        self.bar_area = np.pi / 4 * nominal_diameter(diameter) ** 2
        self.concrete, self.steel = strips(profile), bars_on_faces(profile, inset, self.bar_area / spacing)
        left, _, right, _ = profile.bounds
        self.webs = profile.intersection(
            shapely.LineString([(left, self.span.centroid), (right, self.span.centroid)])
        ).length
        self.shear_area = self.webs * (self.span.height - inset)
        self.ratio = self._setting("modular_ratio", 15, msg("The modular ratio is 15."))
        self.shrinkage = self._setting("shrinkage", 150e-6, msg("Shrinkage and creep add a strain of 150e-6."))
        self.limits = {
            clauses.COMPRESSION: self._setting(
                "allowable_compression", self.strength / 3, msg("Concrete may take f′ck/3.")
            ),
            clauses.STEEL: self._setting("allowable_steel", 160e3, msg("Bars may take 160 N/mm².")),
            clauses.CRACK: self._setting("allowable_crack", 2e-4, msg("Cracks may be 0.2 mm wide.")),
            clauses.SHEAR_STRESS: self._setting(
                "allowable_shear", 360, msg("The mean shear stress may be 0.36 N/mm².")
            ),
        }

    def _setting(self, key: str, usual: float, text: Message) -> tuple[float, list[Assumption]]:
        value = getattr(self.inputs, key)
        return (usual, [Assumption(text, _KEY + key)]) if value is None else (value, [])

    def check(self, place: Place, bent: Bent) -> Iterator[Result]:
        ratio, assumed = self.ratio
        tension, span = bent.tension - self.inputs.prestress, self.span
        try:
            section = crack(self.concrete, self.steel, ratio, tension, bent.moment)
        except NotConverged:
            reason = Unchecked(why=msg("The cracked section did not converge."))
            yield from (place.unchecked(check, reason) for check in clauses.STRESSES)
            return
        cracked, bars, prestress = place.assuming(assumed), self.steel[1].sum(), self.inputs.prestress

        w = Working()
        stress = extreme(w, bent, section, np.array([span.centroid - span.height, span.centroid]), -1, bars, prestress)
        w.let("σc", largest(0 - stress, 0), "kPa")
        limit, assumed = self.limits[clauses.COMPRESSION]
        yield cracked.assuming(assumed).at_most(clauses.COMPRESSION, w, limit)

        w = Working()
        stress = extreme(w, bent, section, self.steel[0][[0, -1]], 1, bars, prestress)
        steel = w.let("σs", largest(var("n", ratio) * stress, 0), "kPa")
        limit, assumed = self.limits[clauses.STEEL]
        yield cracked.assuming(assumed).at_most(clauses.STEEL, w, limit)
        yield self._check_crack(cracked, steel.value)
        yield self._check_shear(place, bent)

    def _check_crack(self, place: Place, steel: float) -> Result:
        """k1 = 1 for deformed bars, and k3 = 1 for one layer at a face."""
        (shrinkage, assumed), (limit, limited) = self.shrinkage, self.limits[clauses.CRACK]
        w = Working()
        stress = w.let("σs", steel, "kPa", msg("Steel stress"))
        if steel > 0:
            k2 = w.let(
                "k2",
                15 / (var("f′ck", self.strength / 1e3) + 20) + 0.7,
                "",
                msg("Concrete quality, with f′ck in N/mm²"),
            )
            spacing = 4 * var("c", self.cover) + 0.7 * (var("cs", self.spacing) - var("φ", self.diameter))
            w.let("w", 1.1 * k2 * spacing * (stress / var("Es", STEEL_MODULUS) + var("ε′csd", shrinkage)), "m")
        else:
            w.let("w", 0.0, "m", msg("No bar is in tension"))
        return place.assuming(assumed + limited).at_most(clauses.CRACK, w, limit)

    @cached_property
    def _crack_line(self) -> tuple[float, float]:
        """The width grows linearly with the stress of the bars. This is its start, and its slope."""
        low, high = (self._check_crack(Place(), stress).value or 0.0 for stress in (1e5, 2e5))
        return 2 * low - high, (high - low) / 1e5

    def crack_widths(self, steel: np.ndarray) -> np.ndarray:
        start, slope = self._crack_line
        return np.where(steel > 0, start + slope * steel, 0.0)

    def _check_shear(self, place: Place, bent: Bent) -> Result:
        w = Working()
        force = w.let(
            "S",
            bent.shear.max(),
            "kN",
            msg("{what} at x = {x:.2f} m", what=clauses.SHEAR.title, x=bent.x[bent.shear.argmax()]),
        )
        webs = w.let("bw", self.webs, "m", msg("Thickness of all walls"))
        depth = var("H", self.span.height) - var("c", self.cover) - var("φ", self.diameter) / 2
        w.let("τ", force / (webs * w.let("d", depth, "m", msg("Effective depth"))), "kPa")
        limit, assumed = self.limits[clauses.SHEAR_STRESS]
        return place.assuming(assumed).at_most(clauses.SHEAR_STRESS, w, limit)


def extreme(
    w: Working, bent: Bent, section: Cracked, depths: np.ndarray, sign: int, bars: float, prestress: float = 0.0
) -> Term:
    """The stress, in concrete units, at the place and the depth where `sign` times it is largest."""
    stresses = sign * section.stress(bent.tension - prestress, bent.moment, depths)
    i, j = np.unravel_index(stresses.argmax(), stresses.shape)
    moment = w.let("M", bent.moment[i], "kN·m", msg("{what} at x = {x:.2f} m", what=clauses.MOMENT.title, x=bent.x[i]))
    force = w.let("N", bent.tension[i], "kN", msg("Axial tension"))
    if prestress:
        force = w.let("N′", force - var("P", prestress), "kN", msg("Less the prestress"))
    w.let("As", bars, "m²", msg("All longitudinal bars"))
    area = w.let("Ae", section.area[i], "m²", msg("Cracked section: concrete in compression and n times the bars"))
    centroid = w.let("e", section.centroid[i], "m", msg("Its centroid, below that of the whole section"))
    inertia = w.let("Ie", section.inertia[i], "m⁴", msg("Its second moment of area"))
    depth = w.let("y", depths[j], "m", msg("The fibre, below the centroid of the whole section"))
    stress = force / area + (moment - force * centroid) * (depth - centroid) / inertia
    return w.let("σ", stress, "kPa", msg("Stress at that fibre, tension positive"))


def nominal_diameter(diameter: float) -> float:
    """A bar called D13 is 4/8 inch thick, and so on in eighths. Other sizes are taken as they are given."""
    eighths = round(diameter / 0.003175) * 0.003175
    return eighths if round(eighths, 3) == round(diameter, 6) else diameter
