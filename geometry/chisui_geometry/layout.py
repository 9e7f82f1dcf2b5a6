"""Lay marks out on a sheet, in the space that the drawing and the other marks leave free."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from chisui_geometry.frames import SheetFrame
from chisui_geometry.marks import Callout, Chart, Mark, Spot, Stroke, Table, is_detail
from chisui_geometry.sketch import Sketch, draw_chart, draw_lines, draw_table

Array = NDArray[np.float64]
REACH = 330
"""How far from the middle of the view space is sought, in text heights."""
_CELL = 0.5
_LINE, _TEXT = 1, 2
_TRIES = 8


class Paper:
    """A grid of what is taken round the origin, in text heights."""

    def __init__(self) -> None:
        self.size = int(2 * REACH / _CELL)
        self.taken = np.zeros((self.size, self.size), dtype=np.uint8)

    def _cells(self, points: ArrayLike) -> NDArray[np.int64]:
        return np.floor(np.clip((np.asarray(points) + REACH) / _CELL, -1, self.size)).astype(np.int64)

    def _trace(self, segments: Array) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The cells under segments (n, 2, 2), which are first clipped to the paper."""
        start, step = segments[:, 0], segments[:, 1] - segments[:, 0]
        safe = np.where(np.abs(step) < 1e-9, 1e-9, step)
        bounds = np.sort(np.stack([(-REACH - start) / safe, (REACH - start) / safe]), axis=0)
        enter, leave = np.maximum(bounds[0].max(axis=1), 0), np.minimum(bounds[1].min(axis=1), 1)
        counts = np.where(enter <= leave, np.abs(step).max(axis=1) * (leave - enter) / _CELL * 1.5 + 2, 0).astype(int)
        owner = np.repeat(np.arange(len(counts)), counts)
        share = (np.arange(len(owner)) - np.repeat(np.cumsum(counts) - counts, counts)) / (counts[owner] - 1)
        along = enter[owner] + (leave - enter)[owner] * share
        cells = self._cells(start[owner] + step[owner] * along[:, None]).clip(0, self.size - 1)
        return cells[:, 0], cells[:, 1]

    def take_lines(self, lines: Iterable[Array]) -> None:
        segments = np.concatenate([np.stack([line[:-1], line[1:]], axis=1) for line in lines] + [np.empty((0, 2, 2))])
        for first in range(0, len(segments), 2000):
            self.taken[self._trace(segments[first : first + 2000])] |= _LINE

    def take_box(self, box: ArrayLike) -> None:
        i0, j0, i1, j1 = self._cells(box)
        self.taken[max(i0, 0) : i1 + 1, max(j0, 0) : j1 + 1] |= _TEXT

    def crosses_text(self, start: Array, end: Array) -> bool:
        return bool((self.taken[self._trace(np.array([[start, end]]))] & _TEXT).any())

    def free_places(self, size: Array, wish: Array, reach: float, sideways: float = 1.0) -> Array:
        """Lower left corners of the free boxes of this size within reach of the wish, the nearest first."""
        w, h = np.ceil(size / _CELL).astype(int) + 3
        i0, j0, i1, j1 = self._cells([*(wish - reach), *(wish + reach + size + 2)]).clip(0, self.size)
        total = np.pad((self.taken[i0:i1, j0:j1] > 0).cumsum(0, dtype=np.int32).cumsum(1), ((1, 0), (1, 0)))
        if w >= len(total) or h >= total.shape[1]:
            return np.empty((0, 2))
        i, j = np.nonzero(total[w::2, h::2] + total[:-w:2, :-h:2] == total[:-w:2, h::2] + total[w::2, :-h:2])
        x, y = (2 * i + i0 + 1.5) * _CELL - REACH, (2 * j + j0 + 1.5) * _CELL - REACH
        order = np.argsort(((x - wish[0]) * sideways) ** 2 + (y - wish[1]) ** 2, kind="stable")
        return np.column_stack([x[order], y[order]])


