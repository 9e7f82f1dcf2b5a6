"""Prints the tables of docs/manual/ground-verification.md from the cases that the tests assert."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))

import fem_cases as cases
from fem_cases import CAM, OHTA, PRANDTL, Compared

CLAYS = {"Modified Cam clay": CAM, "Sekiguchi–Ohta": OHTA}


def percent(error: float) -> str:
    return f"{error:.2%}" if error >= 1e-4 else "< 0.01%"


def show(title: str, heads: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    print(f"## {title}\n\n| {' | '.join(heads)} |\n{'|---' * len(heads)}|")
    print(*(f"| {' | '.join(row)} |" for row in rows), "", sep="\n")


def comparisons() -> Iterator[tuple[str, str, dict[str, Compared]]]:
    yield "Column, drained at the top", "Terzaghi's series, Tv = 0.02 to 2", cases.terzaghi()
    yield "Slab between plates", "Mandel's series, at the centre", cases.mandel()
    yield "Strip load on a half space", "McNamee–Gibson, cv·t/a² = 0.03 to 10", cases.mcnamee_gibson()
    for name, soil in CLAYS.items():
        yield f"{name}, undrained triaxial", "Closed form", cases.undrained(soil)
        yield f"{name}, drained triaxial", "Quadrature of the flow rule, at 20% strain", cases.drained(soil)
        yield f"{name}, oedometer", "Closed form", cases.oedometer(soil)
    yield "Sekiguchi–Ohta, undrained extension", "Closed form", cases.undrained(OHTA, -1)
    yield "Viscous Sekiguchi–Ohta, creep", "Δe = α·ln(1 + t/t0), to 10,000·t0", cases.creep()
    yield "Mohr–Coulomb, plane strain", "σ1 = Kp·σ3 + 2c·√Kp; σ3 = 0", cases.mohr_coulomb()
    yield "Elastic ground, 4 m cut in 10 m, refilled", "Unloaded weight over the confined modulus", cases.excavation()
    for ratio, cut, depth in ((2, 4, 10), (8, 4, 10), (8, 2, 20)):
        name = f"Sand, {cut} m cut in {depth} m, refilled"
        yield name, f"The same, {ratio} times as stiff", cases.excavation(ratio, cut, depth)
    yield "Vertical drains", "Barron's equal strain, with Carrillo's product", cases.drains()
    yield "Vacuum in the drains and at the surface", "The same", cases.drains(vacuum=True)
    yield "5 m of fill sinking 2.5 m, large strain", "Quadrature of e–ln σ′, with buoyancy", cases.sinking_fill()
    yield "Strip load, elastic", "OpenGeoSys 6.5.9: 0.141571 m", cases.strip()
    yield "Strip load, modified Cam clay", "OpenGeoSys 6.5.9: 0.215895 m", cases.strip(clay=True)
    explicit = cases.strip_against_explicit()
    yield "Strip load, modified Cam clay", f"An explicit program: {explicit['settlement'].exact:.4f} m", explicit


def bearing() -> Iterator[list[str]]:
    soils = {f"{name}, undrained": {"clay": soil} for name, soil in CLAYS.items()}
    soils |= {f"Mohr–Coulomb, E = {ratio}·c": {"stiffness": ratio} for ratio in (100, 250, 500, 1000, 2500)}
    for name, soil in soils.items():
        loads = [cases.prandtl(6 if "clay" in soil else 20, large_strain=large, **soil)[1] for large in (False, True)]
        yield [name, *(f"{load:.2f}·c ({load / PRANDTL - 1:+.0%})" for load in loads)]


def convergence() -> Iterator[list[str]]:
    for cells, tolerance in ((2, 1e-4), (4, 1e-4), (8, 1e-4), (20, 0.05), (20, 0.01), (20, 1e-3)):
        error = cases.terzaghi(cells, tolerance)["settlement"].error
        yield ["Terzaghi", f"{10 / cells:g} m", f"{tolerance:g}", percent(error)]
    for cell in (10, 5, 1.25):
        yield [
            "Strip load, elastic",
            f"{cell:g} m",
            "0.001",
            percent(cases.strip(False, cell, 1e-3)["settlement"].error),
        ]


def main() -> None:
    errors = (
        (case, reference, "; ".join(f"{name} {percent(each.error)}" for name, each in compared.items()))
        for case, reference, compared in comparisons()
    )
    show("Errors", ["Case", "Reference", "Error"], errors)
    show("Bearing capacity", ["Soil", "Small strain", "Large strain"], bearing())
    show("Convergence", ["Case", "Element", "Tolerance", "Error of settlement"], convergence())


if __name__ == "__main__":
    main()
