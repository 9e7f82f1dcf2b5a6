"""The settlement of a levee by static self-weight analysis, after the ALID method (§6.4)."""

import math
from collections.abc import Generator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from scipy.interpolate import RegularGridInterpolator

from chisui_checks.common.ground.analysis import Solver
from chisui_checks.levee.seismic.inputs import Chart, Seismic
from chisui_checks.levee.seismic.liquefaction import Liquefaction, Point
from chisui_checks.levee.seismic.motion import Motion
from chisui_checks.levee.site import Levee, Pile
from chisui_checks.mechanics.fem.elements import QUADRATIC
from chisui_checks.mechanics.fem.materials import LINEAR, STATE, VOLUME, Law, Material
from chisui_checks.mechanics.fem.mesh import Mesh, slit
from chisui_checks.mechanics.fem.problem import Ending, Phase, Problem, Solution
from chisui_checks.result import Unchecked
from chisui_geometry.message import InputError, msg
from chisui_geometry.section import Assumption

Array = NDArray[np.float64]
SOFTEST = 1e-4
"""Of G1/σc′. Soil this soft is a liquid within any strain that a levee can give it."""
EMPIRICAL = 0.75
"""The share of its height that a levee has been seen to sink at most."""
AXIAL = 3e6
"""EA of a metre of sheet piles, kN. It hardly matters, since it is far stiffer than the soil."""
_FIT = Assumption(
    msg(
        "G1 follows Yasuda and Inagaki's fit, which has not been compared with its published text or with"
        " the guideline's chart."
    ),
    "seismic.chart",
)
_BELOW = Assumption(
    msg(
        "Below FL = 0.8, G1 falls on at the rate that it has there. This is softer than the guideline is likely to be."
    ),
    "seismic.chart",
)
_RECOVERY = Assumption(
    msg(
        "Liquefied soil stiffens at a strain γL (%) of 1300/(G1/σc′) to the power 0.5587, to G2 = 2000·σc′/γL. This "
        "has not been compared with a published text."
    ),
    "seismic.chart",
)
_SPRINGS = Assumption(
    msg(
        "With piles, the flow is that with buoyancy springs. A thinner loose layer, which needs none, may settle more."
    ),
    "layers.soils",
)
_DRAINED = Assumption(msg("Soil beside the drained piles does not liquefy."), "seismic.drained_reach")


def _fit(fl: float, rl: float) -> float:
    """ln(G1/σc′)."""
    rate, middle = 9.32 * fl**3 - 10.8 * fl**2 + 13.27 * fl - 0.806, -1.40 * fl**3 + 3.87 * fl**2 - 4.14 * fl + 1.95
    return math.log(23.6 * fl + 0.98) - math.exp(-rate * (rl - middle))


def stiffness_ratio(fl: float, rl: float, chart: Chart | None) -> float:
    """G1/σc′. Beyond a chart it goes on in its logarithm towards the soft side, and stays level towards the stiff."""
    if chart is None:
        trend = (_fit(0.81, rl) - _fit(0.8, rl)) / 0.01 * (fl - 0.8)
        return max(math.exp(_fit(fl, rl) if fl >= 0.8 else _fit(0.8, rl) + trend), SOFTEST)
    try:
        table = RegularGridInterpolator((chart.fl, chart.rl), np.log(chart.ratio), bounds_error=False, fill_value=None)
    except ValueError:
        raise InputError(
            msg("fl and rl must rise, and ratio needs a row for each fl with a value for each rl."), "seismic.chart"
        ) from None
    return max(math.exp(float(table((min(fl, max(chart.fl)), min(rl, max(chart.rl)))))), SOFTEST)


def liquefied(point: Point, confining: float, unit_weight: float, chart: Chart | None) -> Material:
    ratio = stiffness_ratio(point.fl, point.rl, chart) * max(point.stress / 75, 1) ** 2
    strain, confining = (1300 / ratio) ** 0.5587 / 100, max(confining, 1.0)
    modulus = ratio * confining
    return Material(
        Law.ELASTIC,
        unit_weight,
        2 * modulus,
        0.0,
        permeability=1e-12,
        storage=1e-6,
        recovery=strain,
        recovered=max(20 * confining / strain, modulus),
    )


