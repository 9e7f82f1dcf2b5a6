"""Discharges and depths: the flood, the debris flow, and the spillway that passes them (§2.4, §3.3–3.5.2)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from chisui_checks.mechanics.roots import root
from chisui_checks.result import Check, Place, Result, Unchecked, need
from chisui_checks.sabo import clauses
from chisui_checks.sabo.inputs import Sabo
from chisui_checks.sabo.site import Dam
from chisui_checks.working import Legend, Term, Working, atan, largest, least, log10, number, sin, sqrt, tan
from chisui_geometry.message import InputError, Words, msg
from chisui_geometry.section import Assumption

var = Legend({
    "Ac": ("km²", msg("Area of the catchment")),
    "B": ("m", msg("Bottom width of the flow")),
    "B1": ("m", msg("Bottom width of the spillway")),
    "C": ("", msg("Discharge coefficient")),
    "C*": ("", msg("Concentration of the deposits")),
    "D95": ("m", msg("Largest boulder")),
    "Kn": ("", msg("Roughness")),
    "Kv": ("", msg("Porosity")),
    "P24": ("mm", msg("Design rainfall in 24 hours")),
    "Qp": ("m³/s", msg("Clear-water discharge")),
    "Vm": ("m³", msg("Sediment that one surge can move")),
    "g": ("m/s²", msg("Acceleration of gravity")),
    "h3": ("m", msg("Overflow depth of the flood")),
    "h3′": ("m", msg("Required freeboard")),
    "hd": ("m", msg("Design depth")),
    "m": ("", msg("Slope of the sides, run over rise")),
    "m2": ("", msg("Slope of the sides of the spillway, run over rise")),
    "r": ("", msg("Planned sediment slope over that of the bed")),
    "tanθ": ("", msg("Slope on which it flows")),
    "tanθ0": ("", msg("Present slope of the bed")),
    "ρ": ("kg/m³", msg("Density of the muddy water")),
    "σ": ("kg/m³", msg("Density of the gravel")),
    "φ": ("°", msg("Angle of friction of the bed")),
})  # fmt: skip

G = var("g", 9.8)
_GRAVEL, _MUD, _PACKING, _POROSITY = var("σ", 2600), var("ρ", 1200), var("C*", 0.6), var("Kv", 0.4)
SUBMERGED = (_PACKING * (_GRAVEL - _MUD) * G / 1000).value
_FREEBOARD_RATIOS = ((1 / 10, 0.5), (1 / 30, 0.4), (1 / 50, 0.3), (0.0, 0.25))


_DERIVED = {
    "unit_weight": msg("the unit weight of the debris flow"),
    "peak_discharge": msg("the peak discharge of the debris flow"),
    "depth": msg("the depth and velocity of the debris flow"),
    "roughness": msg("the depth of the debris flow over the spillway"),
}


def national(key: str) -> tuple[Assumption]:
    text = msg(
        "The national method gives {what}. Its formulas have not been compared with their published text.",
        what=_DERIVED[key],
    )
    return (Assumption(text, f"sabo.debris_flow.{key}"),)


@dataclass(frozen=True)
class Found:
    working: Working
    assumptions: tuple[Assumption, ...] = ()

    @property
    def value(self) -> float:
        return self.working.value


def _given(symbol: str, value: float, unit: str) -> Found:
    (w := Working()).let(symbol, value, unit, msg("Given in the job"))
    return Found(w)


def mean_velocity(mean_depth: Term, slope: float, roughness: float) -> Term:
    """Manning's formula."""
    return mean_depth ** (number(2) / 3) * sqrt(sin(atan(var("tanθ", slope)))) / var("Kn", roughness)


def _manning(
    w: Working, peak: float, width: float, side: float, slope: float, roughness: float, symbol: str
) -> tuple[Term, Term]:
    """Depth and velocity of the flow in a trapezoid. Dr is its mean depth."""

    def flow(w: Working, depth: float) -> tuple[Term, Term, Term]:
        h, b, m = (
            w.let(symbol, depth, "m", msg("The depth that carries the peak discharge")),
            var("B", width),
            var("m", side),
        )
        area = w.let("A", (b + m * h) * h, "m²", msg("Area of the flow"))
        mean = w.let("Dr", area / (b + 2 * m * h), "m", msg("Mean depth of the flow"))
        speed = w.let("U", mean_velocity(mean, slope, roughness), "m/s", msg("Velocity of the debris flow"))
        return h, speed, w.let("Qsp", area * speed, "m³/s", msg("Peak discharge of the debris flow"))

    return flow(w, root(lambda depth: flow(Working(), depth)[2].value - peak, 1e-9, 1e6))[:2]


