"""Damaged inputs give a result or a clear error, and never a crash."""

import random
import re
import shutil
from contextlib import suppress

import ezdxf
import pytest

import chisui
from boreholes import log
from drawings import GROUND, MODEL, Sluice
from project import SAMPLES

AXIS = [[-12400.0, 48250.0], [-12357.5976, 48276.49596]]

ODD = [
    b"",
    b"0",
    b"-1",
    b"1e308",
    b"1e-300",
    b"nan",
    b"inf",
    b"9" * 40,
    b"'",
    b'"',
    b"(",
    b")",
    b"$",
    b"#1",
    b"\0",
    b"\xff\xfe",
    b"\x95\\",
    b"<",
    b"[",
    b"\n",
    b",",
    b"0.001",
    b"25",
]


def damaged(data, rng, start):
    for _ in range(rng.choice([1, 1, 2, 4])):
        tokens = [m.span() for m in re.finditer(rb"-?\d+\.\d*|\w+|\W", data[start:])] or [(0, 0)]
        numbers = [m.span() for m in re.finditer(rb"-?\d+\.?\d*", data[start:])] or tokens
        a, b = (start + i for i in rng.choice(rng.choice([tokens, numbers, numbers])))
        other = data[slice(*(start + i for i in rng.choice(numbers)))]
        data = (
            data[:a]
            + rng.choice([rng.choice(ODD), other, other, data[a:b] * 2])
            + data[b + rng.choice([0] * 9 + [60]) :]
        )
    return data


@pytest.mark.parametrize("rounds", [25, pytest.param(400, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", ["job.toml", "base.csv", "b.xml", "drawing.dxf", "model.ifc"])
def test_only_clear_errors_come_out(site, monkeypatch, name, rounds):
    monkeypatch.setattr(ezdxf.options, "write_fixed_meta_data_for_testing", True)  # so that the seed decides all
    site.draw(Sluice().with_ground().document())
    (site.folder / "b.xml").write_bytes(log().encode("cp932"))
    changes = GROUND | {
        "borings": [{"name": "B1", "x": 4, "file": "b.xml"}],
        "sluiceway.kv": None,
        "sluiceway.camber": None,
    }
    shutil.copy(SAMPLES / "sluiceway-ifc" / "sluiceway.ifc", site.folder / "model.ifc")
    site.curves(lambda x: 0.1, length=44)
    job = site.job(MODEL | {"source.axis": AXIS, "elements.cutoffs": "遮水*"} if name == "model.ifc" else changes)
    whole, rng, refused = (site.folder / name).read_bytes(), random.Random(rounds), 0
    for _ in range(rounds):
        (site.folder / name).write_bytes(damaged(whole, rng, max(whole.find(b"ENTITIES"), 0)))
        refused += 1
        with suppress(chisui.InputError):
            chisui.check(job)
            refused -= 1
    assert refused > rounds / 10
