"""Allowable values in an earthquake."""

from chisui_checks.result import Unchecked

SEISMIC_INCREASE = 1.5


def allowed(value: float | None, key: str, earthquake: bool) -> float | Unchecked:
    """Overtopping lasts as long as a flood, so only an earthquake raises it (§3.1.2)."""
    return Unchecked(key) if value is None else value * (SEISMIC_INCREASE if earthquake else 1.0)
