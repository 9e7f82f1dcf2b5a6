"""What surrounds the views: frame, title block, tables and notes."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from .marks import Line, Mark, Notes, Text, TitleBlock, rectangle, text_width
from .pen import PAPER, Pen

TOP = 562  # where the first row of views hangs from
ROW = 8


def start_sheet(pen: Pen, name: str, scale: int) -> None:
    pen.begin(scale)
    right, top = PAPER[0] - 20, PAPER[1] - 20
    rows = [
        ("KOJI", "工事名", "見本川河川改修工事"),
        ("ZUMEN", "図面名", name),
        ("SHUKUSHAKU", "縮尺", "図示"),
        ("BANGO", "図面番号", "1/1"),
        ("JIGYOSHA", "事業者名", "架空県 見本川事務所"),
        ("BIKO", "備考", "架空の見本 (synthetic sample)"),
    ]
    pen.annotate([Line("frame", rectangle(20, 20, right, top), closed=True), TitleBlock(rows, (right, 20))])


def table(pen: Pen, title: str, rows: Sequence[Sequence[str]], middle: float, top: float) -> float:
    """A ruled table under its title; returns its lower edge."""
    widths = [max(text_width(cell) for cell in column) + 7 for column in zip(*rows, strict=True)]
    xs = list(accumulate(widths, initial=middle - sum(widths) / 2))
    ys = [top - 9 - ROW * i for i in range(len(rows) + 1)]
    marks: list[Mark] = [Text("title", title, (middle, top - 5), 5)]
    marks += [Line("table", [(x, ys[0]), (x, ys[-1])]) for x in xs]
    marks += [Line("table", [(xs[0], y), (xs[-1], y)]) for y in ys]
    for row, y in zip(rows, ys[1:], strict=True):
        for cell, (x0, x1) in zip(row, pairwise(xs), strict=True):
            marks.append(Text("table", cell, ((x0 + x1) / 2, y + 2.2)))
    pen.annotate(marks)
    return ys[-1]


def notes(pen: Pen, lines: Sequence[str], left: float, top: float) -> None:
    numbered = enumerate(["寸法はmm、標高はT.P.(m)で示す。", *lines], start=1)
    pen.annotate([Notes(["注記", *(f"{i}. {line}" for i, line in numbered)], (left, top))])
