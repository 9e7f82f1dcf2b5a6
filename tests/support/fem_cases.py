"""Problems with known answers for the soil–water FEM. Units are kN, m and days, and compression is positive."""

import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy import sparse
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.sparse.linalg import spsolve

from chisui_checks.common.ground.inputs import Drains
from chisui_checks.common.ground.staging import drain_factor
from chisui_checks.mechanics.fem import materials, stress_points
from chisui_checks.mechanics.fem.materials import Law, Material
from chisui_checks.mechanics.fem.mesh import quadratic
from chisui_checks.mechanics.fem.problem import Ending, Phase, Problem
from chisui_checks.mechanics.fem.solver import solve

WATER, YEAR, INSTANT = 9.8, 365.25, 1e-5
E, NU, K = 5000.0, 0.3, 1e-4
SHEAR, CONFINED = E / (2 + 2 * NU), E * (1 - NU) / ((1 + NU) * (1 - 2 * NU))
CV = K * CONFINED / WATER
ELASTIC = Material(Law.ELASTIC, WATER, E, NU, permeability=K, storage=1e-10)
"""Weightless under water, with water that is all but incompressible."""
LAMBDA, KAPPA, M, V0, K0 = 0.25, 0.03, 1.2, 2.5, 0.55
CAM = Material(Law.CAM_CLAY, WATER, compression=LAMBDA, swelling=KAPPA, critical=M, void_ratio=V0 - 1, k0=K0)
OHTA = replace(CAM, law=Law.SEKIGUCHI_OHTA)
ETA0 = 3 * (1 - K0) / (1 + 2 * K0)
SHEAR_OVER_BULK = 1.5 * (1 - 2 * NU) / (1 + NU)
NO_SHIFT = 1e-9
PRANDTL = 2 + math.pi


@dataclass(frozen=True)
class Compared:
    computed: object
    exact: object
    scale: float | None = None

    @property
    def error(self):
        """The largest difference, over the scale or else over the largest exact value."""
        return float(np.abs(np.subtract(self.computed, self.exact)).max() / (self.scale or np.abs(self.exact).max()))


class Block:
    """A rectangle of crossed or halved cells, on rollers at its sides and base, and drained at its top."""

    def __init__(self, xs, zs, crossed=False):
        points = np.stack(np.meshgrid(xs, zs), axis=-1).reshape(-1, 2).astype(float)
        grid = np.arange(len(points)).reshape(len(zs), len(xs))
        cells = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=-1).reshape(-1, 4)
        if crossed:
            centres = len(points) + np.arange(len(cells))
            triangles = np.vstack([np.column_stack([cells[:, i - 1], cells[:, i], centres]) for i in range(4)])
            points = np.vstack([points, points[cells].mean(axis=1)])
        else:
            triangles = np.vstack([cells[:, :3], cells[:, [0, 2, 3]]])
        self.mesh = quadratic(points, triangles)
        self.x, self.z = self.mesh.nodes.T
        self.top, self.base = self.z == zs[-1], self.z == zs[0]
        self.left, self.right = self.x == xs[0], self.x == xs[-1]
        self.fixed = self.select(x=self.left | self.right, z=self.base, p=self.top)

    def select(self, x=False, z=False, p=False):
        x, z, p = (np.broadcast_to(flags, self.x.shape) for flags in (x, z, p))
        return np.append(np.column_stack([x, z]), p[: self.mesh.corners])

    def press(self, pressure, reach=np.inf, level=None):
        """Simpson's weights on the level sides out to x = `reach`."""
        loads = np.zeros(self.mesh.unknowns)
        row = np.flatnonzero((self.top if level is None else self.z == level) & (self.x <= reach))
        row = row[np.argsort(self.x[row])]
        for i in range(0, len(row) - 2, 2):
            loads[2 * row[i : i + 3] + 1] -= pressure * np.ptp(self.x[row[i : i + 3]]) * np.array([1, 4, 1]) / 6
        return loads

    def phase(self, days, loads=0.0, **more):
        nothing = np.zeros(self.mesh.unknowns)
        usual = {"material": np.zeros(len(self.mesh.elements), int), "fixed": self.fixed, "targets": nothing}
        return Phase(days=days, loads=nothing + loads, **usual | more)

    def solve(self, soils, phases, vertical=lambda z: 0 * z, k0=1.0, yielding=0.0, may_fail=False, **more):
        """`vertical` gives the initial effective stress from the elevation."""
        corners = self.z[self.mesh.elements[:, :3]]
        stress = vertical(corners / 2 + corners.mean(axis=1, keepdims=True) / 2)[..., None] * [k0, 1, k0, 0]
        own = np.repeat(materials.table(soils)[phases[0].material, None], 3, axis=1)
        state = materials.starting_state(own, stress, np.zeros(()), NO_SHIFT)
        state[..., materials.HARDENING] = np.maximum(state[..., materials.HARDENING], yielding)
        solution = solve(Problem(self.mesh, tuple(soils), state, tuple(phases), **more))
        assert may_fail or solution.ending[0] == Ending.COMPLETE
        return solution

    def node(self, x, z):
        return int(np.hypot(self.x - x, self.z - z).argmin())

    def settlement(self, solution, x=0, z=0):
        return -solution.unknowns[:, 2 * self.node(x, z) + 1].astype(float)

    def pressure(self, solution, x, z):
        return solution.unknowns[:, 2 * len(self.x) + self.node(x, z)].astype(float)


