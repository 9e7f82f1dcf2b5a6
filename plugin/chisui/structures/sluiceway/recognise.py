"""Recognise a sluiceway on a general arrangement."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon

from chisui.structures.common.recognise import soils
from chisui.structures.common.recognise.piles import doubt_unnamed, drawn_alike, give_piles, is_sheet_pile
from chisui.structures.sluiceway.sheet.cross_section import Profile, profiles_in
from chisui.structures.sluiceway.sheet.plan_view import find_plan
from chisui.structures.sluiceway.sheet.side_view import Drawn, find_barrel
from chisui.structures.sluiceway.sheet.sizes_written import hold_bore, hold_pile_lengths
from chisui.structures.sluiceway.sheet.surroundings import PRELOAD, recognise_ground
from chisui.structures.sluiceway.sheet.wing_view import recognise_wings
from chisui_checks.sluiceway.barrel import read_barrel
from chisui_geometry.dxf.reading import Recogniser
from chisui_geometry.dxf.scene import Scene
from chisui_geometry.message import InputError, msg
from chisui_geometry.section import Region, Section
from chisui_geometry.sheet.faces import faces_of, filled, merged, segments_of, size_of
from chisui_geometry.sheet.sight import Sight
from chisui_geometry.sheet.uprights import BEARING_PILE, SHEET_PILE, Upright, find_uprights, remaining

_USUAL = "標準|一般|中央|中間|standard|typical"
_NOT_THE_BARREL = "翼壁|胸壁|門柱|水路|護岸|継手|カラ|[遮ゃ]水|桝|枡|wing|pier"


def recognise(scene: Scene) -> None:
    if (side := scene.sight("spans")) is None:
        return
    side = side.afresh()
    profiles = _profiles(scene)
    hanging = [pile.x for pile in find_uprights(scene.whole, 1.0) if pile.zigzag or pile.labels or pile.length > 4.5]
    if (barrel := find_barrel(side, profiles, hanging)) is None:
        if scene.by_view("spans") and not profiles:
            scene.require("barrel")
        return
    if _is_better(scene, side, barrel):
        scene.give("spans", barrel.spans, side)
    if scene.by_view("barrel") or scene.plain("barrel") is None:
        _give_profiles(scene, side, barrel, profiles)
    piles, deepest = _cutoffs(scene, barrel)
    _pier(scene, side, barrel)
    _plan(scene, barrel, piles)
    if scene.by_view("spans"):
        hold_pile_lengths(scene)
        hold_bore(scene, barrel)
    recognise_wings(scene, barrel)
    recognise_ground(scene, barrel, deepest)


def _profiles(scene: Scene) -> list[Profile]:
    if plain := [Profile(r.across, r.name) for r in scene.plain_regions("barrel") if r.across and r.across.interiors]:
        return plain
    if scene.is_bare and scene.has_loose_ends("barrel"):
        return []
    sights = scene.sights("barrel", ("section", "other", "front"))
    sights = [sight for sight in sights if not scene.probing or not re.search(_NOT_THE_BARREL, sight.title)]
    found = []
    for sight in sights:
        drawn = ("barrel", len(sight.lines), round(float(sight.lines.length.sum()), 3), scene.is_bare)
        own = [] if drawn in scene.pages.searched else profiles_in(sight, scene.request.gap, scene.is_bare)
        if not own:
            scene.pages.searched.add(drawn)
        found += own
    return sorted(found, key=lambda profile: not re.search(_USUAL, profile.name))


def _is_better(scene: Scene, side: Sight, barrel: Drawn) -> bool:
    """Lines that a layer picks keep their plain meaning, unless the sheet shows that it is wrong or there is none."""
    if scene.by_view("spans"):
        return True
    try:
        drawn = scene.plain_regions("spans")
        start = min(region.shape.bounds[0] for region in drawn)
        boxes = [Region("barrel", p.shape, p.name, p.shape) for p in dict.fromkeys(barrel.profiles)]
        ends = (
            read_barrel(Section((*drawn, *(scene.plain_regions("barrel") or boxes))).shifted(-start), None).ends + start
        )
    except (InputError, ValueError):
        if scene.is_bare:
            return not side.found.doubts and not scene.has_loose_ends("spans") and _is_all(side, barrel)
        return True
    own = [
        barrel.ends[0],
        *((a.bounds[2] + b.bounds[0]) / 2 for a, b in zip(barrel.spans, barrel.spans[1:], strict=False)),
        barrel.ends[1],
    ]
    if len(own) == len(ends) and np.abs(own - ends).max() < 0.035:
        scene.found.doubts += [doubt for doubt in side.found.doubts if not scene.is_bare]
        return False
    return barrel.confirmed or (not side.found.doubts and np.abs(ends[[0, -1]] - barrel.ends).max() < 0.35)


def _is_all(side: Sight, barrel: Drawn) -> bool:
    """The picked lines are the barrel and what is cast round it."""
    left, bottom, right, top = shapely.total_bounds(barrel.spans)
    return bool(side.lines.inside((left - 0.5, bottom - 2, right + 0.5, top + 2)).all())


def _give_profiles(scene: Scene, side: Sight, barrel: Drawn, profiles: Sequence[Profile]) -> None:
    used, others = list(dict.fromkeys(barrel.profiles)), []
    for profile in used:
        rivals = [
            p
            for p in profiles
            if abs(p.height - profile.height) < 0.02 and abs(p.shape.area / profile.shape.area - 1) > 0.002
        ]
        if scene.request.named_sections:
            used += [rival for rival in rivals if rival not in used]
        elif rivals and (not re.search(_USUAL, profile.name) or re.search(_USUAL, rivals[0].name)):
            others += [rival.sight for rival in rivals if rival.sight is not None]
            text = msg(
                'The cross-sections "{used}" and "{other}" both fit the side view. The first was used.',
                used=profile.name,
                other=rivals[0].name,
            )
            replace(scene.whole, key="sluiceway.sections").doubt(
                "cross-section", text, barrel.spans[0].centroid.coords[0]
            )
    regions, sights = [], []
    for number, profile in enumerate(used, 1):
        assert profile.sight is not None
        frame = profile.sight.frame
        placed = shapely.transform(profile.shape, lambda p, frame=frame: scene.frame.to_section(frame.to_sheet(p)))
        regions.append(Region("barrel", placed, profile.name or str(number), across=profile.shape))
        sights.append(profile.sight)
    if scene.by_view("barrel"):
        spans = ", ".join(f"S{n}: {profile.name}" for n, profile in enumerate(barrel.profiles, 1))
        scene.whole.note(msg("Each span has the cross-section that fits most of its length: {spans}.", spans=spans))
    scene.give("barrel", regions, *dict.fromkeys([*sights, *others]))


def _cutoffs(scene: Scene, barrel: Drawn) -> tuple[list[tuple[Upright, int]], float]:
    """The piles under the barrel, each with its pen, and their lowest tip. A pile's head may be in a cutoff wall."""
    if (sight := scene.sight("cutoffs")) is None:
        return [], np.inf
    start, end = barrel.ends
    drawn = [pile for pile in find_uprights(sight, 0.8) if pile.tip < barrel.underside(pile.x) - 0.7]
    drawn = [_from_its_head(sight, pile, barrel.underside(pile.x)) for pile in drawn]
    hung = [pile for pile in drawn if pile.top > barrel.underside(pile.x) - (2.5 if pile.labels else 1.6)]
    piles = [pile for pile in hung if start - 0.35 <= pile.x <= end + 0.35]
    crowded = scene.by_view("cutoffs") or len(sight.lines) > 3 * sum(len(pile.segments) + 2 for pile in drawn)
    if crowded:
        scene.accounted |= {label.text for pile in drawn for label in pile.labels}
        piles = _sheet_piles(sight, barrel, remaining(sight, piles))
        for pile in (pile for pile in hung if not start - 0.35 <= pile.x <= end + 0.35 and is_sheet_pile(sight, pile)):
            sight.note(
                msg(
                    "A sheet pile {apart:.1f} m from the barrel is not under it, and was left out.",
                    apart=min(abs(pile.x - start), abs(pile.x - end)),
                )
            )
    elif len(piles) < len(drawn) and not any(
        pile.broken or pile.top < barrel.underside(pile.x) - 0.05 for pile in piles
    ):
        return [], np.inf
    heads = [barrel.underside(pile.x) for pile in piles]
    if not crowded and any(not _is_joined(scene.whole, pile, head) for pile, head in zip(piles, heads, strict=True)):
        return [], np.inf
    lowest = give_piles(scene, "cutoffs", sight, piles, heads)
    return [(pile, int(sight.lines.pen[pile.segments[0]])) for pile in piles], lowest


