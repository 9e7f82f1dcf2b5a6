import threading
import time

import pytest

from chisui.workflows import solving
from chisui.workflows.compiling import compile_all
from chisui_checks.mechanics import slices
from chisui_checks.mechanics.fem import elements


@pytest.mark.parametrize(("workers", "limit", "expected"), [(1, "8", 1), (3, "1", 3), (None, "1", 1)])
def test_no_more_cases_run_at_once_than_are_allowed(monkeypatch, workers, limit, expected):
    def solve(*_):
        time.sleep(0.05)
        return threading.get_ident()

    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", limit)
    monkeypatch.setattr(solving.Solving, "_solve", solve)
    assert len(set(solving.Solving(workers=workers)([None] * 6))) == expected


def test_preparing_compiles_the_fem_and_the_slip_search():
    compile_all()
    assert all(each.signatures for each in (elements.stiffness, elements.finish_step, slices.descend, slices.factors))