def column(cells, depth=10):
    return Block([0, 1], np.linspace(-depth, 0, cells + 1))


def _terzaghi_series(factors):
    """The degree of consolidation, and the share of the pore pressure that is left at the closed face."""
    roots = math.pi * (np.arange(200) + 0.5)
    decay = np.exp(-np.outer(factors, roots**2))
    return 1 - decay @ (2 / roots**2), decay @ (2 * np.sin(roots) / roots)


@cache
def terzaghi(cells=20, tolerance=0.01):
    block = column(cells)
    phases = [block.phase(0), block.phase(INSTANT, block.press(100)), block.phase(200 / CV, block.press(100))]
    solution = block.solve([ELASTIC], phases, tolerance=tolerance)
    factors = CV * solution.days / 100
    late = factors > 0.02
    degree, left = _terzaghi_series(factors[late])
    return {
        "settlement": Compared(block.settlement(solution)[late], degree * 1000 / CONFINED),
        "pore pressure": Compared(block.pressure(solution, 0, -10)[late], 100 * left),
    }


def mandel():
    """A quarter of the 20 m × 2 m specimen. The plate follows the closed form, which gives a mean stress of 100 kPa."""
    slope, block = (1 - NU) / (0.5 - NU), Block(10 * np.sin(np.linspace(0, math.pi / 2, 17)), [-1, 0])
    roots = np.array(
        [brentq(lambda a: math.tan(a) - slope * a, i * math.pi + 0.01, (i + 0.5) * math.pi - 1e-9) for i in range(300)]
    )
    factors = np.geomspace(1e-4, 2, 50)
    terms = np.exp(-np.outer(factors, roots**2)) * np.sin(roots) / (roots - np.sin(roots) * np.cos(roots))
    squeezes = 100 / SHEAR * np.append(0.25, (1 - NU) / 2 - terms @ np.cos(roots) / 2)
    fixed, plate = block.select(x=block.left, z=block.base | block.top, p=block.right), block.select(z=block.top)
    spans = np.append(INSTANT, np.diff(factors * 100 / CV, prepend=0))
    phases = [block.phase(days, fixed=fixed, targets=-by * plate) for days, by in zip(spans, squeezes, strict=True)]
    solution = block.solve([ELASTIC], [block.phase(0, fixed=fixed), *phases])
    computed = block.pressure(solution, 0, -1)[[solution.last_step(i + 2) for i in range(len(factors))]]
    exact = 100 * terms @ (1 - np.cos(roots))
    return {
        "pore pressure": Compared(computed, exact),
        "rise above the undrained pressure": Compared(computed.max() - 50, exact.max() - 50),
    }


