"""The barrel as a beam on elastic foundation (本体の縦方向の解析, §6.5.3)."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from chisui_checks.mechanics.beam import Beam, Bendings, Bent, Link, Prop, Segment
from chisui_checks.mechanics.springs import Law, NotConverged
from chisui_checks.result import Place, Result, Unchecked
from chisui_checks.sluiceway.barrel import Span
from chisui_checks.sluiceway.camber import kinks
from chisui_checks.sluiceway.inputs import Curve, Faces, Joint
from chisui_checks.sluiceway.loads import Waters, find_loads
from chisui_checks.sluiceway.movement import Movement
from chisui_checks.sluiceway.piles import find_piles
from chisui_checks.sluiceway.site import Site
from chisui_checks.sluiceway.subgrade import Bed, find_beds
from chisui_geometry.message import InputError, Message, msg, nearest
from chisui_geometry.section import Assumption

Array = NDArray[np.float64]
_SPRINGS = ("axial", "shear", "rotation")


@dataclass(frozen=True)
class Tip:
    penetration: float
    reaction: float
    yielded: bool


@dataclass(frozen=True)
class Response:
    """The barrel in one case. Deflections are from the drawn line; it was laid higher by the camber."""

    site: Site
    case: Movement
    camber: Array
    waters: Waters | None
    """None where the job gives the line load."""
    unstrained: tuple[float, ...]
    """The angle at which each joint carries no moment."""
    spans: list[Bent]
    tips: list[Tip]

    def camber_at(self, x: ArrayLike) -> Array:
        return np.interp(np.asarray(x), self.site.barrel.ends, self.camber)

    def ground_at(self, x: ArrayLike) -> Array:
        return self.case.settlement_at(x) - self.camber_at(x)

    def sinking_at(self, x: float) -> float:
        """How far the barrel has gone down since it was laid."""
        return float(self.spans[self.site.barrel.index_at(x)].deflection_at(x)[0] + self.camber_at(x))

    def lifted(self, index: int) -> Array:
        """The stretches (start, end) of a span where the ground settles more than the barrel."""
        bent = self.spans[index]
        x = np.linspace(bent.x[0], bent.x[-1], 8 * len(bent.x))
        press = bent.deflection_at(x) - self.ground_at(x) + 1e-9
        i = np.flatnonzero((press[1:] < 0) != (press[:-1] < 0))
        zeros = x[i] + (x[i + 1] - x[i]) * press[i] / (press[i] - press[i + 1])
        return np.concatenate([x[:1][press[:1] < 0], zeros, x[-1:][press[-1:] < 0]]).reshape(-1, 2)

    def lift_off(self, index: int) -> float:
        return self._lift_offs[index]

    @cached_property
    def _lift_offs(self) -> list[float]:
        return [float(np.diff(self.lifted(index)).sum()) for index in range(len(self.spans))]


class Loading(NamedTuple):
    case: Movement
    waters: Waters | None
    unstrained: tuple[float, ...]


def find_joints(site: Site) -> list[Joint]:
    """Each joint's own keys over the common ones."""
    common, names = site.inputs.joints, site.barrel.joint_names
    for name in common.at:
        if name not in names:
            problem = msg("The barrel has no such joint. {hint}", hint=nearest(name, names))
            raise InputError(problem, f"sluiceway.joints.at.{name}")
    joints: list[Joint] = []
    for name in names:
        own = common.at.get(name, Joint())
        joint = common.model_copy(update={key: getattr(own, key) for key in own.model_fields_set})
        place = f"sluiceway.joints.at.{name}" if name in common.at else "sluiceway.joints"
        source = own if own.type else joint
        if joint.type == "flexible" and any(getattr(source, key) for key in _SPRINGS):
            raise InputError(msg('A flexible joint has no springs. Remove them, or set type = "elastic".'), place)
        if joint.type == "elastic":
            for key in _SPRINGS:
                _law(getattr(joint, key), key, f"{place}.{key}")
        joints.append(joint)
    return joints


def _law(spring: float | Curve | None, key: str, place: str = "") -> Law:
    if spring is None:
        raise InputError(msg("An elastic joint needs all three springs: axial, shear and rotation."), place)
    if not isinstance(spring, Curve):
        return Law((spring,))
    limits = [math.radians(limit) for limit in spring.limits] if key == "rotation" else spring.limits
    if len(limits) != len(spring.stiffness) - 1 or limits != sorted(set(limits)):
        raise InputError(msg("Give one limit fewer than stiffnesses, in rising order."), f"{place}.limits")
    if spring.closing is None:
        return Law((*spring.stiffness[:0:-1], *spring.stiffness), (*(-limit for limit in limits[::-1]), *limits))
    if key != "axial":
        raise InputError(msg("Only the axial spring can differ in compression."), f"{place}.closing")
    return Law((spring.closing, *spring.stiffness), (0.0, *limits))


def link_of(joint: Joint) -> Link:
    if joint.type is None:
        raise Unchecked("sluiceway.joints.type")
    return Link() if joint.type == "flexible" else Link(*(_law(getattr(joint, key), key) for key in _SPRINGS))


@contextmanager
def _collecting(lacking: list[Unchecked]) -> Iterator[None]:
    """So that one run names everything that is lacking."""
    try:
        yield
    except Unchecked as reason:
        lacking.append(reason)


