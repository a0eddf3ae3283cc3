"""Cut sequences: the least sets of events that really fail the top, in each order that does.

Each way in which a module can fail is one state of a component in the diagram, whose cut sets are then the top's.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, product

import numpy as np

from weaklink._budget import Budget, TooLarge
from weaklink._dynamic.cells import Kind, closure
from weaklink._dynamic.interleaving import Path, course_chances, interleavings
from weaklink._dynamic.layer import Joint
from weaklink._dynamic.lives import PERFECT, Life, life_of
from weaklink._dynamic.machine import modes_of
from weaklink._dynamic.orders import Orders, Step, Walker
from weaklink._dynamic.plan import Module
from weaklink._dynamic.solution import Method
from weaklink._dynamic.tree import MOST, Tree

_MOST_SETS = 200_000
_MOST_ORDERS_OF_A_SET = 5_040
_LONGEST_WAIT = 700.0
_SMALLEST = 1e-300


@dataclass(frozen=True, slots=True)
class CutSequence:
    events: tuple[int, ...]
    ordered: bool
    probability: float


@dataclass(frozen=True, slots=True)
class _Part:
    """An event outside the modules, or one way in which a module fails. Its steps name events by their place in `rows`."""

    events: frozenset[int]
    probability: float
    rows: Sequence[int]
    orders: Orders | Sequence[Path]
    count: int
    timed: int
    """How many of its events take time."""
    queued: bool = False
    """Whether an event that takes no time must keep its place in the order."""

    def paths(self) -> list[Path]:
        paths = islice(self.orders, _MOST_ORDERS_OF_A_SET)
        return [tuple(replace(step, event=self.rows[step.event]) for step in path) for path in paths]


@dataclass(frozen=True, slots=True)
class _CutSet:
    events: frozenset[int]
    ways: list[list[_Part]]
    """Several, where different orders fail different outputs of a module."""

    @property
    def probability(self) -> float:
        return sum(math.prod(part.probability for part in parts) for parts in self.ways)

    @property
    def orders(self) -> int | None:
        """How many orders fail the top. It is None where all do."""
        count = every = 0
        for parts in self.ways:
            every = math.factorial(sum(part.timed for part in parts))
            shuffles = every // math.prod(math.factorial(part.timed) for part in parts)
            count += shuffles * math.prod(part.count for part in parts)
        return count if count < every or any(part.queued for parts in self.ways for part in parts) else None


class Sequences:
    """`count` is None where there are too many cut sets to go through."""

    def __init__(self, tree: Tree, limit: int, budget: Budget) -> None:
        self._tree, self._forest, self._budget, self._limit = tree, tree.forest, budget, limit
        self._time = tree.forest.model.mission_time or 0.0
        self._warn = tree.forest.workbench.warn
        self._singles: dict[int, _Part] = {}
        self._estimated: set[int] = set()
        """Events whose lifetimes are not exponential."""
        found = tree.planned(lambda: [self._ways_to_fail(module) for module in tree.plan.modules])
        self._parts = [part for _, parts in found for part in parts]
        layer = tree.layer_with([joint for joint, _ in found])
        chances = [*self._forest.point.fault[:, 0], *(max(part.probability, _SMALLEST) for part in self._parts)]
        family = self._forest.diagram(layer, tree.root).cut_sets(np.array(chances), budget)
        overlapping = any(len(module.outputs) > 1 for module in tree.plan.modules)
        plain = not overlapping and all(_CutSet(part.events, [[part]]).orders is None for part in self._parts)
        sets = self._gather(islice(family.likeliest(), limit if plain else _MOST_SETS))
        self._sets = sorted(self._least(sets) if overlapping else sets, key=lambda each: -each.probability)
        self.count: int | None = family.count
        if not plain and family.count > _MOST_SETS:
            self.count = None
            self._warn(f"The cut sequences are not counted, and come from the likeliest {_MOST_SETS:,} cut sets only.")
        elif not plain:
            self.count = sum(each.orders or 1 for each in self._sets)

    def likeliest(self) -> list[CutSequence]:
        found: list[CutSequence] = []
        for each in self._sets if self._limit else ():
            if len(found) >= self._limit:
                self._check_time()
                found = sorted(found, key=lambda sequence: -sequence.probability)[: self._limit]
                if each.probability <= found[-1].probability:
                    break
            orders = each.orders
            found += (
                self._in_order(each, orders)
                if orders
                else [CutSequence((*sorted(each.events),), False, each.probability)]
            )
        return sorted(found, key=lambda sequence: -sequence.probability)[: self._limit]

    def _check_time(self) -> None:
        if self._budget.spent:
            raise TooLarge("The time ran out while the cut sequences were gathered.")

    def _rate(self, row: int, life: Life) -> float:
        """The constant rate that gives an event its own chance by the mission time."""
        if life.law is None:
            return float(life.rate[0])
        self._estimated.add(row)
        return min(_LONGEST_WAIT, life.exposure(np.array([self._time])).item()) / (self._time or 1.0)

    def _ways_to_fail(self, module: Module) -> tuple[Joint, list[_Part]]:
        lives, solver = self._forest.lives(module, self._forest.mission), self._forest.solver
        machine = solver.machine(module.shape, modes_of(lives, merge=False))
        rates = [self._rate(row, life) for row, life in zip(module.events, lives, strict=True)]
        walker = Walker(machine, solver.chain(machine), rates, self._budget)
        cells = module.shape.cells
        queues = (index for index, cell in enumerate(cells) if cell.kind in (Kind.PAND, Kind.SEQ))
        queued = {cells[index].event for index in closure(queues, lambda index: cells[index].inputs)}
        (_, untouched), *ways = walker.least_sets()
        parts = []
        for bits, pattern in ways:
            events = [event for event in range(len(lives)) if bits >> event & 1]
            timed = {event for event in events if lives[event].rate.any()}
            orders = Orders(walker, bits, pattern)
            alone = [life if bits >> event & 1 else PERFECT for event, life in enumerate(lives)]
            rows = frozenset(module.events[event] for event in events)
            waits = len(events) > 1 and not queued.isdisjoint(set(events) - timed)
            chance = self._chance(module, alone, pattern)
            parts.append(_Part(rows, chance, module.events, orders, orders.count, len(timed), waits))
        return Joint(module.outputs, [untouched, *(pattern for _, pattern in ways)]), parts

    def _chance(self, module: Module, lives: Sequence[Life], pattern: int) -> float:
        solution = self._tree.solve(module, lives, self._forest.mission.times)
        if solution.method == Method.ORDERS:
            self._warn("Where the order of dependents or on-demand events is unknown, cut sequences take the worse.")
        elif solution.method != Method.EXACT:
            self._warn("The probabilities of some cut sequences are estimates, as their dynamic parts are not exact.")
        return (
            solution.estimates[MOST][solution.patterns.index(pattern)].item() if pattern in solution.patterns else 0.0
        )

    def _single(self, row: int) -> _Part:
        if row not in self._singles:
            event, chance = self._forest.model.events[row], self._forest.point.fault[row].item()
            life = PERFECT if event.chance is None else life_of(event, self._forest.mission)
            rate = self._rate(row, life) if life.rate.any() else None
            path = (Step(0, rate, rate or 0.0),)
            self._singles[row] = _Part(frozenset([row]), chance, [row], [path], 1, int(rate is not None))
        return self._singles[row]

    def _gather(self, found: Iterator[tuple[tuple[int, ...], float]]) -> list[_CutSet]:
        first = len(self._forest.model.events)
        ways: defaultdict[frozenset[int], list[list[_Part]]] = defaultdict(list)
        for variables, _ in found:
            self._check_time()
            parts = [self._single(each) if each < first else self._parts[each - first] for each in variables]
            ways[frozenset().union(*(part.events for part in parts))].append(parts)
        return [_CutSet(*each) for each in ways.items()]

    def _least(self, sets: Sequence[_CutSet]) -> Iterator[_CutSet]:
        """The diagram does not know that one way in which a module fails can hold the events of another."""
        by_first: defaultdict[int, list[frozenset[int]]] = defaultdict(list)
        for each in sorted(sets, key=lambda each: len(each.events)):
            self._check_time()
            if not any(kept <= each.events for event in (-1, *each.events) for kept in by_first[event]):
                by_first[min(each.events, default=-1)].append(each.events)
                yield each

    def _in_order(self, cut_set: _CutSet, orders: int) -> list[CutSequence]:
        choices = (paths for parts in cut_set.ways for paths in product(*(part.paths() for part in parts)))
        most = max(_MOST_ORDERS_OF_A_SET, self._limit)
        courses = list(islice((course for paths in choices for course in interleavings(paths)), most))
        if len(courses) < orders:
            self._warn(
                "Some cut sets have too many orders to compare, so the sequences listed may not be the likeliest."
            )
        instant = (row for row in cut_set.events if not self._single(row).timed)
        at_once = math.prod(self._forest.point.fault[row].item() for row in instant)
        chances = at_once * course_chances(courses, self._time, self._forest.solver)
        if orders > 1 and not self._estimated.isdisjoint(cut_set.events):
            self._warn(
                "Where lifetimes are not exponential, a cut set's probability is shared among its orders as if they were."
            )
        if len(courses) == orders and not self._estimated.isdisjoint(cut_set.events) and chances.any():
            chances *= cut_set.probability / chances.sum()
        return [
            CutSequence(course.events, True, chance) for course, chance in zip(courses, chances.tolist(), strict=True)
        ]
