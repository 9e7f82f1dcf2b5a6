"""An AutoCAD office drawing: views 1:1 in model space, native annotation, and a layout with a viewport per view."""

from collections.abc import Sequence
from dataclasses import replace

from ezdxf.enums import MTextEntityAlignment
from ezdxf.math import Vec2
from ezdxf.render import mleader

from .marks import (
    LINE_PITCH,
    PATTERNS,
    TEXT,
    WIDTH_FACTOR,
    Dimension,
    Hatch,
    Leader,
    Level,
    Mark,
    Notes,
    Point,
    Role,
    Text,
    TitleBlock,
    bounds,
    explode,
    step,
)
from .pen import ALIGNMENT, COLOURS, LINETYPES, PAPER, Pen, Target
from .view import View

LAYERS: dict[Role, str] = {
    "concrete": "01_躯体", "bedding": "02_基礎工", "pile": "03_矢板", "fitting": "04_付属物", "hidden": "05_かくれ線",
    "centre": "06_中心線", "fill": "10_計画", "extra": "11_計画破線", "slope": "12_法面記号", "ground": "20_現況",
    "old": "21_現況破線", "strata": "22_地層", "boring": "23_柱状図", "water": "30_水位", "datum": "31_基準線",
    "hatch": "HATCH", "dimension": "SUNPO", "text": "MOJI", "title": "TITLE", "table": "HYO", "frame": "WAKU",
}  # fmt: skip