@dataclass(frozen=True)
class Members:
    piles: Sequence[Pile] = ()
    stiffness: float = 0.0
    ties: Sequence[tuple[float, float]] = ()
    """Level, and EA for a metre of wall. Each joins the outermost piles."""

    def matrix(self, mesh: Mesh) -> sparse.coo_array:
        """Beams by the curvature through each three nodes in a row, with no joint to the soil."""
        entries, rows = [np.empty((3, 0))], []

        def add(dofs: ArrayLike, shape: Sequence[float], factor: float) -> None:
            own, values = np.asarray(dofs), factor * np.outer(shape, shape).ravel()
            entries.append(np.array([np.repeat(own, len(own)), np.tile(own, len(own)), values]))

        for x, top, tip in self.piles:
            on = np.flatnonzero(
                (np.abs(mesh.nodes[:, 0] - x) < 0.03)
                & (np.abs(mesh.nodes[:, 1] - (top + tip) / 2) < (top - tip) / 2 + 0.03)
            )
            on = on[np.argsort(mesh.nodes[on, 1])]
            twins = np.flatnonzero(np.diff(mesh.nodes[on, 1]) < 1e-6)
            for first, direction in product(twins, (0, 1)):
                add(2 * on[first : first + 2] + direction, [1, -1], 1e7)
            rows.append(on := np.delete(on, twins))
            steps = np.maximum(np.diff(mesh.nodes[on, 1]), 1e-3)
            for i, step in enumerate(steps):
                add(2 * on[i : i + 2] + 1, [1, -1], AXIAL / step)
                if i:
                    add(
                        2 * on[i - 1 : i + 2],
                        [1 / steps[i - 1], -1 / steps[i - 1] - 1 / step, 1 / step],
                        2 * self.stiffness / (steps[i - 1] + step),
                    )
        for level, axial in self.ties:
            ends = [row[np.abs(mesh.nodes[row, 1] - level).argmin()] for row in (rows[0], rows[-1])]
            add([2 * node for node in ends], [1, -1], axial / (self.piles[-1][0] - self.piles[0][0]))
        row, column, values = np.hstack(entries)
        return sparse.csr_array((values, (row.astype(int), column.astype(int))), shape=(mesh.unknowns,) * 2).tocoo()


@dataclass(frozen=True)
class Deformed:
    mesh: Mesh
    fl: Array
    """Of each element; infinite where it cannot liquefy."""
    moved: Array
    flow: float
    """The mean settlement of the crest."""
    buoyed: bool
    assumptions: tuple[Assumption, ...]


def _solid(levee: Levee, name: str, law: Law) -> Material:
    soil = levee.soils[name]
    if not (modulus := soil.youngs_modulus or soil.deformation_modulus or 2800 * (soil.n_value or 0)):
        raise Unchecked(
            f"soils.{name}.youngs_modulus", why=msg("Or give {key} to derive it.", key=f"soils.{name}.n_value")
        )
    made = Material(law, soil.unit_weight, modulus, soil.poisson, uncoupled=1.0)
    if (soil.cohesion if soil.cohesive else soil.friction_angle) is None:
        return made
    return replace(made, cohesion=soil.cohesion or 0.0, friction=math.sin(math.radians(soil.friction_angle or 0)))


def _sinking(mesh: Mesh, levee: Levee, start: float, end: float) -> Array:
    """Rows that turn the unknowns into the settlement of points along the surface."""
    points = [(at, levee.strata.surface(at)[0]) for at in np.linspace(start, end, 21)]
    nodes, weights = mesh.sampler(points, np.ones(len(mesh.elements), bool))
    rows = np.zeros((len(points), mesh.unknowns))
    np.put_along_axis(rows, 2 * nodes + 1, -weights, axis=1)
    return rows