def _half_space(days, depth):
    """Consolidation settlement and pore pressure on the axis of a unit load of half-width 1.

    Under a load cos ξx, the Laplace transform of the volume strain is A·exp(−μz), with μ² = ξ² + s/cv. The pore
    pressure is the confined modulus times that, plus a harmonic function. A free, drained surface fixes A.
    The inversion is on Talbot's contour.
    """
    angles, radius = np.arange(1, 20) * math.pi / 20, 8 / days
    cot = 1 / np.tan(angles)
    s = radius * np.append(1, angles * (cot + 1j))
    weights = radius / 20 * np.exp(s * days) * np.append(0.5, 1 + 1j * (angles + (angles * cot - 1) * cot)) / s
    xi = np.arange(0.005, 200, 0.01)[:, None]
    mu = np.sqrt(xi**2 + s / CV)
    ratio, load = CONFINED / (CONFINED - 2 * SHEAR * xi / (mu + xi)), 0.01 * 2 / math.pi * np.sin(xi) / xi
    transforms = (ratio - 1) / (2 * SHEAR * xi), ratio * (np.exp(-xi * depth) - np.exp(-mu * depth))
    return [(load * transform * weights).sum().real for transform in transforms]


def mcnamee_gibson():
    xs = np.r_[0, 0.3, 0.6, 0.85, np.geomspace(1, 2, 4), np.geomspace(2, 80, 9)[1:]]
    zs = -np.r_[0, 0.03, 0.1, 0.2, 0.35, 0.5, 0.75, np.geomspace(1, 80, 13)][::-1]
    block = Block(*(np.union1d(stops, (stops[1:] + stops[:-1]) / 2) for stops in (xs, zs)))
    load = block.press(100, 1)
    sealed = block.select(x=block.left | block.right, z=block.base)
    factors = np.array([0.03, 0.1, 0.3, 1, 3, 10])
    phases = [block.phase(0), block.phase(INSTANT, load, fixed=sealed), block.phase(INSTANT, load)]
    phases += [block.phase(days, load) for days in np.diff(factors / CV, prepend=0)]
    solution = block.solve([ELASTIC], phases)
    steps, settlement = [solution.last_step(i + 3) for i in range(len(factors))], block.settlement(solution)
    exact = 100 * np.array([_half_space(factor / CV, 1) for factor in factors])
    return {
        "settlement": Compared(settlement[steps] - settlement[solution.last_step(1)], exact[:, 0]),
        "pore pressure": Compared(block.pressure(solution, 0, -1)[steps], exact[:, 1]),
    }


class Specimen:
    """One stress point, normally consolidated, with its axis along z."""

    def __init__(self, soil, axial, radial):
        self.row = materials.table([soil])[0]
        self.state = materials.starting_state(self.row, np.array([radial, axial, radial, 0.0]), np.zeros(()), NO_SHIFT)

    def tried(self, axial, radial, days=1.0):
        """The deviatoric strain that plane strain lacks is added to the stress, as the elastic trial would add it."""
        old, new = self.state.copy(), np.zeros_like(self.state)
        old[:3] += stress_points.moduli(self.row, old, False)[1] * radial * np.array([-1, -1, 2])
        stress_points.update(self.row, old, new, 1.5 * radial, axial + radial / 2, 0.0, days, False, 0.0)
        return new

    @property
    def p(self):
        return self.state[:3].mean()

    @property
    def q(self):
        return self.state[1] - self.state[0]


def _triaxial(soil):
    """Cam clay starts from an isotropic stress and Sekiguchi–Ohta from K0. Gives p′ and q/p′ there too."""
    specimen = Specimen(soil, 100, 100 if soil is CAM else 100 * K0)
    return specimen, specimen.p, specimen.q / specimen.p


def _log_yield(soil, eta):
    """ln(pc/p′) on the yield surface."""
    return np.log(1 + (eta / M) ** 2) if soil is CAM else np.abs(eta - ETA0) / M