class AutocadPen(Pen):
    """The first view lies at its true coordinates; the others follow to its right, at their true levels."""

    version = "R2018"
    text_style = "MSゴシック"

    def begin(self, scale: int) -> None:
        super().begin(scale)
        self.doc.header["$PSLTSCALE"] = 1
        self.doc.layouts.rename("Layout1", "A1")
        self.sheet = self.doc.paperspace("A1")
        self.sheet.page_setup(size=PAPER, margins=(0, 0, 0, 0), units="mm")
        self.doc.layers.add("VPORT").dxf.plot = 0
        self.free_x: float | None = None

    def layer(self, role: Role) -> str:
        return LAYERS[role]

    def attributes(self, role: Role) -> dict[str, str | int]:
        name = self.layer(role)
        if name not in self.doc.layers:
            self.doc.layers.add(name, color=COLOURS.get(role, 7), linetype=LINETYPES.get(role, "Continuous"))
        return {"layer": name}

    def annotate(self, marks: Sequence[Mark]) -> None:
        for mark in marks:
            self._put(mark, Target(self.sheet))

    def put_view(self, view: View, origin: Point) -> None:
        left, low, right, high = bounds(view.marks)
        x = 0 if self.free_x is None else round(self.free_x - left * view.scale, -3)
        self.free_x = x + right * view.scale + 20_000
        to = Target(self.doc.modelspace(), (x, 0), view.scale)
        for mark in view.marks:
            self._put(mark, to)
        middle = ((left + right) / 2, (low + high) / 2)
        self.sheet.add_viewport(
            center=(origin[0] + middle[0], origin[1] + middle[1]),
            size=(right - left + 6, high - low + 6),
            view_center_point=to(middle),
            view_height=(high - low + 6) * view.scale,
            dxfattribs={"layer": "VPORT"},
        )

    def _put(self, mark: Mark, to: Target) -> None:
        match mark:
            case Dimension():
                self._dimension(mark, to)
            case Leader():
                self._leader(mark, to)
            case Hatch():
                self._hatch(mark, to)
            case Level(text, _):
                self._insert("標高記号", mark, {"LEVEL": text}, "text", to)
            case TitleBlock(rows, _):
                self._insert("表題欄", mark, {tag: value for tag, _, value in rows}, "title", to)
            case Notes(lines, at):
                lettering = {"style": self.text_style, "char_height": TEXT * to.factor}
                mtext = to.layout.add_mtext("\\P".join(lines), dxfattribs=self.attributes("text") | lettering)
                mtext.dxf.line_spacing_factor = LINE_PITCH * 0.6
                mtext.set_location(to(at), attachment_point=MTextEntityAlignment.TOP_LEFT)
            case _:
                self.put_plain(mark, to)

    def _dimension(self, mark: Dimension, to: Target) -> None:
        name = f"S{to.factor:g}"
        if name not in self.doc.dimstyles:
            sizes = {"dimscale": to.factor, "dimtxt": TEXT, "dimasz": 2.5, "dimexo": 1, "dimexe": 1, "dimgap": 1}
            figures = {"dimtad": 1, "dimdec": 0, "dimlfac": 1, "dimtxsty": self.text_style}
            self.doc.dimstyles.new(name, dxfattribs=sizes | figures).set_arrows(blk="OPEN30")
        dimension = to.layout.add_linear_dim(
            to(mark.base), to(mark.a), to(mark.b), angle=mark.angle, dimstyle=name,
            dxfattribs=self.attributes("dimension"),
        )  # fmt: skip
        if mark.shift != (0, 0):
            dimension.set_location(to(step(mark.figure().at, mark.angle, 0, TEXT / 2)), leader=False)
        dimension.render()

    def _leader(self, mark: Leader, to: Target) -> None:
        builder = to.layout.add_multileader_mtext("Standard", dxfattribs=self.attributes("text"))
        alignment = mleader.TextAlignment.left if mark.side > 0 else mleader.TextAlignment.right
        builder.set_content(mark.text, char_height=TEXT * to.factor, alignment=alignment, style=self.text_style)
        builder.set_arrow_properties(size=2.5 * to.factor)
        builder.set_connection_properties(landing_gap=to.factor, dogleg_length=0.5 * to.factor)
        underline = mleader.HorizontalConnection.bottom_of_top_line_underline
        builder.set_connection_types(left=underline, right=underline)
        side = mleader.ConnectionSide.left if mark.side > 0 else mleader.ConnectionSide.right
        builder.add_leader_line(side, [Vec2(to(mark.tip))])
        builder.build(Vec2(to((mark.knee[0] + 1.5 * mark.side, mark.knee[1] + TEXT + 1))))

    def _hatch(self, mark: Hatch, to: Target) -> None:
        hatch = to.layout.add_hatch(dxfattribs=self.attributes("hatch"))
        definition = [
            [
                angle,
                (0, 0),
                step((0, 0), angle, (dash + gap) / 2 * to.factor, spacing * to.factor),
                [dash * to.factor, -gap * to.factor] if dash else [],
            ]
            for angle, spacing, dash, gap in PATTERNS[mark.pattern]
        ]
        hatch.set_pattern_fill(mark.pattern.upper(), color=256, pattern_type=2, definition=definition)
        for i, ring in enumerate((mark.region.exterior, *mark.region.interiors)):
            hatch.paths.add_polyline_path([to(p) for p in ring.coords[:-1]], flags=0 if i else 1)

    def _insert(self, name: str, mark: Level | TitleBlock, values: dict[str, str], field: Role, to: Target) -> None:
        """Insert `mark` as a block, whose texts of the role `field` are the attributes."""
        if name not in self.doc.blocks:
            block = self.doc.blocks.new(name)
            tags = iter(values)
            for part in explode(replace(mark, at=(0, 0))):
                if isinstance(part, Text) and part.role == field:
                    lettering = {"style": self.text_style, "height": part.height, "width": WIDTH_FACTOR}
                    definition = block.add_attdef(next(tags), dxfattribs=self.attributes(field) | lettering)
                    definition.set_placement(part.at, align=ALIGNMENT[part.align])
                else:
                    self.put_plain(part, Target(block))
        insert = to.layout.add_blockref(name, to(mark.at), dxfattribs=self.attributes(field))
        insert.set_scale(to.factor).add_auto_attribs(values)
