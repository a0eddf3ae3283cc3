"""Answers questions about a model that has no dynamic gates, from its decision diagram."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from weaklink._arrays import Floats
from weaklink._budget import TooLarge
from weaklink._diagram import Bounds, Chances, CutSets, Diagram, bound, build_diagram
from weaklink._errors import quoted
from weaklink._extension import blaming
from weaklink._model.structure import Model, Node
from weaklink._system.conditions import Conditions, event_chances, event_slopes
from weaklink._system.interface import Outcome, Sensitivity, SignalChances, Workbench
from weaklink._system.lowering import Lowering

_SHARE_FOR_DIAGRAM = 0.7
"""The rest of the time is kept for bounds, in case the diagram is too large."""

_SMALLEST = 1e-300

Columns = slice | NDArray[np.intp]


class StaticSystem:
    def __init__(self, model: Model, workbench: Workbench) -> None:
        self.model = model
        self._workbench = workbench
        self._cut_sets: CutSets | str | None = None

    def answer(self) -> Outcome:
        try:
            failure, success = self._diagram.probabilities(self._point)
        except TooLarge as reason:
            low, high = np.array([self._bounds.low]), np.array([self._bounds.high])
            self._workbench.warn(
                f"The exact probability of {quoted(self.model.top)} was out of reach: {reason} 'bounds' are proven, "
                "and 'failure' is the upper one. A longer 'time_limit' tightens them."
            )
            return Outcome(high, 1 - high, low, high, exact=False, method="bounds")
        if failure.item() < _SMALLEST and self._can_fail():
            self._workbench.warn(f"The top can fail, but with a probability too small to state: below {_SMALLEST}.")
            return replace(_exact(failure[0], success[0]), low=np.zeros(1), high=np.full(1, _SMALLEST), exact=False)
        return _exact(failure[0], success[0])

    def outcome(self, conditions: Conditions) -> Outcome:
        failure, success = np.empty((2, conditions.columns))
        for columns, diagram, chances in self._batches(conditions):
            (failure[columns],), (success[columns],) = diagram.probabilities(chances)
        return _exact(failure, success)

    def density(self, conditions: Conditions) -> Floats:
        slopes = event_slopes(self.model, conditions)
        density = np.empty(conditions.columns)
        for columns, diagram, chances in self._batches(conditions):
            birnbaum = diagram.birnbaum(chances)
            # An infinite slope at time 0 counts for nothing where the event does not matter.
            density[columns] = (np.where(birnbaum == 0, 0.0, slopes[:, columns]) * birnbaum).sum(axis=0)
        return density

    def sensitivity(self, conditions: Conditions) -> Sensitivity:
        chance, birnbaum, failed, perfect = np.empty((4, len(self.model.events), conditions.columns))
        for columns, diagram, chances in self._batches(conditions):
            given = diagram.conditionals(chances)
            chance[:, columns], birnbaum[:, columns], failed[:, columns] = chances.fault, given.birnbaum, given.failed
            perfect[:, columns] = without_each(self.model, chances, given.failed, given.perfect)
        return Sensitivity(chance, birnbaum, failed, perfect)

    def signals(self) -> Mapping[str, SignalChances]:
        names = [signal for node in self.model.nodes.values() for signal in node.signals]
        lowering, is_go = self._lowering, self.model.kind == "go"
        roots = [root for name in names for root in (lowering.failure(name), *(lowering.values(name) if is_go else ()))]
        diagram = build_diagram(lowering.graph, roots, self._workbench.budget)
        true, false = (side.reshape(len(names), -1).tolist() for side in diagram.probabilities(self._point))
        return {
            name: SignalChances(holds[0], fails[0], holds[1:] if is_go else None)
            for name, holds, fails in zip(names, true, false, strict=True)
        }

    def cut_sets(self) -> CutSets:
        if self._cut_sets is None:
            try:
                self._cut_sets = self._diagram.cut_sets(self._point.fault[:, 0].copy(), self._workbench.budget)
            except TooLarge as reason:
                self._cut_sets = str(reason)
        if isinstance(self._cut_sets, str):
            raise TooLarge(self._cut_sets)
        return self._cut_sets

    def likely_cut_sets(self, limit: int) -> list[tuple[tuple[int, ...], float]]:
        return list(self._bounds.cut_sets(limit))

    def directions(self) -> NDArray[np.int8]:
        # Where the logic depends on probabilities, any event may switch it either way.
        if self.model.logic_depends_on_chances:
            return np.full(len(self.model.events), 2, np.int8)
        return self._diagram.directions()

    def stays_failed(self) -> bool:
        return bool(np.isin(self.directions(), (0, 1)).all())

    def sufficient(self) -> NDArray[np.bool_]:
        if self.model.logic_depends_on_chances:
            return np.zeros(len(self.model.events), np.bool_)
        return self._diagram.sufficient()

    @cached_property
    def _point(self) -> Chances:
        return self._chances(Conditions.at_mission_time(self.model))

    @cached_property
    def _lowering(self) -> Lowering:
        self._workbench.budget.report("lowering")
        return self._lower(self._point, np.arange(1))[0]

    @cached_property
    def _diagram(self) -> Diagram:
        return self._diagram_of(self._lowering)

    @cached_property
    def _bounds(self) -> Bounds:
        return bound(self._lowering.graph, self._lowering.failure(self.model.top), self._point, self._workbench.budget)

    def _can_fail(self) -> bool:
        """Tell a true zero from an underflow, by making every possible fault likely, and then all but certain."""
        fault = (self._point.fault > 0) * np.array([0.5, 1 - 1e-9])
        good = (self._point.good > 0) * np.array([0.5, 1e-9])
        return bool(self._diagram.probabilities(Chances(fault, good))[0].any())

    def _chances(self, conditions: Conditions) -> Chances:
        return Chances(*event_chances(self.model, conditions, self._workbench.warn))

    def _diagram_of(self, lowering: Lowering) -> Diagram:
        budget = self._workbench.budget.share(_SHARE_FOR_DIAGRAM)
        return self._workbench.diagrams.of(lowering.graph, [lowering.failure(self.model.top)], budget)

    def _batches(self, conditions: Conditions) -> Iterator[tuple[Columns, Diagram, Chances]]:
        """Yield the columns that share one logic. That is all of them, unless the logic depends on probabilities."""
        chances = self._chances(conditions)
        if not self.model.logic_depends_on_chances:
            yield slice(None), self._diagram, chances
            return
        waiting = np.arange(conditions.columns)
        while len(waiting):
            lowering, columns = self._lower(chances, waiting)
            yield columns, self._diagram_of(lowering), _taken(chances, columns)
            waiting = np.setdiff1d(waiting, columns)

    def _lower(self, chances: Chances, columns: NDArray[np.intp]) -> tuple[Lowering, NDArray[np.intp]]:
        """Lower the model for the first of the columns. Return also those for which that lowering holds."""

        def settle(lowering: Lowering, node: Node) -> Mapping[str, Any]:
            nonlocal columns
            roots = [root for name in node.inputs for root in lowering.values(name)]
            diagram = build_diagram(lowering.graph, roots, self._workbench.budget)
            marginals = diagram.probabilities(_taken(chances, columns))[0].T.reshape(len(columns), len(node.inputs), -1)
            with blaming(node.operator, node.place):
                settled = [node.operator.settle(node.setting, each) for each in marginals.tolist()]
            columns = columns[[each == settled[0] for each in settled]]
            return settled[0]

        lowering = Lowering(self.model, settle)
        return lowering, columns


def without_each(model: Model, chances: Chances, failed: Floats, good: Floats) -> Floats:
    """The top's failure with each state's chance moved to good, as a sum of positive terms."""
    without = good.copy()
    row = 0
    for component in model.components:
        states = slice(row, row := row + len(component.faults))
        if len(component.faults) > 1:
            terms = chances.fault[states] * failed[states]
            others = np.zeros_like(terms)
            others[1:] += np.cumsum(terms[:-1], axis=0)
            others[:-1] += np.cumsum(terms[:0:-1], axis=0)[::-1]
            without[states] = others + (chances.fault[states] + chances.good[states]) * good[states]
    return without


def _exact(failure: Floats, success: Floats) -> Outcome:
    return Outcome(failure, success, failure, failure, exact=True, method="decision diagram")


def _taken(chances: Chances, columns: NDArray[np.intp]) -> Chances:
    return Chances(np.ascontiguousarray(chances.fault[:, columns]), np.ascontiguousarray(chances.good[:, columns]))
