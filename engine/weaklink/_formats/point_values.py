"""Estimates as bare numbers, for a format that cannot hold them whole, and the record of what that loses."""

from typing import Any

import numpy as np

from weaklink._errors import quoted
from weaklink._estimates.expressions import Call, Chance, Reference, operands
from weaklink._estimates.laws import Law
from weaklink._estimates.resolver import Resolver
from weaklink._findings import listed
from weaklink._formats.plain_tree import refuse_node
from weaklink._model.structure import Node


def number(value: Any) -> float:
    return float(np.asarray(value).item())


class PointValues:
    def __init__(self, point: Resolver) -> None:
        self._point = point
        self._spread_of_named: dict[str, str | None] = {}
        self._flattened: dict[str, dict[str, None]] = {}
        self._frozen: dict[str, None] = {}

    def warnings(self) -> list[str]:
        warnings = [
            f"The {quoted(kind)} estimates of {listed(owners)} are written as their point values, "
            "without their uncertainty or vagueness."
            for kind, owners in self._flattened.items()
        ]
        if self._frozen:
            warnings.append(
                f"The format has no such law as that of {listed(self._frozen)}, so each is written as its probability "
                f"at the mission time, {self._point.scope.mission_time:g}. The file is right at that time alone."
            )
        return warnings

    def note_flattened(self, chance: Chance, owner: str) -> None:
        """Record that a chance is written without its spread, if it has one."""
        if kind := self.spread(chance):
            self._flattened.setdefault(kind, {})[owner] = None

    def at_mission_time(self, law: Law, owner: Node) -> float:
        time = self._point.scope.mission_time
        if time is None:
            raise refuse_node(owner, "the format has no such law. Give a 'mission_time' to export its value then.")
        self._frozen[owner.id] = None
        return number(law.failure(np.array([time])))

    def spread(self, chance: Chance) -> str | None:
        """Return the type of an uncertain or vague estimate in a chance, if any. The engine limits their depth."""
        if isinstance(chance, Reference):
            if chance.name not in self._spread_of_named:
                self._spread_of_named[chance.name] = self.spread(self._point.scope.estimates[chance.name])
            return self._spread_of_named[chance.name]
        if isinstance(chance, Call):
            estimate = self._point.estimate(chance)
            if any(each.sample or each.alpha_cut for each in (estimate, *estimate.items.values())):
                return chance.estimator.name
        return next(filter(None, map(self.spread, operands(chance))), None)
