"""What the checks of a concrete wall start from: its loads, the loads beyond a cut, and its piles."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from chisui.deliver.documents.drafting import View
from chisui.deliver.documents.exhibits import Cell, Figure, Grid, Item, Once, Worked
from chisui.structures.common.load_diagram import LoadDiagram
from chisui.structures.common.load_tables import spread_grid
from chisui.structures.common.pile_curves import pile_exhibits
from chisui.text import wording
from chisui.text.language import Say
from chisui_checks.common.retaining_walls.loads import Loaded
from chisui_checks.common.retaining_walls.piled import Piled
from chisui_checks.common.retaining_walls.stability import base_pressure
from chisui_checks.common.sides import Side
from chisui_checks.common.spreads import Cantilever, Spread
from chisui_checks.mechanics.pile_rows import long_pile
from chisui_checks.result import Result, Unchecked
from chisui_geometry.marks import Ink
from chisui_geometry.message import msg
from chisui_geometry.sketch import Sketch

_WEIGHTS = msg(
    "The pressure of a weight is its unit weight times its height. Uplift falls along the weighted seepage path."
)
_PUSHES = msg("Water pressure is that behind less that in front. Earth pressure is the growth of the wedge's thrust.")
_WESTERGAARD = msg("In an earthquake, open water adds 7/8·kh·γw·√(H·h) at depth h of H.")


def _view(loaded: Loaded, say: Say, width: float) -> Sketch:
    shape, case, way = loaded.shape, loaded.case, int(loaded.towards)
    view = View(min(20 / (shape.crest - shape.base), 0.26 * width / (shape.ends.land - shape.ends.river)))
    view.shape("SECTION", shape.outline)
    diagram, forces = LoadDiagram(view), loaded.forces
    diagram.above((f.symbol, f.value, f.at) for f in forces if f.vertical and f.symbol != "U")
    under = [("U", Spread(msg("Uplift"), loaded.x, loaded.uplift, loaded.dx), Ink.BLUE)]
    with suppress(Unchecked):
        under += (
            []
            if shape.piles
            else [("V", Spread(msg("Ground reaction"), loaded.x, base_pressure(loaded), loaded.dx), Ink.PURPLE)]
        )
    diagram.level_forces((f.symbol, f.value, f.at) for f in forces if f.spread is None)
    pushes = [
        (f.symbol, replace(f.spread, pressures=way * f.spread.pressures), Ink.BLUE if f.symbol == "Pw" else Ink.OLIVE)
        for f in forces
        if f.spread and not f.vertical
    ]
    diagram.beside(-way, pushes)
    diagram.under(under)
    waters = [(say(msg("water behind")), loaded.behind), (say(msg("water in front")), loaded.front)]
    waters = waters if case.river != case.land else [(say(msg("water")), case.river)]
    diagram.levels(-way, [("", shape.base), ("", shape.crest), *(w for w in waters if w[1] > shape.base)])
    return view.sketch


def name_of(loaded: Loaded, say: Say) -> str:
    """Its case, and how it departs from that."""
    ways = [
        *([msg("towards the river")] if loaded.towards is Side.RIVER else []),
        *([msg("with the soil in front")] if loaded.covered else []),
        *([msg("with no push from clay")] if loaded.least else []),
    ]
    return ", ".join(
        filter(
            None,
            [
                wording.place(loaded.part, say),
                wording.case(loaded.case.name, say),
                *map(say, ways),
                say(loaded.variant),
            ],
        )
    )


def totals_grid(loaded: Loaded, say: Say) -> Grid:
    rows: list[tuple[Cell, ...]] = [
        (f.symbol, say(f.name), *((f.value, None) if f.vertical else (None, f.value)), f.at, loaded.moment(f))
        for f in loaded.forces
    ]
    sums = {msg("Sum"): loaded.totals()}
    if loaded.shape.piles and loaded.case.surcharge:
        sums[msg("Sum with no traffic over the base")] = loaded.totals_without_traffic()
    elif not loaded.shape.piles and any(force.symbol == "Wq" for force in loaded.forces):
        sums[msg("Sum without Wq, which is not relied on to hold the wall")] = loaded.totals(
            without=msg("Load on the crest")
        )
    rows += [
        ("", say(name), vertical, horizontal, None, moment) for name, (horizontal, vertical, moment) in sums.items()
    ]
    header = [say(msg("Symbol")), say(msg("Load")), "V (kN/m)", "H (kN/m)", "x, z (m)", "M (kN·m/m)"]
    note = msg(
        "V acts at x and H at z. Moments are about the middle of the base, at x = {x:.3f} m and z = {z:.3f} m.",
        x=sum(loaded.shape.ends) / 2,
        z=loaded.shape.base,
    )
    return Grid(say(msg("Loads: {name}", name=name_of(loaded, say))), header, rows, [0, 0, 2, 2, 3, 2], note=say(note))


def _pushes_note(loaded: Loaded, say: Say) -> str:
    return " ".join(map(say, [_PUSHES, *[_WESTERGAARD] * bool(loaded.case.seismic_coefficient)]))


def _wedge(loaded: Loaded, x: float, foot: float, say: Say) -> Iterator[Item]:
    if soil := loaded.backfill(x, foot):
        title = say(msg("Trial wedge behind x = {x:.2f} m, down to z = {z:.2f} m", x=x, z=foot))
        working = soil.working(loaded.unyielding)
        yield Once((title, loaded.case.name, working.value), lambda: [Worked(title, working)])


def _loads(loaded: Loaded, drawn: bool, say: Say) -> Iterator[Item]:
    name, shape = name_of(loaded, say), loaded.shape
    if drawn:
        yield Figure(say(msg("Loads: {name} (kN/m, kN/m²)", name=name)), partial(_view, loaded, say))
    vertical, level = ([f.spread for f in loaded.forces if f.spread and f.vertical is flag] for flag in (True, False))
    yield spread_grid(say(msg("Vertical loads")), vertical, sum(shape.ends) / 2, say, upright=False, note=say(_WEIGHTS))
    yield from _wedge(loaded, loaded.heel, shape.base, say)
    waters = (loaded.behind, loaded.front)
    yield spread_grid(
        say(msg("Horizontal pressures")), level, shape.base, say, breaks=waters, note=_pushes_note(loaded, say)
    )
    yield totals_grid(loaded, say)


def loading(loaded: Loaded, say: Say, drawn: bool = False) -> Once:
    return Once(id(loaded), partial(_loads, loaded, drawn, say))


def _cut(cut: Cantilever, say: Say) -> Iterator[Item]:
    loaded = cut.source
    assert isinstance(loaded, Loaded)
    name, note = name_of(loaded, say), say(msg("The sums are the shear S and the moment M at the cut."))
    if cut.upright:
        yield from _wedge(loaded, loaded.shape.stem.on(loaded.towards.opposite), loaded.shape.foot, say)
        title = msg("Loads on the stem above z = {z:.2f} m: {name}", z=cut.root, name=name)
    else:
        yield loading(loaded, say)
        title = msg("Upward loads on the slab beyond x = {x:.2f} m: {name}", x=cut.root, name=name)
    if cut.couple:
        note += " " + say(msg("The heads of the piles add {moment:.2f} kN·m/m.", moment=cut.couple))
    breaks = (loaded.behind, loaded.front) if cut.upright else ()
    yield spread_grid(say(title), cut.beyond(), cut.root, say, cut.outwards, cut.upright, breaks, note)


def _pile(pile: Piled, say: Say) -> Iterator[Item]:
    shape = pile.loaded.shape
    length = min(long for _, long in shape.piles)
    curves = long_pile(pile.shear, pile.head, pile.beta, pile.free, pile.stiffness, shape.base, length)
    return pile_exhibits(say(msg("A pile with its head fixed, {name}", name=name_of(pile.loaded, say))), curves, say)


def concrete_exhibits(result: Result, say: Say, drawn: bool = False) -> Iterator[Item]:
    """With `drawn`, a loading that has not been printed yet comes with its figure."""
    match basis := result.basis:
        case Loaded():
            yield loading(basis, say, drawn)
        case Cantilever():
            yield Once(id(basis), partial(_cut, basis, say))
        case Piled():
            yield loading(basis.loaded, say)
            if result.id == "pile.stress":
                yield Once(id(basis), partial(_pile, basis, say))