class Layout:
    """Works in text heights from the middle of the view; `finish` gives sheet coordinates."""

    def __init__(self, frame: SheetFrame, view: ArrayLike, text_height: float) -> None:
        """`view` is the box of the structure in the section; `text_height` is in drawing units."""
        self.frame, self.unit = frame, text_height
        corners = frame.to_sheet(np.reshape(view, (2, 2)))
        self.centre = corners.mean(axis=0)
        self.view = np.sort(self.from_sheet(corners), axis=0)
        self.paper, self.sketch = Paper(), Sketch()
        self.border = np.array([(-np.inf, -np.inf), (np.inf, np.inf)])

    def avoid(self, drawn: Sketch) -> None:
        """Keep clear of a sketch in sheet coordinates."""
        self.paper.take_lines(self.from_sheet(path.points) for path in drawn.paths)
        for text in drawn.texts:
            self.paper.take_box(self.from_sheet(np.reshape(text.box, (2, 2))).ravel())

    def prefer_frame(self, lines: Sequence[Array]) -> None:
        """Keep panels inside the sheet's frame where they fit. Its sides are the nearest tall lines beside the view."""
        steps = np.concatenate([np.hstack([line[:-1], line[1:]]) for line in lines] + [np.empty((0, 4))])
        low, high = np.minimum(steps[:, :2], steps[:, 2:]), np.maximum(steps[:, :2], steps[:, 2:])
        length = np.ptp(self.view[:, 0])
        upright = (high[:, 0] - low[:, 0] < 1) & (high[:, 1] - low[:, 1] > length) & (low[:, 1] < 0) & (high[:, 1] > 0)
        left, right = upright & (low[:, 0] < self.view[0, 0]), upright & (low[:, 0] > self.view[1, 0])
        if left.any() and right.any():
            i, j = np.argmax(np.where(left, low[:, 0], -np.inf)), np.argmin(np.where(right, low[:, 0], np.inf))
            self.border = np.array([low[i], high[j]])

    def from_sheet(self, points: ArrayLike) -> Array:
        return (np.asarray(points, dtype=float) - self.centre) / self.unit

    def _at(self, points: ArrayLike, view: str = "") -> Array:
        return self.from_sheet(self.frame.views.get(view, self.frame).to_sheet(points))

    def finish(self, marks: Sequence[Mark]) -> Sketch:
        """What starts switched off takes the space that the rest leaves."""
        self._place([mark for mark in marks if not is_detail(mark.layer)])
        self._place([mark for mark in marks if is_detail(mark.layer)])
        sheet = Sketch()
        sheet.add(self.sketch, self.centre, self.unit)
        return sheet

    def _place(self, marks: Sequence[Mark]) -> None:
        if not marks:
            return
        for mark in marks:
            if isinstance(mark, Stroke):
                self.sketch.line(mark.layer, self._at(mark.points, mark.view), mark.ink, mark.dashed)
            elif isinstance(mark, Spot):
                self.sketch.circle(mark.layer, self._at(mark.at), 0.6, mark.ink)
        self.paper.take_lines(path.points for path in self.sketch.paths)
        callouts = [mark for mark in marks if isinstance(mark, Callout)]
        for mark in callouts:
            self.paper.take_lines([self._at(mark.at, mark.view) + np.array([(-0.5, 0), (0.5, 0)])])
        self._callouts(callouts)
        for mark in marks:
            if isinstance(mark, Chart | Table):
                self._panel(mark)

    def _callouts(self, callouts: list[Callout]) -> None:
        """Those that others hem in go first in the next try. The try with the fewest leaders through text is kept."""
        taken, drawn, tries = self.paper.taken, self.sketch, []
        for _ in range(_TRIES):
            self.paper.taken, self.sketch = taken.copy(), Sketch([*drawn.paths], [*drawn.texts])
            hemmed = [mark for mark in callouts if not self._callout(mark)]
            tries.append((len(hemmed), self.paper.taken, self.sketch))
            if hemmed == callouts[: len(hemmed)]:
                break
            callouts = hemmed + [mark for mark in callouts if mark not in hemmed]
        _, self.paper.taken, self.sketch = min(tries, key=lambda tried: tried[0])

    def _callout(self, mark: Callout) -> bool:
        """Whether its leader keeps clear of text."""
        sketch, anchor = draw_lines(mark.layer, mark.lines), self._at(mark.at, mark.view)
        size = np.diff(sketch.bounds().reshape(2, 2), axis=0)[0]
        wish = anchor + np.array([-size[0] / 2, -size[1] - 1.5 if mark.below else 1.5])

        def foot(corner: Array) -> Array:
            return np.clip(anchor, corner, corner + size)

        corner = None
        for reach in (25, 80, REACH):
            places = self.paper.free_places(size, wish, reach, sideways=1.5)
            tried = np.concatenate([places[:60], places[60:6000:25]])
            corner = next((c for c in tried if not self.paper.crosses_text(anchor, foot(c))), None)
            if corner is not None or (reach > 25 and len(places)):
                break
        clear = corner is not None
        if corner is None:
            corner = places[0] if len(places) else self._outside(size)
        self._put(sketch, corner)
        self.sketch.line(mark.layer, [anchor, foot(corner)], sketch.paths[0].ink)
        self.paper.take_lines([self.sketch.paths[-1].points])
        return clear

    def _panel(self, mark: Chart | Table) -> None:
        if isinstance(mark, Table):
            sketch = draw_table(mark)
        else:
            sketch = draw_chart(
                mark,
                lambda x: (np.asarray(x) * self.frame.units[0] + self.frame.origin[0] - self.centre[0]) / self.unit,
            )
        low, high = sketch.bounds().reshape(2, 2)
        size, aligned = high - low + 3, isinstance(mark, Chart)
        wish = np.array([low[0] - 1.5 if aligned else self.view[0, 0], self.view[0, 1] - size[1]])
        for reach in (REACH / 3, 2 * REACH):  # the whole paper is searched only if need be
            places = self.paper.free_places(size, wish, reach, sideways=1000 if aligned else 1)
            inside = ((places >= self.border[0]) & (places + size <= self.border[1])).all(axis=1)
            inside &= np.abs(places[:, 0] - wish[0]) < (1.2 if aligned else np.inf)
            if inside.any() and np.hypot(*(places[inside.argmax()] - wish)) < reach - 2:
                break
        corner = places[inside.argmax()] if len(places) else self._outside(size)
        if aligned and abs(corner[0] - wish[0]) < 1.2:
            corner[0] = wish[0]
        self._put(sketch, corner + 1.5)

    def _outside(self, size: Array) -> Array:
        """With no space near, below everything that was looked at."""
        return np.array([self.view[0, 0], min(self.sketch.bounds()[1], -REACH) - size[1] - 2])

    def _put(self, sketch: Sketch, corner: Array) -> None:
        low, high = sketch.bounds().reshape(2, 2)
        self.sketch.add(sketch, corner - low)
        self.paper.take_box([*corner, *(corner + high - low)])
