"""Loads or compiles every kernel of the dynamic solver ahead of the first job."""

import numpy as np

from weaklink._budget import Budget
from weaklink._dynamic.cells import Cell, Kind
from weaklink._dynamic.exploring import reindex
from weaklink._dynamic.lives import FAILED_AT_START, Life
from weaklink._dynamic.plan import Shape
from weaklink._dynamic.solver import Solver
from weaklink._estimates.laws import Exponential


def warm() -> None:
    shape = Shape((Cell(Kind.EVENT, event=0), Cell(Kind.EVENT, event=1), Cell(Kind.PAND, (0, 1))), outputs=(2,))
    timed = Life(np.zeros(1), np.ones(1), np.ones(1))
    # With no time to spend, the simulation stops after its first batch.
    solver = Solver(None, Budget.of(0))
    for life in (timed, FAILED_AT_START, Life(timed.start, timed.sound, timed.rate, Exponential(1.0))):
        solver.solve(shape, [life, life], np.ones(1))
    reindex(np.zeros((1, 1), np.uint64), np.full(2, -1, np.int32), 0)
