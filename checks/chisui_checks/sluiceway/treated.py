"""The ground that the stages leave round the barrel: fills, replaced soil and cement-mixed zones (Ⅱ §3.2.1(2))."""

from dataclasses import replace
from itertools import dropwhile

import numpy as np

from chisui_checks.common.ground.analysis import Ground
from chisui_checks.common.ground.earthworks import Body, carry_out, regions_of
from chisui_checks.common.ground.inputs import Improvement
from chisui_checks.mechanics.strata import Strata
from chisui_checks.sluiceway.fem import since_laying, underside
from chisui_checks.sluiceway.site import Site, Staged
from chisui_checks.soils import Soil
from chisui_geometry.message import msg
from chisui_geometry.section import Assumption

_MIXED = Assumption(
    msg(
        "Under the barrel, mixed ground is firm. With qu its strength times the mixed share, it has a laboratory "
        "modulus of 100·qu, a skin friction of qu/2 up to 150 kN/m², and N = qu/12.5 up to 50."
    ),
    "stages.improve",
)


def _mixed(soil: Soil, improvement: Improvement) -> Soil:
    strength = improvement.ratio * improvement.strength
    changes = {
        "deformation_modulus": 100 * strength,
        "modulus_test": "laboratory",
        "skin_friction": max(min(strength / 2, 150), soil.skin_friction or 0),
        "n_value": max(min(strength / 12.5, 50), soil.n_value or 0),
        "firm": True,
    }
    return soil.model_copy(update=changes)


def as_treated(site: Site, ground: Ground) -> Site:
    soils, works = dict(site.soils), list(carry_out(ground.site.layout, ground.cases[0].stages))
    mixed = {_name(body): _mixed(soils[body.soil], body.mixed) for w in works for body in w.done if body.mixed}

    def strata(bodies: list[Body]) -> Strata:
        return Strata(regions_of([replace(body, soil=_name(body)) for body in bodies]))

    staged = Staged(
        [strata(each.dug) for each in works if each.stage.remove and not each.stage.past],
        [(strata(each.done), each.loads) for each in dropwhile(lambda each: not each.stage.lay_barrel, works)],
        _topping(site, ground),
        (_MIXED,) if mixed else (),
    )
    return replace(site, soils=soils | mixed, staged=staged)


def _topping(site: Site, ground: Ground) -> tuple[np.ndarray, np.ndarray]:
    """As much as the barrel has sunk, in any case, when the topping up ends. The camber is not deducted."""
    points = underside(site)
    sunk = [np.zeros(len(points))]
    for case in (case for case in ground.cases if case.complete):
        moved = since_laying(case, points)
        first = len(case.solution.days) - len(moved)
        sunk += [moved[step - first, :, 1] for stage, step in case.finished if stage.to_level and step > first]
    return points[:, 0], np.max(sunk, axis=0)


def _name(body: Body) -> str:
    return body.soil if body.mixed is None else f"{body.soil} ({body.mixed.zone})"