def _from_its_head(sight: Sight, pile: Upright, underside: float) -> Upright:
    """The piles beside the barrel are drawn in line with the one under it, and rise higher. Its L= is its own."""
    tops = sight.lines.high[pile.segments, 1]
    heads = tops[np.abs(tops - underside + 0.2) < 0.8]
    if pile.top < underside + 0.6 or not len(heads) or not pile.stated or pile.zigzag:
        return pile
    is_whole = abs(pile.stated[0].metres - pile.length) < 0.3
    return pile if is_whole and not pile.broken else replace(pile, top=float(heads.max()))


def _is_joined(whole: Sight, pile: Upright, underside: float) -> bool:
    """It reaches the barrel, or a wall whose two faces hang from the barrel."""
    lines = whole.lines
    walls = lines[
        (lines.size[:, 0] < lines.size[:, 1])
        & (lines.high[:, 1] > underside - 0.45)
        & (lines.low[:, 1] < pile.top + 0.02)
    ]
    aside = walls.middle[:, 0] - pile.x
    return bool(
        pile.top > underside - 0.05 or (((aside > 0) & (aside < 1.5)).any() and ((aside < 0) & (aside > -1.5)).any())
    )


def _sheet_piles(sight: Sight, barrel: Drawn, found: list[Upright]) -> list[Upright]:
    """Of the members at one place the deepest is the pile. The others are the faces of its wall."""
    bearing = [pile for pile in found if pile.is_called(BEARING_PILE) and not pile.is_called(SHEET_PILE)]
    for pile in bearing:
        text = msg("The barrel stands on bearing piles here. They were left out: a flexible sluiceway has none.")
        sight.doubt("unread-part", text, (pile.x, pile.tip))
    treated = [pile.tip for pile in found if not pile.labels and sight.labels_at(pile.shape.buffer(0.5), soils.UNREAD)]
    found = [pile for pile in found if pile.labels or all(abs(pile.tip - tip) > 0.02 for tip in treated)]
    found = [
        pile
        for pile in found
        if pile.is_called(SHEET_PILE)
        or not any(abs(pile.tip - o.tip) + abs(pile.width - o.width) < 0.02 for o in bearing)
    ]
    found = [pile for pile in found if not any(abs(o.x - pile.x) < 1 and o.tip < pile.tip - 0.15 for o in found)]
    named = [pile for pile in found if is_sheet_pile(sight, pile)]
    piles = []
    for pile in found:
        is_like = any(drawn_alike(sight, pile, other) for other in named)
        if pile in named or (barrel.underside(pile.x) - pile.tip > 1.6 and (is_like or not named)):
            piles.append(pile)
            if not _is_joined(sight, pile, barrel.underside(pile.x)):
                text = msg(
                    "This pile's head is under the barrel, with no wall drawn between them. It was taken as joined."
                )
                sight.doubt("cutoff", text, (pile.x, pile.top))
        elif barrel.underside(pile.x) - pile.tip > 1.6:
            sight.note(
                msg(
                    "A plumb line down to {tip:.2f} m is not drawn as the sheet piles are, and was left out.",
                    tip=pile.tip,
                )
            )
    doubt_unnamed(sight, piles)
    return piles


