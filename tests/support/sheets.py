"""Office-style sheets of seeded dimensions, each with the assertions that its true geometry gives."""

import random
import tomllib

import numpy as np
import shapely
from pytest import approx

import drafting
from chisui.job.file import load_job
from chisui.job.key_tree import job_text
from chisui.job.sources import read_source
from chisui.structures.table import STRUCTURES
from chisui.text.language import speak
from chisui.workflows.init.starter import starter_job
from chisui_checks.common.sheet_piles.drawn import uprights
from chisui_checks.mechanics.strata import Strata, top_of
from chisui_checks.sabo.inputs import Sabo
from chisui_checks.sabo.site import read_dam
from chisui_checks.sluiceway.inputs import Sluiceway
from chisui_checks.sluiceway.site import read_site
from chisui_checks.soils import Water
from drafting import Cutoff, Embankment

SYMBOLS = ("line", "rectangle", "zigzag")


def merged(table, more):
    return table | {k: merged(table.get(k, {}), v) if isinstance(v, dict) else v for k, v in more.items()}


def start(path, values=None):
    """The job that init writes, with what every soil needs and then these values laid over it."""
    job = tomllib.loads(starter_job(path, STRUCTURES, None, speak("en")))
    needed = {"soils": {name: {"kind": "sand", "unit_weight": 18} for name in job["soils"]}} if "soils" in job else {}
    (written := path.with_name("job.toml")).write_text(job_text(merged(merged(needed, job), values or {})), "utf-8")
    return written


def section_of(job):
    return read_source(load_job(job, STRUCTURES)).section


def sluiceway(seed):
    rng = random.Random(seed)
    spans = tuple(rng.choice([8.0, 9.5, 11.0, 12.0]) for _ in range(rng.choice([4, 5])))
    spans = (*spans[:-1], max(spans[-1], 37 - sum(spans[:-1])))
    middle, length = spans[0] + spans[1] / 2, sum(spans)
    piles = [rng.choice([3.5, 5.0, 6.5, 9.0]) for _ in range(3)]
    return drafting.Sluiceway(
        river=rng.choice(["left", "right"]),
        spans=spans,
        cells=rng.choice([1, 1, 2]),
        inner_width=rng.choice([1.25, 2.0, 2.5]),
        inner_height=rng.choice([1.75, 2.0, 2.25]),
        bottom_slab=rng.choice([0.4, 0.5, 0.6]),
        haunch=rng.choice([0, 0.15, 0.2]),
        stone=rng.choice([0, 0.2]),
        cutoffs=(Cutoff(0.5, piles[0]), Cutoff(middle, piles[1], above=1.0), Cutoff(length - 0.5, piles[2])),
        pile_symbol=SYMBOLS[seed % 3],
        pile_shown=rng.choice([None, 4.0]),
        levee=Embankment(
            berm_width=rng.choice([0, 3.0]), extra=rng.choice([0, 0.4]), river_slope=rng.choice([2.0, 2.5])
        ),
    )


def assert_strata(section, ground, places, shift=0.0):
    strata = Strata(section.regions_of("soils"))
    for x in places:
        found = strata.column(x + shift)[-len(ground.strata) :]
        assert [layer.name for layer in found] == [stratum.symbol for stratum in ground.strata]
        assert [layer.top for layer in found] == approx([ground.top(i, x) for i in range(len(found))], abs=0.03)


def assert_sluiceway(spec, section):
    site = read_site(section, Sluiceway(), {}, Water(), "layers", [])
    bore = spec.inner_width * spec.inner_height - 2 * spec.haunch**2
    assert site.barrel.ends == approx(spec.stations, abs=0.002)
    assert site.barrel.base_at(0) == approx(spec.underside, abs=0.002)
    assert site.barrel.spans[1].profile.area == approx(
        spec.outer_width * (spec.top - spec.underside) - spec.cells * bore, rel=1e-3
    )
    expected = [(c.x, spec.pile_head(c) - c.pile_length, c.pile_beside) for c in spec.cutoffs]
    assert [(c.x, c.tip, c.lateral) for c in site.cutoffs] == [approx(each, abs=0.02) for each in expected]
    assert [pier.x for pier in site.piers] == approx([spec.pier_length / 2], abs=0.3)
    x, z = np.array(spec.levee.outline(spec.levee_toe)[1:-1]).T
    assert top_of(section.lines_of("new_levee"), x) == approx(z, abs=0.01)
    assert section.lines_of("old_levee")[0].bounds[3] == approx(spec.old_crest, abs=0.01)
    assert_strata(section, spec.ground, (1, spec.length / 2, spec.length - 1))


def dam(seed):
    rng = random.Random(seed)
    return drafting.SaboDam(
        river=rng.choice(["left", "right"]),
        base=rng.choice([48.5, 120.0, 731.25]),
        height=rng.choice([7.0, 9.5, 12.0, 14.0]),
        crest_width=rng.choice([3.0, 3.5]),
        downstream_slope=rng.choice([0.2, 0.3]),
        upstream_slope=rng.choice([0.15, 0.4, 0.65]),
        notch_width=rng.choice([5.0, 8.0]),
        apron_thickness=rng.choice([1.0, 1.5]),
    )


