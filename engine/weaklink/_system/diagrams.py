"""Keeps the last few diagrams of a job, so that a change of probabilities alone builds none."""

from collections import deque
from collections.abc import Sequence

from weaklink._budget import Budget, TooLarge
from weaklink._diagram import Diagram, build_diagram
from weaklink._graph import Graph, Literal

_KEPT = 3


class Diagrams:
    def __init__(self) -> None:
        self._recent: deque[tuple[Graph, list[Literal], Diagram | str]] = deque(maxlen=_KEPT)

    def of(self, graph: Graph, roots: Sequence[Literal], budget: Budget) -> Diagram:
        """What was too large once is not tried again."""
        wanted = list(roots)
        entry = next((each for each in self._recent if each[1] == wanted and graph.same_as(each[0])), None)
        if entry is None:
            try:
                entry = (graph, wanted, build_diagram(graph, wanted, budget))
            except TooLarge as reason:
                entry = (graph, wanted, str(reason))
        self._recent = deque([*(each for each in self._recent if each is not entry), entry], maxlen=_KEPT)
        if isinstance(entry[2], str):
            raise TooLarge(entry[2])
        return entry[2]