class Model:
    def __init__(
        self,
        site: Site,
        joints: list[Joint],
        place: Place,
        warnings: list[Message],
        known_beds: dict[Span, Bed] | None = None,
    ) -> None:
        self.site, self.joints, modulus = site, joints, site.inputs.youngs_modulus
        lacking = [Unchecked("sluiceway.youngs_modulus")] if modulus is None else []
        with _collecting(lacking):
            self.beds = find_beds(site, place, warnings, {} if known_beds is None else known_beds)
        with _collecting(lacking):
            self.loads, self._load_results = find_loads(site, place)
        with _collecting(lacking):
            self.piles = find_piles(site, place)
        if modulus is None or lacking:
            needs = dict.fromkeys(key for reason in lacking for key in reason.needs)
            raise Unchecked(*needs, why=next((reason.why for reason in lacking if reason.why), ""))
        segments = [
            Segment(
                s.start,
                s.end,
                modulus * s.inertia,
                modulus * s.profile.area,
                bed.kv * s.width,
                bed.ks * s.perimeter,
            )
            for s, bed in zip(site.barrel.spans, self.beds, strict=True)
        ]
        points = [part.x for part in site.cutoffs] + [point.x for point in self.loads.points]
        self.beam = Beam(segments, [link_of(joint) for joint in joints], points)
        warnings += [
            msg("{name} stands on a joint, and was taken to hang on the span to its land side.", name=cutoff.name)
            for cutoff in site.cutoffs
            if cutoff.x in site.barrel.ends[1:-1]
        ]

    @cached_property
    def results(self) -> list[Result]:
        beds, piles = ([r for part in parts for r in part.results] for parts in (self.beds, self.piles))
        return [*beds, *self._load_results, *piles]

    @cached_property
    def assumptions(self) -> list[Assumption]:
        return [*self.loads.assumptions, *(a for result in self.results for a in result.assumptions)]

    @cached_property
    def _line_loads(self) -> dict[Waters | None, Array]:
        return self.loads.along(self.beam.points, self.beam.owner[:, None])

    def rests_on(self, case: Movement) -> list[Assumption]:
        still = Assumption(
            msg("The ground at the tips of the cutoffs does not settle."), "ground_movement.tip_settlement"
        )
        bearing = any(pile.spring or pile.ultimate for pile in self.piles)
        return [*self.assumptions, *([still] if bearing and case.at_tips is None else [])]

    def unstrained(self, camber: Array, unset: Faces) -> tuple[float, ...]:
        """The angle at which each joint carries no moment: as laid for parallel faces, and straight for square ones.

        `unset` stands for the faces that the job does not give.
        """
        return tuple(
            kink if joint.type == "elastic" and (joint.faces or unset) == "parallel" else 0.0
            for joint, kink in zip(self.joints, kinks(camber, self.site.barrel), strict=True)
        )

    def respond(self, case: Movement, camber: Array, unstrained: tuple[float, ...]) -> list[Response]:
        """Water in the barrel adds to its settlement, and water under it to the length that lifts off."""
        responses = []
        for state in self.loads.states:
            try:
                bendings, depths, yielded = self.solve_all([Loading(case, state, unstrained)], camber)
            except NotConverged:
                why = msg("The beam analysis did not converge. Check the springs and the moduli.")
                raise Unchecked(why=why) from None
            tips = [
                Tip(depth, pile.law(has).force(depth), depth >= pile.yields_at)
                for pile, depth, has in zip(self.piles, depths[0].tolist(), yielded[0], strict=True)
            ]
            responses.append(Response(self.site, case, camber, state, unstrained, bendings.of(0), tips))
        return responses

    def solve_all(self, loadings: Sequence[Loading], camber: Array) -> tuple[Bendings, Array, NDArray[np.bool_]]:
        """Also, for each loading and cutoff: the penetration of the tip, and whether its resistance has dropped."""
        beam, barrel, at = self.beam, self.site.barrel, self.beam.points
        x = np.array([cutoff.x for cutoff in self.site.cutoffs])
        laid, spans = np.interp(at, barrel.ends, camber), barrel.ends[1:-1].searchsorted(x, side="right")
        cases = {id(each.case): each.case for each in loadings}
        moved = {key: (case.settlement_at(at) - laid, case.lateral_at(at)) for key, case in cases.items()}
        ground, lateral = (np.array([moved[id(each.case)][i] for each in loadings]) for i in (0, 1))
        loads, free = (
            np.array([self._line_loads[e.waters] for e in loadings]),
            np.array([e.unstrained for e in loadings]),
        )
        tips = np.array([each.case.at_tips or [0.0] * len(x) for each in loadings]) - np.interp(x, barrel.ends, camber)
        rests = np.hstack([tips, np.zeros((len(loadings), len(self.loads.points)))])

        def solved(rows: NDArray[np.bool_] | slice, state: NDArray[np.bool_]) -> Bendings:
            props = [Prop(at, pile.drag, pile.law(has)) for at, pile, has in zip(x, self.piles, state, strict=True)]
            return beam.solve_all(
                ground[rows], lateral[rows], loads[rows], props + self.loads.points, rests[rows], free[rows]
            )

        yielded = np.zeros(tips.shape, dtype=bool)
        bendings = solved(slice(None), yielded[0])
        for _ in range(4 * len(x) + 1):
            depths = bendings.deflection_at(x, spans) - tips
            found = np.array([pile.drops(d) for pile, d in zip(self.piles, depths.T, strict=True)], dtype=bool)
            found = found.T.reshape(tips.shape)
            if not (changed := (found != yielded).any(axis=1)).any():
                return bendings, depths, yielded
            for state in np.unique(found[changed], axis=0):
                rows = changed & (found == state).all(axis=1)
                bendings.put(rows, solved(rows, state))
            yielded = found
        raise NotConverged
