"""The values of the job that a sheet of a sabo dam states."""

import re
from collections.abc import Sequence

from chisui.job.guesses import Guesses
from chisui.structures.common import stated
from chisui.structures.common.stated import NUMBER, as_stated
from chisui_geometry.dxf.scene import Scene
from chisui_geometry.sheet.words import bare

_OF_A_DAM = {
    "sabo.discharge": (r"(設計|対象|計画)流量q?|土砂含有.*流量", "m3/s"),
    "sabo.debris_flow.depth": (r"土石流の?水深(dd|h)?", "m"),
    "sabo.debris_flow.velocity": (r"土石流の?流速u?", "m/s"),
    "sabo.debris_flow.peak_discharge": (r"土石流ピ.ク流量(qsp)?", "m3/s"),
    "sabo.debris_flow.unit_weight": (r"土石流の?単位体積重量(γd)?", "kn/m3"),
    "sabo.debris_flow.boulder": (r"最大礫径(\(?d95\)?)?", "m"),
}


def _dam_conditions(guesses: Guesses, pairs: Sequence[tuple[str, str]]) -> None:
    for name, cell in pairs:
        for key, (pattern, unit) in _OF_A_DAM.items():
            found = re.fullmatch(rf"(?:[a-zγ]+\d*=)?({NUMBER})\(?{unit}(ec)?\)?", bare(cell))
            if found and re.fullmatch(pattern, bare(name)):
                guesses.values[key] = (float(found[1].replace(",", "")), as_stated(f"{name} {cell}"))
        if (slope := re.fullmatch(r"(?:i=)?1/(\d+(?:\.\d+)?)", bare(cell))) and re.fullmatch(
            "[現元]?況?[渓河]床勾配", bare(name)
        ):
            guesses.values["sabo.bed_slope"] = (round(1 / max(float(slope[1]), 1.0), 4), as_stated(f"{name} {cell}"))


def read_stated(guesses: Guesses, scene: Scene) -> None:
    stated.soils_and_title(guesses, scene)
    _dam_conditions(guesses, stated.table_pairs(scene))
