"""Pressures as tables that can be summed by hand: trapezoids, each with its force, arm and moment."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from chisui.deliver.documents.exhibits import Cell, Grid
from chisui.text.language import Say
from chisui_checks.common.retaining_walls.site import Column
from chisui_checks.common.spreads import Array, Band, Spread
from chisui_checks.mechanics.strata import Layer
from chisui_geometry.message import msg

_RESULTANTS = ["P (kN/m)", "y (m)", "P·y (kN·m/m)"]


def _resultant(band: Band, origin: float, way: int) -> tuple[float, float, float]:
    arm = (band.centre - origin) * way
    return band.force, arm, band.force * arm


def _summed(rows: list[tuple[Cell, ...]], say: Say) -> list[tuple[Cell, ...]]:
    if len(rows) < 2:
        return rows
    force, moment = (sum(float(row[i] or 0) for row in rows) for i in (-3, -1))
    return [*rows, (say(msg("Sum")), *[None] * (len(rows[0]) - 4), force, None, moment)]


def _arms(origin: float, upright: bool, say: Say) -> str:
    text = msg(
        "P is the area of each trapezoid, and y the distance of its centroid from {place} = {origin:.3f} m.",
        place="z" if upright else "x",
        origin=origin + 0.0,
    )
    return say(text)


def spread_grid(
    title: str,
    loads: Iterable[Spread],
    origin: float,
    say: Say,
    way: int = 1,
    upright: bool = True,
    breaks: Sequence[float] = (),
    note: str = "",
) -> Grid:
    """Arms count from `origin`, positive towards `way`. A load at a point has no pressures."""
    rows: list[tuple[Cell, ...]] = []
    for load in loads:
        bands = sorted(load.bands(breaks), key=lambda band: band.centre, reverse=upright)
        if load.sizes is None and len(bands) > 8:  # the inertia of a slab, slice by slice
            force = float(load.forces.sum())
            centre = float(load.forces @ load.at) / force
            bands = [Band(slice(0), centre, centre, 0, 0, force, centre)]
        for band in bands:
            ends = [(band.start, band.first), (band.end, band.last)]
            (start, first), (end, last) = (
                sorted(ends, reverse=upright) if load.sizes is not None else [(band.start, None)] * 2
            )
            rows.append((say(load.name), start, end, first, last, *_resultant(band, origin, way)))
    axis = "z" if upright else "x"
    header = [say(msg("Load")), f"{axis}1 (m)", f"{axis}2 (m)", "p1 (kN/m²)", "p2 (kN/m²)", *_RESULTANTS]
    note = f"{note} {_arms(origin, upright, say)}".strip()
    return Grid(title, header, _summed(rows, say), [0, 2, 2, 2, 2, 2, 3, 2], note=note)


def _soil_at(layers: Sequence[Layer], z: float) -> str:
    return next((layer.name for layer in layers if layer.bottom <= z), layers[-1].name)


def earth_grid(
    title: str,
    column: Column,
    load: Spread,
    coefficients: dict[str, Array],
    origin: float,
    note: str,
    say: Say,
    way: int = 1,
    breaks: Sequence[float] = (),
) -> Grid:
    """By layer, from the top down, with the soil and the coefficients that give each pressure."""
    rows: list[tuple[Cell, ...]] = []
    for band in load.bands([*breaks, column.water, *(layer.top for layer in column.layers)]):
        i = (band.slices.start + band.slices.stop) // 2
        soil = (_soil_at(column.layers, load.at[i]), band.start, band.end, column.cohesion[i], column.friction[i])
        factors = (float(np.broadcast_to(values, load.at.shape)[i]) for values in coefficients.values())
        stresses = load.ends(column.effective, band.slices)
        rows.append((*soil, *stresses, *factors, band.first, band.last, *_resultant(band, origin, way)))
    header = [say(msg("Soil")), "z1 (m)", "z2 (m)", "c (kN/m²)", "φ (°)", "σv1′ (kN/m²)", "σv2′ (kN/m²)", *coefficients]
    header += ["p1 (kN/m²)", "p2 (kN/m²)", *_RESULTANTS]
    digits = [0, 2, 2, 1, 1, 2, 2, *[3] * len(coefficients), 2, 2, 2, 3, 2]
    return Grid(title, header, _summed(rows, say), digits, note=f"{note} {_arms(origin, True, say)}")


def overburden_grid(
    title: str, layers: Sequence[Layer], weights: Sequence[float], water: tuple[float, float], load: float, say: Say
) -> Grid:
    """`water` is its level and its unit weight, and `load` lies on the top."""
    (level, water_weight), total, effective = water, load, load

    def pieces() -> Iterator[tuple[str, float, float, float]]:
        for layer, weight in zip(layers, weights, strict=True):
            cut = [level] if layer.bottom + 1e-6 < level < layer.top - 1e-6 else []
            edges = [layer.top, *cut, layer.bottom]
            yield from ((layer.name, top, bottom, weight) for top, bottom in pairwise(edges))

    rows: list[tuple[Cell, ...]] = [(say(msg("Load on the crest")), *[None] * 4, load, load)] if load else []
    for name, top, bottom, weight in pieces():
        own = weight - water_weight * (top <= level + 1e-6)
        total, effective = total + weight * (top - bottom), effective + own * (top - bottom)
        rows.append((name, top, bottom, weight, own, total, effective))
    header = [say(msg("Soil")), "z1 (m)", "z2 (m)", "γ (kN/m³)", "γ′ (kN/m³)", "σv2 (kN/m²)", "σv2′ (kN/m²)"]
    return Grid(title, header, rows, [0, 2])