def undrained(soil, sign=1):
    """With no change of volume, λ·ln(p′/p0) + (λ − κ)·ln(pc/p′) = 0, up to the critical state."""
    (specimen, start, _), path = _triaxial(soil), []
    for _ in range(600):
        specimen.state = specimen.tried(sign * 5e-4, -sign * 2.5e-4)
        path.append((specimen.p, specimen.q))
    p, q = np.transpose(path)
    exact = start * np.exp((KAPPA / LAMBDA - 1) * _log_yield(soil, np.append(q / p, sign * M)))
    return {"stress path": Compared(p, exact[:-1]), "strength": Compared(q[-1], sign * M * exact[-1])}


def drained(soil):
    """To an axial strain of 20%. The shear strain is the quadrature of the flow rule along the stress path."""
    (specimen, start, first), volume = _triaxial(soil), 0.0
    cell = specimen.state[0]
    for _ in range(400):
        radial = brentq(lambda radial: specimen.tried(5e-4, radial)[0] - cell, -2e-3, 2e-3)
        specimen.state, volume = specimen.tried(5e-4, radial), volume + 5e-4 + 2 * radial

    def shearing(eta):
        hardening = 1 / (3 - eta) + (2 * eta / (M * M + eta * eta) if soil is CAM else 1 / M)
        flow = 2 * eta / (M * M - eta * eta) if soil is CAM else 1 / (M - eta)
        return ((LAMBDA - KAPPA) * hardening * flow + KAPPA / (3 - eta) / SHEAR_OVER_BULK) / V0

    def compression(eta):
        return (LAMBDA * math.log(3 * cell / (3 - eta) / start) + (LAMBDA - KAPPA) * _log_yield(soil, eta)) / V0

    eta = brentq(lambda eta: quad(shearing, first, eta)[0] + compression(eta) / 3 - 0.2, first, M - 1e-3)
    return {
        "deviator stress": Compared(specimen.q, 3 * cell * eta / (3 - eta)),
        "volume strain": Compared(volume, compression(eta)),
    }


def oedometer(soil):
    """Cam clay's K0 is where the shear strain is two thirds of the volume strain."""

    def misfit(eta):
        return KAPPA * eta / (3 * SHEAR_OVER_BULK) + (LAMBDA - KAPPA) * 2 * eta / (M * M - eta * eta) - 2 * LAMBDA / 3

    eta = brentq(misfit, 0, 0.99 * M) if soil is CAM else ETA0
    k0 = (3 - eta) / (3 + 2 * eta)
    specimen = Specimen(soil, 100, 100 * k0)
    for _ in range(200):
        specimen.state = specimen.tried(1e-3, 0.0)
    loaded, mean = specimen.state, specimen.p
    specimen.state = specimen.tried(-5e-3, 0.0)
    return {
        "λ": Compared(0.2 * V0 / math.log(loaded[1] / 100), LAMBDA),
        "κ": Compared(5e-3 * V0 / math.log(mean / specimen.p), KAPPA),
        "K0": Compared(loaded[0] / loaded[1], k0),
    }


def creep():
    """A drained column under a steady stress loses α·ln(1 + t/t0) of its void ratio."""
    block, soil = column(2, 1), replace(OHTA, law=Law.SEKIGUCHI_OHTA_VISCOUS, creep=0.01, creep_time=1.0)
    times = np.geomspace(1, 1e4, 5)
    phases = [block.phase(days, block.press(100)) for days in np.diff(times, prepend=[0, 0])]
    solution = block.solve([soil], phases, lambda z: 100 + 0 * z, K0)
    lost = V0 * block.settlement(solution)[[solution.last_step(i + 1) for i in range(len(times))]]
    exact = 0.01 * np.log1p(times)
    return {"slope": Compared(lost[-1] - lost[-3], exact[-1] - exact[-3]), "void ratio": Compared(lost, exact)}


