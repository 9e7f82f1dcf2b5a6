"""A linear programme that keeps its basis from one aim to the next."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


class Programme:
    """HiGHS itself imports in a twentieth of the time of scipy.optimize, which wraps it."""

    def __init__(self, bounds: Array) -> None:
        """`bounds` has a row (least, greatest) for each unknown."""
        import highspy

        self._solver, self._optimal = highspy.Highs(), highspy.HighsModelStatus.kOptimal
        for option, value in (("output_flag", False), ("presolve", "off"), ("threads", 1)):
            self._solver.setOptionValue(option, value)
        self._solver.addVars(len(bounds), *bounds.T.copy())

    def limit(self, rows: Array, most: Array) -> None:
        """rows @ unknowns ≤ most."""
        row, column = np.nonzero(rows)
        starts = np.searchsorted(row, np.arange(len(rows)))
        self._solver.addRows(len(rows), np.full(len(rows), -np.inf), most, len(row), starts, column, rows[row, column])

    def minimise(self, cost: Array) -> Array | None:
        self._solver.changeColsCost(len(cost), np.arange(len(cost)), cost)
        self._solver.run()
        solved = self._solver.getModelStatus() == self._optimal
        return np.array(self._solver.getSolution().col_value) if solved else None
