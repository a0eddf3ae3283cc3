"""The least sets of a module's events that give each pattern, and the orders in which they do."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from weaklink._budget import Budget, TooLarge
from weaklink._dynamic.cells import NONE, closure
from weaklink._dynamic.chain import Chain
from weaklink._dynamic.exploring import EDGE_SLOT, TARGET
from weaklink._dynamic.machine import Machine

_MOST_PATHS_TRIED = 100_000

_Node = tuple[int, int]
"""A state, and a bit for each event that has occurred on the way to it."""


@dataclass(frozen=True, slots=True)
class Step:
    event: int
    """NONE where a dependency fires, or a coin spares its event."""
    rate: float | None = None
    """None where the step takes no time."""
    competing: float = 0.0
    """The total rate of the set's events that could occur at that point."""


class Walker:
    """Walks a chain in which every event has slots of its own."""

    def __init__(self, machine: Machine, chain: Chain, rates: Sequence[float], budget: Budget) -> None:
        if not chain.whole:
            raise TooLarge("A dynamic part has too many states to list the orders of its events.")
        self._chain, self._sources, self._rates, self._budget = chain, machine.sources, rates, budget
        self._all_failed = (1 << len(machine.outputs)) - 1

    def pattern(self, state: int) -> int | None:
        """None for a state that is left at once."""
        return None if self._chain.instant[state] else self._chain.patterns[self._chain.classes[state]]

    def moves(self, state: int) -> Iterator[tuple[int, str, float, int]]:
        """Yield each edge's event, the field of its life that weighs it, the rate if that is one, and the target."""
        if self._budget.spent:
            raise TooLarge("The time ran out while the orders of a dynamic part's events were searched.")
        for edge in self._chain.edges[self._chain.offsets[state] : self._chain.offsets[state + 1]].tolist():
            event, field, factor = self._sources[edge[EDGE_SLOT]]
            yield event, field, factor * self._rates[event] if field == "rate" else 0.0, edge[TARGET]

    def least_sets(self) -> list[tuple[int, int]]:
        """Return pairs of a set of events, as bits, and a pattern that no part of that set gives. Small sets go first."""
        found: list[tuple[int, int]] = []
        by_pattern: defaultdict[int, list[int]] = defaultdict(list)
        level: dict[int, set[int]] = {0: {0}}
        while level:
            following: defaultdict[int, set[int]] = defaultdict(set)
            for events, states in level.items():
                if any(each & events == each for each in by_pattern[self._all_failed]):
                    continue
                reached = closure(states, self._without_events)
                for pattern in sorted({each for each in map(self.pattern, reached) if each is not None}):
                    if not any(each & events == each for each in by_pattern[pattern]):
                        by_pattern[pattern].append(events)
                        found.append((events, pattern))
                for event, field, _, target in (move for state in reached for move in self.moves(state)):
                    if field in ("rate", "start"):
                        following[events | 1 << event].add(target)
            level = following
        return found

    def _without_events(self, state: int) -> list[int]:
        moves = self.moves(state) if self._chain.instant[state] else ()
        return [target for _, field, _, target in moves if field not in ("rate", "start")]


class Orders:
    """The orders in which exactly a given set of events gives a pattern."""

    def __init__(self, walker: Walker, events: int, pattern: int) -> None:
        self._walker, self._events = walker, events
        self._steps: dict[_Node, list[tuple[Step, _Node]]] = {}
        nodes = sorted(closure([(0, 0)], self._explore), reverse=True)
        self._goals = {node for node in nodes if node[1] == events and walker.pattern(node[0]) == pattern}
        for node in nodes:
            self._steps[node] = [pair for pair in self._steps[node] if pair[1] in self._goals or self._steps[pair[1]]]

    @cached_property
    def count(self) -> int:
        """How many orders of the events that take time there are."""
        total = 0
        level = Counter([self._at_once([(0, 0)])])
        while level:
            following: Counter[frozenset[_Node]] = Counter()
            for nodes, ways in level.items():
                total += 0 if self._goals.isdisjoint(nodes) else ways
                by_event: defaultdict[int, list[_Node]] = defaultdict(list)
                for step, target in (pair for node in nodes for pair in self._steps[node]):
                    if step.rate is not None:
                        by_event[step.event].append(target)
                for targets in by_event.values():
                    following[self._at_once(targets)] += ways
            level = following
        return total

    def __iter__(self) -> Iterator[tuple[Step, ...]]:
        """Yield one path for each of those orders, following the fastest event first."""
        seen = set()
        pending: list[tuple[_Node, tuple[Step, ...]]] = [((0, 0), ())]
        for _ in range(_MOST_PATHS_TRIED):
            if not pending or len(seen) == self.count:
                return
            node, path = pending.pop()
            if (
                node in self._goals
                and (timed := tuple(step.event for step in path if step.rate is not None)) not in seen
            ):
                seen.add(timed)
                yield path
            for step, target in sorted(self._steps[node], key=lambda pair: pair[0].rate or 0.0):
                pending.append((target, path if step.event == NONE else (*path, step)))

    def _at_once(self, nodes: Sequence[_Node]) -> frozenset[_Node]:
        return frozenset(closure(nodes, lambda node: [to for step, to in self._steps[node] if step.rate is None]))

    def _explore(self, node: _Node) -> list[_Node]:
        state, done = node
        moves = list(self._walker.moves(state))
        own = [move for move in moves if move[1] in ("rate", "start") and (self._events & ~done) >> move[0] & 1]
        competing = sum(rate for _, _, rate, _ in own)
        self._steps[node] = [
            *(
                (Step(event, rate if field == "rate" else None, competing), (to, done | 1 << event))
                for event, field, rate, to in own
            ),
            *((Step(NONE), (to, done)) for _, field, _, to in moves if field not in ("rate", "start")),
        ]
        return [target for _, target in self._steps[node]]