def excavation(unloading=1.0, cut=4, depth=10):
    """Dry ground is cut over its whole width, and filled again."""
    block = column(depth, depth)
    soil = Material(Law.ELASTIC, 18, E, NU)
    if unloading > 1:
        soil = replace(soil, law=Law.MOHR_COULOMB, unloading=unloading, cohesion=20, friction=0.6)
    dug, drains = block.mesh.centres[:, 1] > -cut, block.fixed | block.select(p=True)
    phases = [{"days": 0}, {"days": 10, "material": -1 * dug}, {"days": 10, "placed": dug}]
    phases = [block.phase(fixed=drains, **phase) for phase in phases]
    solution = block.solve([soil], phases, lambda z: -18 * z, 0.5, water_level=-100)
    heave, exact = -block.settlement(solution, 0, -cut), 18 * cut * (depth - cut) / CONFINED / unloading
    return {"heave": Compared(heave[solution.last_step(1)], exact), "return": Compared(heave[-1], 0, exact)}


def mohr_coulomb():
    """c = 10 kPa and φ = 30°, without dilatancy. The stresses are those of the soil, without its overlay."""
    soil = Material(Law.MOHR_COULOMB, 0, 20000, NU, cohesion=10, friction=0.5)
    pressed, pulled = Specimen(soil, 100, 100), Specimen(soil, 10, 10)

    def tried(specimen, ex, ez):
        new = np.zeros_like(specimen.state)
        specimen.state[materials.CONFINING] = specimen.state[:2].mean()
        stress_points.update(specimen.row, specimen.state, new, ex, ez, 0.0, 1.0, False, 0.0)
        return new

    for _ in range(100):
        pressed.state = tried(pressed, brentq(lambda ex: tried(pressed, ex, 5e-4)[0] - 100, -0.01, 0.01), 5e-4)
        pulled.state = tried(pulled, -1e-4, 0.0)
    strength = 300 + 20 * math.sqrt(3)
    return {
        "strength": Compared(pressed.state[1], strength),
        "strength with the overlay, at 5% strain": Compared(
            pressed.state[1] + pressed.state[materials.OVERLAY + 1], strength
        ),
        "no tension": Compared(pulled.state[0], 0, 10),
    }


def drains(vacuum=False):
    """Drains of 0.1 m on a 2 m grid, with kh = 2·kv, under 60 kPa of load or suction.

    The radial rate is from the mean of the equal-strain pressure profile over the cell, by quadrature. Carrillo's
    product joins it to the vertical flow.
    """
    block, outer, inner = column(20), math.sqrt(4 / math.pi), 0.05
    profile = quad(lambda r: (outer**2 * math.log(r / inner) - (r * r - inner**2) / 2) * r, inner, outer)[0]
    rate, each = 2 * CV * (outer**2 - inner**2) / profile, np.ones(len(block.mesh.elements))
    works = {"drains": each * drain_factor(Drains(zone="clay", spacing=2, diameter=0.1))}
    if vacuum:
        works |= {"suction": 60 * each, "targets": -60.0 * block.select(p=block.top)}
    else:
        works |= {"loads": block.press(60)}
    phases = [block.phase(0), block.phase(INSTANT, **works), block.phase(5 / rate, **works)]
    solution = block.solve([replace(ELASTIC, anisotropy=2)], phases)
    late = solution.days > 0.2 / rate
    (degree, left), radial = _terzaghi_series(CV * solution.days[late] / 100), np.exp(-rate * solution.days[late])
    return {
        "settlement": Compared(block.settlement(solution)[late], (1 - (1 - degree) * radial) * 600 / CONFINED),
        "pore pressure": Compared(block.pressure(solution, 0, -10)[late], 60 * (left * radial - vacuum), 60),
    }


def sinking_fill(tolerance=0.01):
    """5 m of fill on 10 m of clay, with the water at the ground. What sinks below the water weighs less."""
    block = Block([0, 1], np.r_[np.linspace(-10, 0, 11), np.linspace(0.5, 5, 10)])
    soils = [replace(OHTA, unit_weight=WATER + 4, compression=0.5, permeability=K), Material(Law.ELASTIC, 18, 1e6)]
    fill, fixed = block.mesh.centres[:, 1] > 0, block.fixed | block.select(p=block.z >= 0)
    phases = [(0, -1 * fill, None), (1000, 1 * fill, fill), (1e6, 1 * fill, None)]
    phases = [block.phase(d, block.press(10, level=0), material=m, placed=p, fixed=fixed) for d, m, p in phases]
    solution = block.solve(
        soils, phases, lambda z: np.maximum(10 - 4 * z, 1), K0, water_level=0, large_strain=True, tolerance=tolerance
    )

    def settlement(load):
        return quad(lambda depth: 0.5 / V0 * math.log1p(load / (10 + 4 * depth)), 0, 10)[0]

    exact = brentq(lambda sunk: settlement(90 - WATER * sunk) - sunk, 0, 5)
    return {"settlement": Compared(block.settlement(solution)[-1], exact)}