def _pier(scene: Scene, side: Sight, barrel: Drawn) -> None:
    """A column on the roof, whose line closes it, with the deck that it carries."""
    sight = scene.sight("gate_pier")
    if sight is None or (scene.plain("gate_pier") is not None and len(scene.plain_regions("gate_pier")) < 6):
        return
    if taken := scene.taken(sight, "gate_pier"):
        scene.give("gate_pier", [merged(taken)], sight)
        return
    drawn = sight.lines[sight.lines.solid & ~(sight.lines.oblique & (sight.lines.size[:, 0] > 1.5))]
    own = drawn[drawn.pen == barrel.pen]
    for lines in (own, drawn) if scene.by_view("gate_pier") else (drawn + side.lines,):
        roof = [segments_of(span) for span in barrel.spans]
        faces = faces_of(np.concatenate([lines.xy, *roof]), scene.request.gap)
        if (pier := _column(faces, barrel)) is not None:
            scene.give("gate_pier", [pier], sight)
            return


def _column(faces: list[Polygon], barrel: Drawn) -> Polygon | None:
    start, end = barrel.ends

    def stands(face: Polygon) -> bool:
        left, bottom, right, top = face.bounds
        roof = barrel.top((left + right) / 2)
        cut = shapely.clip_by_rect(face, left, roof + 1.0, right, roof + 1.4)
        is_post = not cut.is_empty and 0.25 < size_of(cut)[0] < 3.5 and cut.area > 0.15 * size_of(cut)[0]
        return (
            is_post
            and start - 2 < cut.centroid.x < end + 2
            and roof - 0.03 < bottom < roof + 0.7
            and top > roof + 1.7
            and right - left < 7
        )

    columns = [face for face in faces if stands(face)]
    if not columns:
        return None
    column = min(columns, key=lambda face: (-round(face.bounds[3], 1), -face.area))
    left, bottom, right, top = column.bounds
    decks = [
        f
        for f in faces
        if abs(f.bounds[1] - top) < 0.35 and f.dwithin(column, 0.003) and size_of(f)[1] < 1 and size_of(f)[0] < 6
    ]
    roof = min(barrel.top(left), barrel.top(right))
    foot = shapely.clip_by_rect(column, left, bottom, right, bottom + 0.05).bounds
    whole = merged([column, *decks, shapely.box(foot[0], roof, foot[2], bottom + 0.05)])
    return filled(whole)


def _plan(scene: Scene, barrel: Drawn, piles: list[tuple[Upright, int]]) -> None:
    if not piles or not scene.by_view("cutoffs_plan"):
        return
    for sight in scene.sights("cutoffs_plan", ("plan",)):
        if found := find_plan(sight, barrel, piles):
            scene.give("plan", [found[0]], sight.afresh())
            scene.give("cutoffs_plan", found[1], sight)
            return


RECOGNISER = Recogniser(
    recognise,
    kinds=("side", "section"),
    missing={
        "spans": msg("No barrel was recognised: no run of lines lies at the heights of the cross-section's faces."),
        "barrel": msg("No cross-section of a barrel was recognised: a closed box round one or more cells."),
    },
    unread=f"{soils.UNREAD}|{PRELOAD}|基礎杭|支持杭|矢板|剛(接|結|継手)",
)
