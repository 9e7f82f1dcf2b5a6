"""The views of a drawing, in model space or through the viewports of its layouts. All are in model coordinates."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely

from chisui_geometry.dxf.ink import Inker
from chisui_geometry.dxf.sheet import Item, Sheet, unescape
from chisui_geometry.dxf.units import METRES, header_units
from chisui_geometry.sheet.ink import Ink, Table, Text, Use
from chisui_geometry.sheet.lines import Box, Indices, Mask, Points
from chisui_geometry.sheet.scales import find_scales
from chisui_geometry.sheet.sorting import sort_annotation, sort_furniture
from chisui_geometry.sheet.views import View, find_views, share_datums

MAX_VIEWPORTS = 200


@dataclass(frozen=True)
class Pages:
    views: list[View]
    tables: list[Table]
    texts: list[Text]
    """All of them, as they were before sorting."""
    items: list[Item]
    """The entities, by the numbers that the ink has as its sources."""
    unread: list[Item]
    searched: set[Hashable] = field(default_factory=set)
    """Where a recogniser has looked in vain, so that it need not look again."""


@dataclass(frozen=True)
class Viewport:
    paper: Box
    centre: Points
    """Of what it shows, on the plane of its view."""
    ratio: float
    """Model units to a paper unit."""
    twist: float
    frozen: set[str]

    def to_model(self, points: Points) -> Points:
        c, s = math.cos(self.twist), math.sin(self.twist)
        middle = np.reshape(self.paper, (2, 2)).mean(axis=0)
        return np.asarray(((points - middle) * self.ratio + self.centre) @ np.array([[c, -s], [s, c]]))

    @property
    def window(self) -> shapely.Polygon:
        return shapely.transform(shapely.box(*self.paper), self.to_model)


def read_pages(sheet: Sheet, layers: set[str] | None = None) -> Pages:
    """With `layers`, the rest of the model space is left out."""
    inker = Inker(sheet)
    items = (item for item in sheet.visible() if layers is None or item.layer in layers)
    labels = (t for t in sheet.labels if not t.item.hidden and (layers is None or t.item.layer in layers))
    model = inker.ink(items, labels)
    texts, views, tables, windows = list(model.texts), list[View](), list[Table](), list[shapely.Polygon]()
    for layout in sheet.layouts():
        paper = inker.ink(layout.visible(), (label for label in layout.labels if not label.item.hidden))
        if not paper.texts:
            continue
        texts += paper.texts
        sort_furniture(paper)
        tables += paper.tables
        viewports = [port for port in viewports_of(layout) if not any(_repeats(port.window, w) for w in windows)]
        _mark_borders(paper, viewports)
        for port, notes in zip(viewports, _share_out(paper, viewports), strict=True):
            seen = _seen_through(model, port)
            if len(seen.lines) and (notes.texts or notes.dimensions or len(viewports) > 1):
                windows.append(port.window)
                sort_furniture(seen)
                tables += seen.tables
                views += _views(seen.plus(notes.moved(port.to_model)), true_size=True)
    if windows:
        shown = shapely.union_all(windows)
        model = model.part(~shapely.intersects(model.lines.shapes, shown), lambda at: ~shapely.intersects_xy(shown, at))
    sort_furniture(model)
    views += _views(model, true_size=False)
    share_datums(views)
    find_scales(views, METRES.get(header_units(sheet) or ""))
    return Pages(views, tables + model.tables, texts, inker.items, inker.unread)


def _views(ink: Ink, true_size: bool) -> list[View]:
    sort_annotation(ink)
    views = find_views(ink)
    for view in views:
        view.true_size = true_size
    return views


def viewports_of(layout: Sheet) -> Iterator[Viewport]:
    ports: list[Any] = [item.entity for items in layout.layers.values() for item in items if item.kind == "VIEWPORT"]
    for port in ports[:MAX_VIEWPORTS]:
        dxf = port.dxf
        (x, y), width, height = dxf.center.vec2, dxf.width, dxf.height
        centre = np.array(dxf.view_center_point.vec2)
        is_the_paper = dxf.id == 1 or (math.isclose(dxf.view_height, height) and np.allclose(centre, (x, y)))
        if is_the_paper or not min(width, height, dxf.view_height) > 0 or dxf.view_direction_vector.z <= 0:
            continue
        twist = math.radians(dxf.view_twist_angle)
        centre = centre + np.array(dxf.view_target_point.vec2.rotate(twist))
        box = (x - width / 2, y - height / 2, x + width / 2, y + height / 2)
        frozen = {unescape(name).casefold() for name in port.frozen_layers}
        yield Viewport(box, centre, dxf.view_height / height, twist, frozen)


def _repeats(window: shapely.Polygon, earlier: shapely.Polygon) -> bool:
    """A second layout often prints the same sheet at another size."""
    return bool(window.intersection(earlier).area > 0.8 * max(window.area, earlier.area))


def _mark_borders(paper: Ink, viewports: list[Viewport]) -> None:
    """Long rules and boxes that lie outside every viewport are the frame, however plain it is."""
    lines, h = paper.lines, paper.text_height
    if not len(lines):
        return
    inside = shapely.union_all([shapely.Polygon(), *(shapely.box(*port.paper).buffer(-h) for port in viewports)])
    is_rule = ~lines.oblique & ((lines.length > 40 * h) | (np.bincount(lines.path)[lines.path] == 4))
    paper.use[paper.free & is_rule & ~shapely.intersects(lines.shapes, inside)] = Use.FRAME


def _share_out(paper: Ink, viewports: list[Viewport]) -> list[Ink]:
    """What is written on the paper belongs to the viewport that it is in, or else to the nearest."""
    if not viewports:
        return []
    boxes = np.array([shapely.box(*port.paper) for port in viewports])

    def nearest(points: Points) -> Indices:
        apart = shapely.distance(shapely.points(points)[:, None], boxes)
        return np.asarray((apart + 1e-9 * shapely.area(boxes)).argmin(axis=1))

    owners = np.where(np.isin(paper.use, (Use.FRAME, Use.TABLE)), -1, nearest(paper.lines.middle))
    return paper.divided(owners, nearest, len(viewports))


def _seen_through(model: Ink, port: Viewport) -> Ink:
    window = port.window

    def holds(points: Points) -> Mask:
        return np.asarray(shapely.intersects_xy(window, points))

    shown = shapely.intersects(model.lines.shapes, window)
    return model.part(shown & ~model.lines.drawn_with(lambda pen: pen.layer.casefold() in port.frozen), holds)