def assert_dam(spec, section):
    found = read_dam(section, Sabo(), "layers")
    body = shapely.affinity.translate(shapely.Polygon(spec.body()), -spec.heel)
    assert found.overflow.shape.symmetric_difference(body).area < 0.02
    assert (found.front.right - found.front.left, found.front.height) == approx(
        (spec.notch_width, spec.wing_top - spec.crest), abs=0.005
    )
    assert [each.top for each in found.bodies] == approx([spec.crest, spec.wing_top], abs=0.005)
    assert found.apron.area == approx(spec.apron_length * spec.apron_thickness, rel=0.03)


def levee(seed):
    rng = random.Random(seed)
    return drafting.Levee(
        river=rng.choice(["left", "right"]),
        planned=Embankment(
            crest=rng.choice([8.2, 8.7, 9.6]), berm_width=rng.choice([0, 3.0]), extra=rng.choice([0, 0.4])
        ),
        old=rng.choice([None, drafting.Levee().old]),
        river_pile=rng.choice([0, 8.0]),
        land_pile=rng.choice([0, 6.5]),
        pile_symbol=rng.choice(SYMBOLS),
        naming=("inside", "circle", "leader", "hatch")[seed % 4],
    )


def assert_levee(spec, section):
    regions = [region for region in section.regions_of("soils") if region.shape.centroid.y > spec.ground.level]
    fill, outline = shapely.union_all([region.shape for region in regions]), spec.outline()
    toe = fill.bounds[0]
    assert fill.symmetric_difference(shapely.affinity.translate(shapely.Polygon(outline), toe)).area < 0.1
    piles = [(x, spec.ground.level - n) for x, n in ((0, spec.river_pile), (outline[-1][0], spec.land_pile)) if n]
    assert [(x - toe, tip) for x, _, tip in uprights(section, "piles")] == [approx(pile, abs=0.02) for pile in piles]
    assert_strata(section, spec.ground, (-3, 10, outline[-1][0] + 1), toe)


def wall(seed):
    rng = random.Random(seed)
    return drafting.Wall(
        river=rng.choice(["left", "right"]),
        height=rng.choice([5.0, 5.5]),
        base_width=rng.choice([3.6, 4.0, 5.0]),
        footing=rng.choice([0.5, 0.6, 0.8]),
        stone=rng.choice([0, 0.2]),
        backfill=rng.choice([4.0, 5.5]),
        pile_length=rng.choice([0, 3.0, 4.5]),
        pile_symbol=SYMBOLS[seed % 3],
    )


def assert_wall(spec, section):
    (concrete,) = (region.shape for region in section.regions_of("wall"))
    toe = concrete.bounds[0]
    assert concrete.symmetric_difference(shapely.affinity.translate(shapely.Polygon(spec.outline()), toe)).area < 0.005
    piles = [approx((spec.pile_x, spec.pile_tip), abs=0.02)] if spec.pile_length else []
    assert [(x - toe, tip) for x, _, tip in uprights(section, "cutoffs")] == piles
    surface = Strata(section.regions_of("soils")).surface([toe - 0.5, toe + spec.base_width - 0.2])
    assert surface == approx([spec.ground.level, spec.backfill], abs=0.01)
    assert_strata(section, spec.ground, (-1,), toe)


def double_wall(seed):
    rng = random.Random(seed)
    return drafting.DoubleWall(
        river=rng.choice(["left", "right"]),
        width=rng.choice([5.0, 6.0, 7.5]),
        river_pile=rng.choice([13.0, 15.0]),
        land_pile=rng.choice([13.0, 14.0]),
        tie_level=rng.choice([3.5, 4.0]),
        apron_length=rng.choice([0, 4.0]),
        pile_symbol=SYMBOLS[seed % 3],
    )


def assert_double_wall(spec, section):
    (x, *river), (other, *land) = uprights(section, "piles")
    expected = (spec.width, spec.head, spec.head - spec.river_pile, spec.head, spec.head - spec.land_pile)
    assert (other - x, *river, *land) == approx(expected, abs=0.02)
    assert [line.centroid.y for line in section.lines_of("ties")] == approx([spec.tie_level], abs=0.01)
    assert [np.ptp(r.shape.bounds[1::2]) for r in section.regions_of("crest_slab")] == approx([spec.slab], abs=0.005)
    aprons = [spec.apron_length] if spec.apron_length else []
    assert [r.shape.bounds[2] - other for r in section.regions_of("apron")] == approx(aprons, abs=0.13)
    surface = Strata(section.regions_of("soils")).surface([x - 1, x + 2, other + 5])
    assert surface == approx([spec.ground.level, spec.head - spec.slab, spec.ground.level], abs=0.01)
    assert_strata(section, spec.ground, (-2, 2), x)


KINDS = {
    "sluiceway": (sluiceway, assert_sluiceway),
    "sabo-dam": (dam, assert_dam),
    "levee": (levee, assert_levee),
    "retaining-wall": (wall, assert_wall),
    "double-wall": (double_wall, assert_double_wall),
}


def assert_read_from_init(folder, kind, style, seed):
    make, assert_true = KINDS[kind]
    job = start(drafting.draw(spec := make(seed), style, folder / "sheet.dxf"))
    file = load_job(job, STRUCTURES)
    assert (file.job.structure, file.job.source.river) == (kind, spec.river)
    assert_true(spec, section := read_source(file).section)
    assert [str(doubt.text) for doubt in section.doubts] == []
    assert len(section.agreements) > 2
