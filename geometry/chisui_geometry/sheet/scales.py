"""The scale and the datum of each view, from its own dimensions and levels and from those of the other views."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from chisui_geometry.sheet.ink import Level
from chisui_geometry.sheet.views import Scale, View

_STRETCHES = (1, 2, 2.5, 4, 5, 10, 20, 0.5)


def same(a: float, b: float) -> bool:
    return math.isclose(a, b, rel_tol=0.004)


def _round(k: float) -> float | None:
    """Scales are round numbers, or the ratio of two: a view at 1:30 on a sheet at 1:100."""
    if not 1e-9 < k < 1e9:
        return None
    fits = (float(f"{k * n:.2g}") / n for n in (1, 3))
    return next((fit for fit in fits if math.isclose(k, fit, rel_tol=0.002)), None)


def _votes(view: View, axis: int) -> Counter[float]:
    """The longest first, so that it wins a tie."""
    dimensions = sorted((d for d in view.ink.dimensions if d.axis == axis and d.drawn > 0), key=lambda d: -d.drawn)
    measured = [dimension.value.metres / dimension.drawn for dimension in dimensions]
    if axis:
        levels = [level for level in view.ink.levels if level.sure][:12]
        pairs = [(a, b) for a, b in combinations(levels, 2) if abs(a.says.value - b.says.value) >= 1]
        measured += [(a.says.value - b.says.value) / (a.at[1] - b.at[1]) for a, b in pairs if a.at[1] != b.at[1]]
    return Counter(k for each in measured if (k := _round(each)))


def _stated(view: View) -> tuple[int, float] | None:
    """The denominator across, and how many times the heights are stretched."""
    across = view.stated.get("across") or view.stated.get("both")
    up = view.stated.get("up") or view.stated.get("both")
    return (across, across / (up or across)) if across else None


def _measured(view: View) -> Scale | None:
    across, up = _votes(view, 0), _votes(view, 1)
    stretch = stated[1] if (stated := _stated(view)) else 1.0

    def proofs(k: float, times: float) -> int:
        upright = sum(n for each, n in up.items() if same(each, k / times))
        return sum(n for each, n in across.items() if same(each, k)) + upright

    found = [(k, times) for k in across for times in (stretch, *_STRETCHES)] + [(k * stretch, stretch) for k in up]
    if not found:
        return None
    # One dimension alone does not stretch a view: it may be that of a pile drawn short.
    k, times = max(found, key=lambda pair: proofs(*pair) - 1.5 * (pair[1] != stretch))
    return Scale(k, k / times, proofs(k, times))


def find_scales(views: Sequence[View], header: float | None) -> None:
    """`header` is the unit that the file declares, which is often wrong."""
    measured = {view: scale for view in views if (scale := _measured(view))}
    known = sorted(measured.items(), key=lambda pair: -pair[1].proofs)
    titled = [(stated[0], scale.across) for view, scale in known if (stated := _stated(view)) and not view.true_size]
    all_one_size = len({n for n, _ in titled}) > 1 and all(same(k, titled[0][1]) for _, k in titled)
    for view in views:
        n, stretch = _stated(view) or (None, 1.0)
        guesses = [pen.metres for i in np.unique(view.ink.lines.pen) if (pen := view.ink.lines.pens[i]).metres]
        if n and titled and not all_one_size and not view.true_size:
            guesses += [k * n / other for other, k in sorted(titled, key=lambda pair: pair[0] != n)[:1]]
        guesses += [scale.across for _, scale in known[:1]]
        if not guesses:
            guesses += [0.001, 1.0] if header is None else [header, 0.001, 1.0]
            guesses += [n / 1000] if n else []
        scales = [measured[view]] if view in measured else []
        if not scales or scales[0].proofs < 2:
            for k in guesses:
                if not any(same(k, scale.across) for scale in scales):
                    scales.append(Scale(k, k / stretch))
        view.scales = scales


def find_zero(view: View, up: float) -> tuple[float, Level] | None:
    """The drawing y of elevation 0, and the level that gives it: the one that most others bear out, a DL line first."""
    levels = view.ink.levels[:200]
    zeros = np.array([level.at[1] - level.says.value / up for level in levels])
    weights = np.array([2.5 if level.says.is_datum else 1.0 if level.sure else 0.4 for level in levels])
    if not levels:
        return None
    support = (np.abs(zeros[:, None] - zeros) * up < 0.02) @ weights
    best = int((support + 0.01 * weights).argmax())
    return (float(zeros[best]), levels[best]) if support[best] >= 0.8 else None
