"""An SXF export: CAD製図基準 layers, everything exploded, model space in real millimetres at the main scale."""

from collections.abc import Sequence

from .marks import Leader, Level, Mark, Point, Role, TitleBlock, explode
from .pen import Pen, Target
from .view import View

LAYERS: dict[Role, str] = {
    "concrete": "D-STR", "bedding": "D-STR", "hidden": "D-STR", "pile": "D-STR-STR1", "fitting": "D-STR-STR2",
    "fill": "D-STR-STR3", "extra": "D-STR-STR3", "slope": "D-STR-STR3", "centre": "D-BMK", "datum": "D-BMK",
    "water": "D-BMK", "ground": "D-BGD", "old": "D-BGD", "strata": "D-BGD-BRG", "boring": "D-BGD-BRG",
    "hatch": "D-DCR-HCH1", "dimension": "D-STR-DIM", "text": "D-STR-TXT", "title": "D-TTL-TXT", "table": "D-MTR",
    "frame": "D-TTL-FRAM",
}  # fmt: skip
# Parts that take their layer from the mark they come from.
REGROUPED: dict[tuple[type, Role], str] = {
    (Leader, "text"): "D-STR-HTXT",
    (Level, "text"): "D-BMK-HTXT",
    (TitleBlock, "table"): "D-TTL-LINE",
}


class SxfPen(Pen):
    version = "R2000"

    def begin(self, scale: int) -> None:
        super().begin(scale)
        self.doc.header["$LTSCALE"] = scale

    def layer(self, role: Role) -> str:
        return LAYERS[role]

    def annotate(self, marks: Sequence[Mark]) -> None:
        self._put(marks, (0, 0))

    def put_view(self, view: View, origin: Point) -> None:
        self._put(view.marks, origin)

    def _put(self, marks: Sequence[Mark], origin: Point) -> None:
        to = Target(self.doc.modelspace(), (origin[0] * self.scale, origin[1] * self.scale), self.scale)
        for mark in marks:
            for part in explode(mark):
                entity = self.put_plain(part, to)
                if name := REGROUPED.get((type(mark), part.role)):
                    if name not in self.doc.layers:
                        self.doc.layers.add(name)
                    entity.dxf.layer = name
