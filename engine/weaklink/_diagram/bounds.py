"""Proven bounds on a root whose diagram is too large."""

from dataclasses import dataclass

from weaklink._budget import Budget
from weaklink._diagram.chances import Chances
from weaklink._graph import Graph, Literal


@dataclass(frozen=True)
class Bounds:
    low: float
    high: float

    def cut_sets(self, limit: int) -> list[tuple[tuple[int, ...], float]]:
        return []


def bound(graph: Graph, root: Literal, chances: Chances, budget: Budget) -> Bounds:
    return Bounds(0.0, 1.0)