def prandtl(factor, stiffness=250, large_strain=False, clay=None):
    """A flexible strip, 2 m wide, loaded to `factor`·c on weightless soil under 50 kPa all round.

    The soil has E = `stiffness`·c, or else it is undrained `clay`, whose c is its critical state in plane strain.
    Gives how the analysis ended, the load that it reached over c, and the settlement over the width.
    """
    block = Block([0, 0.4, 0.7, 0.9, 1, 1.1, 1.3, 1.7, 2.3, 3, 4, 6], [-4, -2.5, -1.5, -1, -0.6, -0.3, -0.1, 0], True)
    soil, c, around = Material(Law.MOHR_COULOMB, WATER, 20 * stiffness, NU, cohesion=20), 20, block.press(50)
    if clay:
        soil = replace(clay, k0=1.0, permeability=1e-12)
        c = M * 50 / math.sqrt(3) * (2 if clay is CAM else math.e) ** (KAPPA / LAMBDA - 1)
    drains = block.fixed | block.select(x=block.base, p=True)
    fixed = drains & ~block.select(p=bool(clay))
    phases = [block.phase(0, around, fixed=drains), block.phase(1, around + block.press(c * factor, 1), fixed=fixed)]
    solution = block.solve([soil], phases, lambda z: 50 + 0 * z, may_fail=True, large_strain=large_strain)
    return Ending(solution.ending[0]), float(factor * solution.days[-1]), float(block.settlement(solution)[-1] / 2)


@cache
def strip(clay=False, cell=2.5, tolerance=0.01):
    """Half of 100 m × 20 m, with 50 kPa on the middle 20 m over 5 years, at 50 years. Against OpenGeoSys 6.5.9."""
    xs = np.r_[np.arange(0, 20, cell), np.geomspace(20, 50, round(12.5 / cell) + 1)]
    block, held = Block(xs, np.arange(-20, 0.1, cell)), 100 * clay
    soil, fixed = replace(CAM if clay else ELASTIC, permeability=8.64e-5), block.fixed | block.select(x=block.base)
    phases = [(0, 0), (5, 50), (45, 50)]
    phases = [block.phase(YEAR * t, block.press(held) + block.press(q, 10), fixed=fixed) for t, q in phases]
    solution = block.solve([soil], phases, lambda z: held + 0 * z, yielding=110 * clay, tolerance=tolerance)
    return {"settlement": Compared(block.settlement(solution)[-1], 0.215895 if clay else 0.141571)}