def deform(ground: Liquefaction, motion: Motion, members: Members, inputs: Seismic, solver: Solver) -> Deformed:
    (found,) = deform_each(ground, [motion], members, inputs, solver)
    if isinstance(found, Unchecked):
        raise found
    return found


def deform_each(
    ground: Liquefaction, motions: Sequence[Motion], members: Members, inputs: Seismic, solver: Solver
) -> list[Deformed | Unchecked]:
    """The motions go through their analyses in step, so that the solver can take them side by side."""
    runs, ended = [_deforming(ground, motion, members, inputs) for motion in motions], dict[int, Deformed | Unchecked]()
    solutions: dict[int, Solution | None] = dict.fromkeys(range(len(runs)))
    while solutions:
        problems = {}
        for i, solution in solutions.items():
            try:
                problems[i] = next(runs[i]) if solution is None else runs[i].send(solution)
            except StopIteration as end:
                ended[i] = end.value
            except Unchecked as reason:
                ended[i] = reason
        solutions = dict(zip(problems, solver([*problems.values()]) if problems else (), strict=True))
    return [ended[i] for i in range(len(runs))]


def _deforming(
    ground: Liquefaction, motion: Motion, members: Members, inputs: Seismic
) -> Generator[Problem, Solution, Deformed]:
    """The stresses under self-weight come first. Then liquefied soil sheds its shear stress, and keeps its volume.

    It yields each problem, and is sent its solution.
    """
    levee, (start, end, crest) = ground.levee, ground.levee.crest
    mesh, names = levee.meshed(members.piles, inputs.elements, ground.water_levels(motion))
    mesh = slit(mesh, members.piles)  # so that no pore pressure, and so no soil, passes a pile
    points = [ground.at(levee.strata.column(x), z, motion) for x, z in mesh.centres.tolist()]
    fl = np.array([point.fl if point else np.inf for point in points])
    for at, _, tip in members.piles if inputs.drained_reach else ():
        fl[(np.abs(mesh.centres[:, 0] - at) < inputs.drained_reach) & (mesh.centres[:, 1] > tip)] = np.inf
    if not (loose := np.flatnonzero(fl <= 1)).size:
        return Deformed(mesh, fl, np.zeros_like(mesh.nodes), 0.0, False, ())
    soils, own = np.unique(names, return_inverse=True)
    materials = [_solid(levee, str(name), law) for law in (Law.ELASTIC, Law.MOHR_COULOMB) for name in soils]
    x, fixed, none = mesh.nodes[:, 0], np.zeros(mesh.unknowns, bool), np.zeros(mesh.unknowns)
    sides = mesh.boundary(np.ones(len(own), bool))[0]
    wall = (np.abs(x[sides] - levee.strata.left) < 0.03).all(axis=1) | (
        np.abs(x[sides] - levee.strata.right) < 0.03
    ).all(axis=1)
    floor = (x[sides[:, 1]] > x[sides[:, 0]] + 0.035) & ~wall
    fixed[2 * sides[wall | floor]] = fixed[2 * sides[floor] + 1] = fixed[2 * len(x) :] = True
    state = np.zeros((len(own), 3, STATE))
    state[..., VOLUME] = 2
    standing = Phase(0.0, own, none, fixed, none, past=True)
    before = Problem(mesh, tuple(materials), state, (standing,), motion.water, levee.water.unit_weight, static=True)
    confining, after, free = (yield before).stresses[-1, :, 0], own + len(soils), fixed.copy()
    for element, point in ((element, point) for element in loose if (point := points[element])):
        after[element] = len(materials)
        effective = float(confining[element]) - point.perched
        materials.append(liquefied(point, effective, materials[own[element]].unit_weight, inputs.chart))
    free[2 * len(x) + mesh.elements[loose, :3]] = False
    sinking = _sinking(mesh, levee, start, end).mean(axis=0)
    height, beams = crest - levee.reference, members.matrix(mesh)
    assumed = (
        _RECOVERY,
        *(() if inputs.chart else (_FIT, _BELOW)[: 1 + bool(fl.min() < 0.8)]),
        *([_DRAINED] if inputs.drained_reach and members.piles else []),
    )
    # The slopes may founder beside a core that stands.
    limits = np.vstack([sinking / (EMPIRICAL * height), _sinking(mesh, levee, *levee.toes) / (1.5 * height)])
    reached = 0.0
    for buoyed in (False, True):
        stiffness = (
            beams + buoyancy(mesh, fl <= 1, np.array([m.unit_weight for m in materials])[own]) * buoyed
        ).tocoo()
        shaken = Phase(
            1.0,
            after,
            none,
            free,
            none,
            members=(stiffness.row.astype(np.int64), stiffness.col.astype(np.int64), stiffness.data),
        )
        gauge = None if buoyed else limits
        solution = yield replace(before, materials=tuple(materials), phases=(standing, shaken), gauge=gauge)
        moved = solution.unknowns[-1, : 2 * len(x)].reshape(-1, 2).astype(float)
        flow = float(sinking @ solution.unknowns[-1])
        if solution.ending[0] == Ending.COMPLETE:
            assumed += (_SPRINGS,) if buoyed and members.piles else ()
            return Deformed(mesh, fl, moved, min(max(flow, reached), height), buoyed, assumed)
        if solution.ending[0] == Ending.NOT_CONVERGED:
            break
        # The springs are allowed only past a limit, so they take back nothing of what the crest had sunk at it.
        # With piles that would hide all that they do, and the result with springs stands, as in the article.
        if not members.piles:
            reached = max(flow / float((limits @ solution.unknowns[-1]).max()), 0.0)
    raise Unchecked(
        why=msg("The self-weight analysis did not converge. The crest had sunk {flow:.2f} m by then.", flow=flow)
    )


