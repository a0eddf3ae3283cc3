"""Builds one module under several orders by turns, and keeps the first to finish.

No rule picks a good order for every model, and a bad one costs thousands of times more. So each round multiplies the
work allowed, lets the two runs that have come furthest go on, and brings in new orders. Work is counted in steps of the
kernel and not in seconds, so the same model always gets the same diagram.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import count

from weaklink._budget import Budget
from weaklink._diagram.climb import climb
from weaklink._diagram.conjoin import Run
from weaklink._diagram.layout import Piece
from weaklink._diagram.limits import check_time, out_of_memory
from weaklink._diagram.orders import Netlist, Order
from weaklink._diagram.program import Program
from weaklink._diagram.sweep import Sweep
from weaklink._diagram.table import DONE, FULL

_FIRST_WORK_PER_WIRE = 40
# A huge module can only be built in an order that is nearly linear, which shows sooner.
_MOST_FIRST_WORK, _LINEAR_WORK_PER_WIRE = 500_000, 4
_GROWTH = 3
_SURVIVORS = 2
# A sweep that cannot succeed finds that out within a few levels, so a long one may be promised many turns' work.
_SWEEP_TURNS_PER_UNIT = 0.025
# The search for an order may take about as long as a run's turn.
_WIRE_VISITS_PER_WORK = 60


@dataclass(frozen=True, eq=False)
class _Entrant:
    order: Order
    run: Run


def race(netlist: Netlist, write: Callable[[list[int]], Program], sweeps: Iterator[Sweep], budget: Budget) -> Piece:
    """`write` makes the module's program for an order of its leaves."""
    return _Race(netlist, write, budget).winner(sweeps)


class _Race:
    def __init__(self, netlist: Netlist, write: Callable[[list[int]], Program], budget: Budget) -> None:
        self._netlist, self._write, self._budget = netlist, write, budget
        self._field: list[_Entrant] = []
        self._sweeps: list[Sweep] = []
        self._tried: list[Order] = []
        wires = len(netlist.wires) + 1
        self._allowance = min(_FIRST_WORK_PER_WIRE * wires, _MOST_FIRST_WORK + _LINEAR_WORK_PER_WIRE * wires)

    def winner(self, sweeps: Iterator[Sweep]) -> Piece:
        starts = []
        for order in self._netlist.starting_orders():
            if run := self._enter(order):
                return run.piece()
            starts.append(order)
        for round_ in count():
            if piece := self._sweep(sweeps):
                return piece
            for start in (self._field[0].order, starts[round_ % len(starts)]):
                effort = _WIRE_VISITS_PER_WORK * self._allowance
                if run := self._enter(climb(self._netlist, start, effort, len(self._tried), self._budget)):
                    return run.piece()
            self._allowance *= _GROWTH
            for entrant in self._field.copy():
                if entrant in self._field and self._take_turn(entrant):
                    return entrant.run.piece()
            self._rank()
        raise AssertionError

    def _sweep(self, unprepared: Iterator[Sweep]) -> Piece | None:
        allowance = int(_SWEEP_TURNS_PER_UNIT * len(self._netlist.units) * self._allowance)
        if allowance >= Sweep.least_work(len(self._netlist.units)):
            self._sweeps += unprepared
        budget = self._budget_beside(None)
        return next(filter(None, (sweep.run(allowance, budget) for sweep in self._sweeps)), None)

    def _enter(self, order: Order) -> Run | None:
        """Give a new order as much work as the others have had. Return its run if that finishes it."""
        if order in self._tried:
            return None
        check_time(self._budget)
        self._tried.append(order)
        entrant = _Entrant(order, Run(self._write(self._netlist.leaves(order))))
        self._field.append(entrant)
        if self._take_turn(entrant):
            return entrant.run
        self._rank()
        return None

    def _take_turn(self, entrant: _Entrant) -> bool:
        while True:
            status = entrant.run.advance(self._allowance, self._budget_beside(entrant))
            if status != FULL:
                return status == DONE
            # The run that has come least far gives up its memory.
            self._field.remove(min(reversed(self._field), key=lambda other: other.run.position))
            if not self._field:
                raise out_of_memory()
            if entrant not in self._field:
                return False

    def _budget_beside(self, entrant: _Entrant | None) -> Budget:
        held = sum(other.run.table.bytes for other in self._field if other is not entrant)
        return replace(self._budget, memory_bytes=self._budget.memory_bytes - held)

    def _rank(self) -> None:
        self._field.sort(key=lambda entrant: -entrant.run.position)
        del self._field[_SURVIVORS:]