class Hydraulics:
    """Each quantity raises Unchecked where the job lacks what it needs."""

    def __init__(self, dam: Dam, inputs: Sabo) -> None:
        self.dam, self.inputs, self.debris, front = dam, inputs, inputs.debris_flow, dam.front
        if inputs.discharge and inputs.clear_discharge:
            raise InputError(msg("Give discharge or clear_discharge, not both."), "sabo.clear_discharge")
        drawn = (front.right - front.left, front.side_slope, front.height) if front else (None, None, None)
        for key, value in zip(("spillway_width", "spillway_side_slope", "spillway_height"), drawn, strict=True):
            if value is not None and getattr(inputs, key) is not None and abs(getattr(inputs, key) - value) > 0.02:
                raise InputError(
                    msg("The front view gives {value:.2f}. Remove the key, or correct one of them.", value=value),
                    f"sabo.{key}",
                )
        self.width, self.side, self.height = (
            drawn if front else (inputs.spillway_width, inputs.spillway_side_slope, inputs.spillway_height)
        )
        if (self.debris.depth is None) != (self.debris.velocity is None):
            raise InputError(msg("Give both depth and velocity, or neither."), "sabo.debris_flow")

    def _discharge(self, w: Working) -> Term:
        if self.inputs.clear_discharge:
            return w.let("Q", 1.5 * var("Qp", self.inputs.clear_discharge), "m³/s", msg("Sediment-laden discharge"))
        return w.let("Q", need(self.inputs.discharge, "sabo.discharge"), "m³/s", msg("Sediment-laden discharge"))

    def overflow(self) -> Found:
        discharge = self._discharge(w := Working()).value
        width, side = (
            var("B1", need(self.width, "sabo.spillway_width")),
            var("m2", need(self.side, "sabo.spillway_side_slope")),
        )
        c = var("C", self.inputs.discharge_coefficient)

        def passes(depth: float) -> Term:
            h = var("h3", depth)
            return 2 * c * sqrt(2 * G) * (3 * width + 2 * (width + 2 * side * h)) * h**1.5 / 15

        depth = root(lambda h: passes(h).value - discharge, 0, 1e7)
        w.let(
            "Q′", passes(depth), "m³/s", msg("What the spillway passes by formula 2-1-23, at the depth that makes it Q")
        )
        w.let("h3", depth, "m")
        return Found(w)

    def sediment_slope(self) -> Found:
        slope = var("r", self.inputs.sediment_slope_ratio) * var("tanθ0", need(self.inputs.bed_slope, "sabo.bed_slope"))
        (w := Working()).let("tanθp", least(slope, number(1) / 6))
        return Found(w)

    def _concentration(self, w: Working) -> Term:
        slope, friction = (
            var("tanθ0", need(self.inputs.bed_slope, "sabo.bed_slope")),
            tan(var("φ", self.debris.friction_angle)),
        )
        most = 0.9 * _PACKING
        if slope.value >= friction.value:
            return w.let("Cd", most, "", msg("Concentration"))
        return w.let(
            "Cd",
            least(largest(_MUD * slope / ((_GRAVEL - _MUD) * (friction - slope)), 0.3), most),
            "",
            msg("Concentration"),
        )

    def unit_weight(self) -> Found:
        if self.debris.unit_weight:
            return _given("γd", self.debris.unit_weight, "kN/m³")
        if self.inputs.bed_slope is None:
            raise Unchecked(
                "sabo.debris_flow.unit_weight", why=msg("Or give {key} to derive it.", key="sabo.bed_slope")
            )
        cd = self._concentration(w := Working())
        w.let("γd", (_GRAVEL * cd + _MUD * (1 - cd)) * G / 1000, "kN/m³")
        return Found(w, national("unit_weight"))

    def peak(self) -> Found:
        if self.debris.peak_discharge:
            return _given("Qsp", self.debris.peak_discharge, "m³/s")
        if not (self.debris.catchment and self.debris.rainfall):
            keys = "sabo.debris_flow.catchment, sabo.debris_flow.rainfall"
            raise Unchecked("sabo.debris_flow.peak_discharge", why=msg("Or give {key} to derive it.", key=keys))
        cd, area = self._concentration(w := Working()), var("Ac", self.debris.catchment)
        share = w.let(
            "Kf2",
            least(largest(0.05 * (log10(area) - 2) ** 2 + 0.05, 0.1), 0.5),
            "",
            msg("Share of the rain that runs off"),
        )
        carried = 1000 * var("P24", self.debris.rainfall) * area / (1 - _POROSITY) * cd / (1 - cd) * share
        volume = w.let("Vdy", carried, "m³", msg("Sediment that the rain can carry"))
        volume = w.let(
            "Vdqp",
            largest(least(volume, var("Vm", self.debris.movable)) if self.debris.movable else volume, 1000),
            "m³",
            msg("Sediment in one surge"),
        )
        w.let("Qsp", 0.01 * _PACKING * volume / cd, "m³/s", msg("Peak discharge of the debris flow"))
        return Found(w, national("peak_discharge"))

    def _in_the_torrent(self, index: int, symbol: str, unit: str) -> Found:
        if given := (self.debris.depth, self.debris.velocity)[index]:
            return _given(symbol, given, unit)
        if self.debris.channel_width is None:
            keys = ("sabo.debris_flow.depth", "sabo.debris_flow.velocity")
            raise Unchecked(*keys, why=msg("Or give {key} to derive it.", key="sabo.debris_flow.channel_width"))
        peak, slope, debris = self.peak(), need(self.inputs.bed_slope, "sabo.bed_slope"), self.debris
        found = _manning(
            w := Working(),
            peak.value,
            self.debris.channel_width,
            debris.channel_side_slope,
            slope,
            debris.roughness,
            "h",
        )
        w.let(symbol, found[index].value, unit)
        return Found(w, national("depth"))

    def depth(self) -> Found:
        return self._in_the_torrent(0, "h", "m")

    def velocity(self) -> Found:
        return self._in_the_torrent(1, "U", "m/s")

    def design_depth(self) -> Found:
        w, flood = Working(), var("h3", self.overflow().value)
        if self.inputs.flood_depth_only:
            w.let("hd", flood, "m")
            return Found(w)
        boulder = var("D95", need(self.debris.boulder, "sabo.debris_flow.boulder"))
        depth, _ = _manning(
            w,
            self.peak().value,
            self.width or 0,
            self.side or 0,
            self.sediment_slope().value,
            self.debris.roughness,
            "z",
        )
        w.let("hd", largest(flood, depth, boulder), "m")
        return Found(w, (*self.peak().assumptions, *national("roughness")))

    def freeboard(self) -> Found:
        depth, slope, w = self.design_depth(), self.sediment_slope().value, Working()
        discharge = max(self._discharge(Working()).value, 0 if self.inputs.flood_depth_only else self.peak().value)
        w.let("Q", discharge, "m³/s", msg("Design discharge"))
        plain = w.let(
            "h′",
            0.6 if discharge < 200 else 0.8 if discharge < 500 else 1.0,
            "m",
            msg("Least freeboard of table 2-1-6"),
        )
        ratio = w.let(
            "r",
            next(r for steep, r in _FREEBOARD_RATIOS if slope >= steep - 1e-9),
            "",
            msg("Freeboard over depth, of table 2-1-7"),
        )
        w.let("h3′", largest(plain, ratio * var("hd", depth.value)), "m")
        return Found(w, depth.assumptions)

    def results(self, place: Place) -> Iterator[Result]:
        quantities: dict[Check, Callable[[], Found]] = {
            clauses.SEDIMENT_SLOPE: self.sediment_slope,
            clauses.DEBRIS_WEIGHT: self.unit_weight,
            clauses.DEBRIS_PEAK: self.peak,
            clauses.DEBRIS_DEPTH: self.depth,
            clauses.DEBRIS_VELOCITY: self.velocity,
            clauses.OVERFLOW: self.overflow,
            clauses.DESIGN_DEPTH: self.design_depth,
            clauses.FREEBOARD: self.freeboard,
        }
        for check, find in quantities.items():
            try:
                found = find()
            except Unchecked as reason:
                if check is not clauses.DEBRIS_PEAK:  # what needs it says so
                    yield place.unchecked(check, reason)
            else:
                note = self._too_deep(found.value) if check is clauses.OVERFLOW else ""
                yield place.assuming(found.assumptions).info(check, found.working, note)
        if self.width is None:
            yield place.unchecked(clauses.SPILLWAY_WIDTH, Unchecked("sabo.spillway_width"))
        else:
            yield place.at_least(clauses.SPILLWAY_WIDTH, self.width, 3.0)
        try:
            height, depth, freeboard = need(self.height, "sabo.spillway_height"), self.design_depth(), self.freeboard()
        except Unchecked as reason:
            yield place.unchecked(clauses.SPILLWAY_HEIGHT, reason)
        else:
            required = (w := Working()).let(
                "H3", var("hd", depth.value) + var("h3′", freeboard.value), "m", msg("Required")
            )
            w.let("H", height, "m", msg("As drawn"))
            yield place.assuming(depth.assumptions).at_least(clauses.SPILLWAY_HEIGHT, w, required.value)

    @staticmethod
    def _too_deep(depth: float) -> Words:
        return (
            msg("The usual depth is up to 2 m, or 3 m over sound rock (§3.5.2). Study the apron.") if depth > 2 else ""
        )
