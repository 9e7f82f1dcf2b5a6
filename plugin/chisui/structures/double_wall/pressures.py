"""The pressures on a double wall in one case, layer by layer."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from chisui.deliver.documents.drafting import View
from chisui.deliver.documents.exhibits import Cell as Entry
from chisui.deliver.documents.exhibits import Figure, Grid, Item, Once, Worked
from chisui.structures.common.load_diagram import LoadDiagram
from chisui.structures.common.load_tables import earth_grid, overburden_grid, spread_grid
from chisui.structures.common.pile_curves import pile_exhibits
from chisui.text import wording
from chisui.text.language import Say
from chisui_checks.common.retaining_walls.site import Column
from chisui_checks.common.sides import Side
from chisui_checks.common.spreads import Array, Cantilever, Spread
from chisui_checks.mechanics.strata import between
from chisui_checks.result import Result
from chisui_checks.walls.double.cell import Anchored, Cell, Sheared
from chisui_checks.walls.double.check import LOADED_WIDTH, PILES
from chisui_checks.working import Working
from chisui_geometry.marks import Ink
from chisui_geometry.message import Message, msg
from chisui_geometry.sketch import Sketch

_WATER, _ACTIVE, _PASSIVE = msg("Water pressure"), msg("Active earth pressure"), msg("Passive earth pressure")
_ACTIVE_RULE = msg("p = KA·σv′ − 2c·√KA, and at least 0.")
_PASSIVE_RULE = msg("p = KP·σv′ + 2c·√KP.")
_WEAK = msg(
    "Where φ is too small for that, as in clay, KA is its static value plus 0.75·k′, and KP its static value less that."
)
_NET_WATER = msg(
    "Water pressure is γw times the difference of the two levels. Below the lower one it stays whole in clay, and "
    "falls to half at the tip where there is only sand."
)
_SHAKEN = msg(
    "Open water adds 7/8·kh·γw·√(H·h) at depth h of H. Inertia is kh·γ·B, and falls to nothing 10 m below the ground."
)


def _name(cell: Cell, say: Say) -> str:
    parts = [
        wording.case(cell.case.name, say),
        *([say(msg("towards the river"))] if cell.towards is Side.RIVER else []),
    ]
    deeper = [say(msg("down to z = {z:.2f} m", z=cell.tip))] if cell.tip != max(cell.pair.tips) else []
    return ", ".join([*parts, *deeper])


def _spread(cell: Cell, name: Message, pressures: Array) -> Spread:
    return Spread(name, cell.z, pressures, cell.dz)


def _pushes(cell: Cell) -> dict[str, Spread]:
    """By symbol."""
    return {
        "Fw": _spread(cell, _WATER, cell.water),
        "FA": _spread(cell, _ACTIVE, cell.active),
        "FI": _spread(cell, msg("Inertia"), cell.inertia),
    }


def _slab(cell: Cell) -> Spread:
    force, level = cell.slab_inertia
    return Spread(msg("Inertia of the crest slab"), np.array([level]), np.array([force]))


def _view(cell: Cell, say: Say, width: float) -> Sketch:
    pair, way, top = cell.pair, int(cell.towards), max(cell.pair.tops)
    view = View(min(30 / (top - cell.tip), 0.16 * width / pair.width))
    for x, head in zip(pair.x, pair.tops, strict=True):
        view.line("SECTION", [(x, head), (x, cell.tip)])
    for z, ink in (*((tie, Ink.PLAIN) for tie in pair.ties), (cell.top, Ink.BROWN), (pair.ground, Ink.BROWN)):
        view.line("SECTION", [(pair.x.river, z), (pair.x.land, z)], ink)
    diagram = LoadDiagram(view)
    diagram.beside(-way, zip(_pushes(cell), _pushes(cell).values(), (Ink.BLUE, Ink.OLIVE, Ink.PURPLE), strict=True))
    diagram.beside(way, [("Fp", _spread(cell, _PASSIVE, cell.passive), Ink.TEAL)])
    diagram.levels(-way, [("", top), ("", cell.tip), ("", cell.pushing[1]), (say(msg("water")), cell.behind)])
    front = cell.case.water.on(cell.towards)
    diagram.levels(way, [(say(msg("ground")), cell.resisting[cell.towards][0].top), (say(msg("water")), front)])
    return view.sketch


def _overburden(title: Message, cell: Cell, column: Column, say: Say) -> Grid:
    layers = between(column.layers, np.inf, cell.tip)
    weights, water = (
        [cell.site.soils[each.name].unit_weight for each in layers],
        (column.water, cell.site.water.unit_weight),
    )
    return overburden_grid(say(title), layers, weights, water, column.surcharge, say)


def _earth(title: Message, cell: Cell, column: Column, load: Spread, origin: float, say: Say, way: int = 1) -> Grid:
    """Active or passive, by the name of the load."""
    friction, shaking, is_active = cell.piles.wall_friction, cell.shaking, load.name == _ACTIVE
    own = column.active_coefficient if is_active else column.passive_coefficient
    factors = ({"k′": column.apparent(shaking)} if shaking else {}) | {
        "KA" if is_active else "KP": own(friction, shaking)
    }
    method = msg(
        "The coefficient is the horizontal part of Coulomb's, with δ = {friction:g}° but at most {share}·φ.",
        friction=friction,
        share="2/3" if is_active else "1/3",
    )
    seismic = [msg("It follows Mononobe–Okabe at k′, which is kh·γ/γ′ under water.")] if shaking else []
    seismic += (
        [_WEAK]
        if shaking and (np.arctan(column.apparent(shaking)) > np.radians(column.friction))[column.present].any()
        else []
    )
    note = " ".join(map(say, [_ACTIVE_RULE if is_active else _PASSIVE_RULE, method, *seismic]))
    return earth_grid(say(title), column, load, factors, origin, note, say, way)


def _sums(title: str, loads: dict[str, Spread], level: float, say: Say) -> Grid:
    """Of what lies above a level, and about it."""
    rows: list[tuple[Entry, ...]] = []
    for symbol, load in loads.items():
        forces = load.forces * (load.at > level)
        if abs(force := float(forces.sum())) > 1e-9:
            moment = float(forces @ (load.at - level))
            rows.append((symbol, say(load.name), force, moment / force, moment))
    rows.append(("", say(msg("Sum")), sum(float(r[2] or 0) for r in rows), None, sum(float(r[4] or 0) for r in rows)))
    header = [say(msg("Symbol")), say(msg("Load")), "P (kN/m)", "y (m)", "P·y (kN·m/m)"]
    return Grid(title, header, rows, [0, 0, 2, 3, 2], note=say(msg("Arms are from z = {z:.3f} m.", z=level)))


def net_loads(cell: Cell) -> dict[str, Spread]:
    return _pushes(cell) | {"FIc": _slab(cell), "Fp": _spread(cell, _PASSIVE, -cell.passive)}


def totals_grid(cell: Cell, say: Say) -> Grid:
    return _sums(say(msg("Loads: {name}", name=_name(cell, say))), net_loads(cell), cell.tip, say)


def _pressures(cell: Cell, say: Say) -> Iterator[Item]:
    name, (fill, foot, behind), front = _name(cell, say), cell.pushing, cell.outside(cell.towards)[1]
    yield Figure(say(msg("Loads: {name} (kN/m, kN/m²)", name=name)), partial(_view, cell, say))
    others = [
        _spread(cell, _WATER, cell.water - cell.shaken_water),
        _spread(cell, msg("Dynamic water pressure"), cell.shaken_water),
        _pushes(cell)["FI"],
    ]
    note = " ".join(map(say, [_NET_WATER, *[_SHAKEN] * bool(cell.shaking)]))
    yield spread_grid(say(msg("Water pressure and inertia")), others, cell.tip, say, breaks=cell.case.water, note=note)
    if fill:
        yield Worked(say(msg("Trial wedge in the fill behind the wall")), fill.working())
        above = [_spread(cell, _ACTIVE, cell.active * (cell.z > foot))]
        note = say(msg("The pressure is the growth of the wedge's thrust with depth."))
        yield spread_grid(
            say(msg("Active pressure of the fill")), above, cell.tip, say, breaks=[cell.behind], note=note
        )
    yield _overburden(msg("Overburden behind the wall"), cell, behind, say)
    yield _earth(
        msg("Active pressure of the ground"),
        cell,
        behind,
        _spread(cell, _ACTIVE, cell.active * (cell.z <= foot)),
        cell.tip,
        say,
    )
    yield _overburden(msg("Overburden in front of the wall"), cell, front, say)
    yield _earth(_PASSIVE, cell, front, _spread(cell, _PASSIVE, cell.passive), cell.tip, say)
    yield _overburden(msg("Overburden between the piles"), cell, cell.inner, say)
    yield totals_grid(cell, say)


def pressures(cell: Cell, say: Say) -> Once:
    return Once(id(cell), partial(_pressures, cell, say))


def _sheared(cut: Sheared, say: Say) -> Iterator[Item]:
    cell, level = cut.cell, cut.level
    yield pressures(cell, say)
    above = Cantilever(level, 1, True, [*net_loads(cell).values()]).beyond()
    yield spread_grid(say(msg("Loads above the cut, for Md")), above, level, say, breaks=cell.case.water)
    factors = {"KP": cell.inner.passive_coefficient(), "KA": cell.inner.active_coefficient()}
    rule = msg(
        "p is the passive less the active pressure, with δ = 0. It counts up to the height at which a pair of slip "
        "planes, which take 2/cos φ of the width for each metre, has crossed the wall. The top row counts in part."
    )
    margin = _spread(cell, _PASSIVE, cell.fill_resistance(level))
    yield earth_grid(say(msg("Resistance of the fill, for Mr0")), cell.inner, margin, factors, level, say(rule), say)
    below = Cantilever(level, -1, True, [_spread(cell, _PASSIVE, cell.passive)]).beyond()
    yield spread_grid(say(msg("Passive pressure below the cut, for Mp")), below, level, say, -1)


def _thrust(pile: Anchored, say: Say) -> Iterator[Item]:
    cell, side, tie = pile.cell, pile.side, pile.cell.pair.ties[-1]
    counted = (cell.z < (tie if pile.bent is None else np.inf)) * (cell.thrust(side) > 0)
    active = _spread(cell, _ACTIVE, counted * cell.loaded_fill.active(cell.piles.wall_friction, cell.shaking))
    water, front = _spread(cell, _WATER, counted * cell.water_within(side)), cell.outside(side)[1]
    yield _overburden(msg("Overburden between the piles, with the load on the crest"), cell, cell.loaded_fill, say)
    yield _earth(msg("Active pressure on the pile from within"), cell, cell.loaded_fill, active, tie, say, -1)
    levels = (cell.fill_water, cell.case.water.on(side))
    note = say(
        msg("The water stands at {inner:z.2f} m within and {outer:z.2f} m outside.", inner=levels[0], outer=levels[1])
    )
    yield spread_grid(
        say(msg("Water pressure on the pile from within")), [water], tie, say, -1, breaks=levels, note=note
    )
    if pile.bent is None:
        passive = _spread(cell, _PASSIVE, front.passive(cell.piles.wall_friction, cell.shaking) * (cell.z < tie))
        yield _earth(msg("Passive pressure in front of the pile"), cell, front, passive, tie, say, -1)


def _bending(pile: Anchored, say: Say) -> Iterator[Item]:
    cell, w = pile.cell, Working()
    assert pile.bent is not None
    yield from _thrust(pile, say)
    names = dict.fromkeys(layer.name for layer in between(cell.outside(pile.side)[0], np.inf, cell.tip))
    for number, name in enumerate(names, 1):
        modulus = cell.site.subgrade(name, LOADED_WIDTH, cell.case)
        w.let(f"kH{number}", modulus, "kN/m³", msg("Subgrade reaction of {soil}", soil=name))
    yield from [Worked(say(msg("Springs in front of the pile")), w)] if names else ()
    name = f"{wording.place(PILES[pile.side], say)}, {wording.case(cell.case.name, say)}"
    yield from pile_exhibits(name, pile.bent, say)


def cell_exhibits(result: Result, say: Say) -> Iterator[Item]:
    match basis := result.basis:
        case Cell():
            yield pressures(basis, say)
        case Sheared():
            yield from _sheared(basis, say)
        case Anchored():
            yield Once(id(basis), partial(_thrust if basis.bent is None else _bending, basis, say))