@cache
def explicit_strip(steps):
    """The settlement of the Cam clay strip by a program that shares nothing with the product.

    Nine-node rectangles with four pressures, the continuum elastoplastic matrix in forward steps, and backward Euler.
    """
    xs, zs = np.r_[np.arange(0, 20, 2.5), np.geomspace(20, 50, 6)], np.arange(-20, 0.1, 2.5)
    roots, weights = np.polynomial.legendre.leggauss(3)
    curved = np.column_stack([roots * (roots - 1) / 2, 1 - roots**2, roots * (roots + 1) / 2])
    curving = np.column_stack([roots - 0.5, -2 * roots, roots + 0.5])
    straight, sloping = np.column_stack([1 - roots, 1 + roots]) / 2, np.tile([-0.5, 0.5], (3, 1))
    nodes = np.arange((2 * len(zs) - 1) * (2 * len(xs) - 1)).reshape(2 * len(zs) - 1, -1)
    corners = 2 * nodes.size + np.arange(len(zs) * len(xs)).reshape(len(zs), -1)
    cells = [(j, i) for j in range(len(zs) - 1) for i in range(len(xs) - 1)]
    own = np.array([nodes[2 * j : 2 * j + 3, 2 * i : 2 * i + 3].ravel() for j, i in cells])
    dofs = np.hstack([2 * own, 2 * own + 1, [corners[j : j + 2, i : i + 2].ravel() for j, i in cells]])
    dx, dz = np.array([(xs[i + 1] - xs[i], zs[j + 1] - zs[j]) for j, i in cells]).T[..., None, None] / 2
    area = (dx * dz)[:, 0] * np.kron(weights, weights)
    b = np.zeros((len(cells), 9, 4, 18))  # xx, zz, yy and √2·xz
    b[:, :, 0, :9], b[:, :, 1, 9:] = -np.kron(curved, curving) / dx, -np.kron(curving, curved) / dz
    b[:, :, 3, :9], b[:, :, 3, 9:] = b[:, :, 1, 9:] / math.sqrt(2), b[:, :, 0, :9] / math.sqrt(2)
    unit, gradient = (
        np.array([1.0, 1, 1, 0]),
        np.stack([np.kron(straight, sloping) / dx, np.kron(sloping, straight) / dz]),
    )
    coupling = np.einsum("eg,egi,gj->eij", area, unit @ b, np.kron(straight, straight))
    flow = 8.64e-5 / WATER * np.einsum("eg,degi,degj->eij", area, gradient, gradient)
    size = corners.max() + 1
    held = np.r_[2 * nodes[:, [0, -1]].ravel(), 2 * nodes[0], 2 * nodes[0] + 1, corners[-1]]
    free, load, total = np.setdiff1d(np.arange(size), held), np.zeros(size), np.zeros(size)
    for i in range(4):
        load[2 * nodes[-1, 2 * i : 2 * i + 3] + 1] -= 50 * 2.5 * np.array([1, 4, 1]) / 6
    places = np.repeat(dofs, 22, axis=1).ravel(), np.tile(dofs, 22).ravel()
    stress, pc, now = 100 * unit * np.ones((*area.shape, 1)), np.full(area.shape, 110.0), 0.0
    for time in np.r_[np.linspace(0, 5, steps + 1)[1:], np.geomspace(5, 50, steps + 1)[1:]]:
        p = stress @ unit / 3
        deviator, volumetric = stress - p[..., None] * unit, np.outer(unit, unit)
        d = (V0 * p / KAPPA)[..., None, None] * (volumetric + 2 * SHEAR_OVER_BULK * (np.eye(4) - volumetric / 3))
        through = p + 1.5 * (deviator**2).sum(axis=-1) / (M * M * p)
        yielding, pc = through >= pc, np.maximum(pc, through)
        normal = 3 * deviator + (M * M * (2 * p - pc) / 3)[..., None] * unit
        pushed = (d @ normal[..., None])[..., 0]
        resistance = (pushed * normal).sum(axis=-1) + M**4 * p * pc * (2 * p - pc) * V0 / (LAMBDA - KAPPA)
        d -= (yielding / resistance)[..., None, None] * pushed[..., None] * pushed[..., None, :]
        days, stiffness = YEAR * (time - now), (area[..., None, None] * b.swapaxes(2, 3) @ d @ b).sum(axis=1)
        blocks = np.block([[stiffness, coupling], [coupling.swapaxes(1, 2), -days * flow]])
        forces = load * (min(time, 5) - min(now, 5)) / 5
        np.add.at(forces, dofs[:, 18:], days * (flow @ total[dofs[:, 18:], None])[..., 0])
        change = np.zeros(size)
        change[free] = spsolve(sparse.csc_array((blocks.ravel(), places))[free][:, free], forces[free])
        stress, total, now = stress + (d @ b @ change[dofs[:, None, :18, None]])[..., 0], total + change, time
    return float(-total[2 * nodes[-1, 0] + 1])


def strip_against_explicit():
    """The explicit program is of first order, so two runs extrapolate to steps of no length."""
    exact = 2 * explicit_strip(600) - explicit_strip(300)
    return {"settlement": Compared(strip(clay=True)["settlement"].computed, exact)}
