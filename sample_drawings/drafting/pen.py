"""The interface of a pen: it turns the marks of a sheet into DXF entities in the manner of one CAD."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import ezdxf
from ezdxf.document import Drawing
from ezdxf.entities import DXFGraphic
from ezdxf.enums import TextEntityAlignment
from ezdxf.layouts import BaseLayout

from .marks import WIDTH_FACTOR, Circle, Line, Mark, Plain, Point, Role, Text, bounds, text_width
from .view import View

PAPER = (841, 594)  # A1
FONT = "msgothic.ttc"
ALIGNMENT = {"left": TextEntityAlignment.LEFT, "centre": TextEntityAlignment.CENTER, "right": TextEntityAlignment.RIGHT}
DASHES = {"DASHED": [4.5, 3, -1.5], "CENTER": [16, 12, -1.5, 1, -1.5]}  # paper millimetres
LINETYPES: dict[Role, str] = {"hidden": "DASHED", "extra": "DASHED", "old": "DASHED", "centre": "CENTER"}
COLOURS: dict[Role, int] = {
    "concrete": 1, "bedding": 1, "pile": 6, "fitting": 4, "hidden": 1, "centre": 2, "fill": 3, "extra": 3,
    "strata": 8, "water": 5, "slope": 3, "hatch": 8, "frame": 2,
}  # fmt: skip


@dataclass(frozen=True)
class Target:
    """Where marks land: in `layout`, at `origin` plus `factor` times their paper coordinates."""

    layout: BaseLayout
    origin: Point = (0, 0)
    factor: float = 1

    def __call__(self, point: Point) -> Point:
        return round(self.origin[0] + self.factor * point[0], 6), round(self.origin[1] + self.factor * point[1], 6)


class Pen(ABC):
    """Draws one sheet: `begin`, then `place` and `annotate` in any order, then `save`."""

    doc: Drawing
    version: str
    text_style = "Standard"

    def begin(self, scale: int) -> None:
        """Start a blank sheet whose main scale is 1:`scale`."""
        self.scale = scale
        with _fixed_stamps():
            self.doc = Drawing.new(self.version)
        if self.version != "R12":
            self.doc.units = ezdxf.units.MM
        self.doc.encoding = "cp932"
        for name, pattern in DASHES.items():
            self.doc.linetypes.add(name, pattern)
        styles = self.doc.styles
        style = styles.get(self.text_style) if self.text_style in styles else styles.add(self.text_style, font=FONT)
        style.dxf.font, style.dxf.width = FONT, WIDTH_FACTOR

    def place(self, view: View, x: float, top: float, middle: float = 0.0) -> float:
        """Hang a view and its title from `top`, with its own x = `middle` at `x`; return its lower edge."""
        _, low, _, high = bounds(view.marks)
        if view.title:
            half = text_width(view.title, 7) / 2
            self.annotate(
                [
                    Text("title", view.title, (x, top - 7), 7),
                    Line("title", [(x - half, top - 9), (x + half, top - 9)]),
                    Text("title", f"S=1:{view.scale}", (x + half + 4, top - 7), align="left"),
                ]
            )
            top -= 15
        self.put_view(view, (x - view.paper((middle, 0))[0], top - high))
        return top - high + low

    def save(self, path: Path) -> None:
        if self.version != "R12":
            for kind in sorted(self.doc.entitydb.dxf_types_in_use()):  # ezdxf would add them in hash order
                self.doc.classes.add_class(kind)
        with _fixed_stamps():
            self.doc.saveas(path)

    @abstractmethod
    def annotate(self, marks: Sequence[Mark]) -> None:
        """Draw marks that belong to the paper: frame, titles, tables and notes."""

    @abstractmethod
    def put_view(self, view: View, origin: Point) -> None:
        """Draw a view with its (0, 0) at `origin` on the paper."""

    @abstractmethod
    def layer(self, role: Role) -> str: ...

    def attributes(self, role: Role) -> dict[str, str | int]:
        name = self.layer(role)
        if name not in self.doc.layers:
            self.doc.layers.add(name)
        return {"layer": name, "color": COLOURS.get(role, 7), "linetype": LINETYPES.get(role, "Continuous")}

    def put_plain(self, mark: Plain, to: Target) -> DXFGraphic:
        attributes = self.attributes(mark.role)
        match mark:
            case Line(_, [a, b]):
                return to.layout.add_line(to(a), to(b), dxfattribs=attributes)
            case Line(_, points, closed):
                return to.layout.add_lwpolyline([to(p) for p in points], close=closed, dxfattribs=attributes)
            case Circle(_, centre, radius):
                return to.layout.add_circle(to(centre), radius * to.factor, dxfattribs=attributes)
            case Text(_, text, at, height, align, angle):
                lettering = {**attributes, "style": self.text_style, "width": WIDTH_FACTOR}
                entity = to.layout.add_text(text, height=height * to.factor, rotation=angle, dxfattribs=lettering)
                return entity.set_placement(to(at), align=ALIGNMENT[align])


@contextmanager
def _fixed_stamps() -> Iterator[None]:
    """Keep the clock and random identifiers out of the file."""
    before = ezdxf.options.write_fixed_meta_data_for_testing
    ezdxf.options.write_fixed_meta_data_for_testing = True
    try:
        yield
    finally:
        ezdxf.options.write_fixed_meta_data_for_testing = before
