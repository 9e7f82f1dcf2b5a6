"""Sizes of a sluiceway that the sheet writes outside its side view, held against what was read there."""

import re
from collections.abc import Iterator

import shapely

from chisui.structures.sluiceway.sheet.side_view import Drawn
from chisui_geometry.dxf.scene import Scene
from chisui_geometry.message import msg
from chisui_geometry.section import Doubt
from chisui_geometry.sheet.faces import size_of
from chisui_geometry.sheet.uprights import find_uprights
from chisui_geometry.sheet.words import GONE, bare, member_length

_OTHER_PILES = f"{GONE}|翼壁|護岸|側方|仮|既設"
_BORE = re.compile(r"(?:内空|函体|函渠|樋[門管])\D{0,8}?([\d.,]+)(?:mm?)?(?:\([bw]\))?[×x]h?=?([\d.,]+)")


def _written(scene: Scene) -> Iterator[str]:
    yield from (label.text for view in scene.pages.views for label in view.ink.labels)
    yield from ("  ".join(dict.fromkeys(row)) for table in scene.pages.tables for row in table.rows)


def hold_pile_lengths(scene: Scene) -> None:
    """A length in the plan or a table that no pile has, and that is less than the checks would count on."""
    if not (cutoffs := scene.parts.get("cutoffs")):
        return
    in_side_view = {label.text for label in scene.whole.ink.labels}
    drawn = [part.shape.length for part in (*cutoffs, *scene.parts.get("cutoffs_plan", ()))]
    piles = find_uprights(scene.whole, 0.8)
    drawn += [pile.stated[0].metres for pile in piles if pile.stated]
    for text in dict.fromkeys(_written(scene)):
        length = member_length(text)
        if length is None or text in in_side_view or "矢板" not in text or re.search(_OTHER_PILES, text):
            continue
        is_short = length.metres < max(part.shape.length for part in cutoffs)
        if is_short and all(abs(length.metres - each) > 0.31 for each in drawn):
            said = msg('The sheet says "{text}", and no pile of the side view has that length.', text=text)
            scene.found.doubts.append(Doubt("pile-length", said, "layers.cutoffs"))


def hold_bore(scene: Scene, barrel: Drawn) -> None:
    """内空 B2000×H1800."""
    cells = [size_of(shapely.Polygon(ring)) for profile in barrel.profiles for ring in profile.shape.interiors]
    for text in dict.fromkeys(_written(scene)):
        if not (found := _BORE.search(bare(text))) or re.search(_OTHER_PILES + "|ゲ|扉|カラ", text):
            continue
        try:
            sizes = [float(number.replace(",", "")) for number in found.groups()]
        except ValueError:
            continue
        written = sorted(size / 1000 if size > 50 else size for size in sizes)
        if not any(max(abs(a - b) for a, b in zip(written, sorted(cell), strict=True)) < 0.02 for cell in cells):
            said = msg(
                'The sheet says "{text}", and the bore is drawn {width:.2f} × {height:.2f} m.',
                text=text,
                width=cells[0][0],
                height=cells[0][1],
            )
            scene.found.doubts.append(Doubt("dimension", said, "layers.barrel"))
