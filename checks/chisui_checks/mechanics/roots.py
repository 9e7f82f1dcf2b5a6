"""Root finding, without the quarter of a second that importing scipy.optimize adds to a check that needs none."""

from collections.abc import Callable


def root(function: Callable[..., float], low: float, high: float, args: tuple[object, ...] = ()) -> float:
    """By Brent's method. The function must change its sign between `low` and `high`."""
    from scipy.optimize import brentq

    return float(brentq(function, low, high, args))