def _highest(mesh: Mesh, sides: NDArray[np.int64], x: Array) -> tuple[Array, NDArray[np.intp]]:
    """The level of the highest side that faces up at each x, or −∞, and which side it is."""
    (right, end), (left, start) = mesh.nodes[sides[:, 0]].T, mesh.nodes[sides[:, 1]].T
    along = (x[..., None] - left) / np.maximum(right - left, 1e-9)
    levels = np.where((right > left) & (along >= 0) & (along <= 1), start + along * (end - start), -np.inf)
    return levels.max(axis=-1), levels.argmax(axis=-1)


def buoyancy(mesh: Mesh, loose: NDArray[np.bool_], weights: Array) -> sparse.coo_array:
    """Springs for what small strains miss: whatever sinks into liquefied soil displaces its weight.

    They are spread through the height of the crust, whose thrust then falls as it sinks. On its underside alone, they
    would leave a levee to spread under its whole weight for ever.
    """
    sides, owners = mesh.boundary(loose)
    outline = mesh.boundary(np.ones_like(loose))[0]
    x, z = np.moveaxis(LINEAR @ mesh.nodes[mesh.elements[:, :3]], -1, 0)
    base, under = _highest(mesh, sides, x)
    crust = np.maximum(_highest(mesh, outline, x)[0] - base, 1e-3)
    spread = (z > base) * weights[owners[under]] / crust * mesh.areas[:, None] / 3
    blocks = np.einsum("eg,gi,gj->eij", spread, QUADRATIC, QUADRATIC)
    run = np.maximum(mesh.nodes[sides[:, 0], 0] - mesh.nodes[sides[:, 1], 0], 0) * np.isin(sides[:, 2], outline[:, 2])
    bare = np.outer(run * weights[owners], [1, 1, 4]) / 6
    rows = np.append(np.repeat(mesh.elements, 6, axis=1), sides)
    columns = np.append(np.tile(mesh.elements, 6), sides)
    return sparse.coo_array((np.append(blocks, bare), (2 * rows + 1, 2 * columns + 1)), shape=(mesh.unknowns,) * 2)
