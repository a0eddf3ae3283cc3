"""Merges stages that lie in series or in parallel with each other, within a part that the rest sees only as a whole.

Such a part matters through one probability. So of all the ways to fit its stages together, only those that no other
beats in that probability and in every use need be kept, and they are the choices of one merged stage.
"""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from weaklink._arrays import Floats
from weaklink._budget import Budget
from weaklink._diagram import Chances
from weaklink._graph import FALSE, Graph, Kind, Literal
from weaklink._optimise.corners import Indices
from weaklink._optimise.interface import Designs, Objective, Stage
from weaklink._optimise.ledger import Ledger
from weaklink._optimise.objective import Effect, Network, objective_of, weights_of
from weaklink._optimise.pareto import unbeaten
from weaklink._optimise.response import EITHER_WAY, DiagramResponse, copy_of, gate_like

_MOST_PAIRS = 400_000
_MOST_CHOICES = 3_000


@dataclass(frozen=True, eq=False)
class _Bundle:
    """Stages that are decided as one. `picks` has a row for each choice, and a column for each member."""

    members: Sequence[int]
    picks: Indices
    uses: Floats


@dataclass(frozen=True, slots=True)
class _Leaf:
    """A function of its own events, which one variable can stand for. Its chances are by its bundle's choice."""

    literal: Literal
    true: Floats
    false: Floats
    bundle: _Bundle | None
    """None where its chances are fixed."""
    missing: int
    """How many of the bundle's varied events lie elsewhere."""
    direction: int

    def negated(self) -> "_Leaf":
        direction = self.direction if self.direction == EITHER_WAY else -self.direction
        return _Leaf(self.literal ^ 1, self.false, self.true, self.bundle, self.missing, direction)


@dataclass(frozen=True, slots=True)
class Merged:
    stages: Sequence[Stage]
    ledger: Ledger
    objective: Objective
    _bundles: Sequence[_Bundle]

    def expanded(self, designs: Designs) -> Designs:
        """Return designs of the original stages."""
        original = np.empty((len(designs), sum(len(bundle.members) for bundle in self._bundles)), np.intp)
        for bundle, choices in zip(self._bundles, designs.T, strict=True):
            original[:, bundle.members] = bundle.picks[choices]
        return original


def merged(objective: Objective, stages: Sequence[Stage], ledger: Ledger, budget: Budget) -> Merged | None:
    """Return None where there is nothing to merge."""
    if not isinstance(objective, Network) or not isinstance(objective.response, DiagramResponse):
        return None
    merger = _Merger(objective.response, objective.effects, ledger, budget)
    root = merger.reduced()
    return merger.result(root, stages) if merger.gained else None


class _Merger:
    def __init__(self, response: DiagramResponse, effects: Sequence[Effect], ledger: Ledger, budget: Budget) -> None:
        self.gained = False
        self._response, self._ledger, self._budget = response, ledger, budget
        self._graph = copy_of(response.graph)
        self._slack = ledger.limits - ledger.least
        self._effects = dict(zip(response.rows, effects, strict=True))
        self._bundles = {
            index: _Bundle([index], np.arange(len(uses))[:, np.newaxis], uses) for index, uses in enumerate(ledger.uses)
        }
        """By first member."""
        self._varied = Counter(index for effect in effects if self._varies(effect) for index in effect.stages)
        self._standing: dict[int, _Leaf] = {}
        """By the node of its variable, each leaf that has not been merged into another."""
        self._absorbed: set[int] = set()

    def reduced(self) -> Literal:
        """Rebuild the root from the bottom up, with one variable in place of each merged part."""
        graph, root = self._response.graph, self._response.root
        parents = _parents(graph, root)
        lone = {group.start for group in graph.groups if len(group) == 1}
        copies: dict[int, Literal] = {0: FALSE}
        shared: set[int] = set()
        inlined = {
            operand >> 1
            for node in parents
            for operand in graph.operands[node]
            if not operand & 1
            and parents[operand >> 1] == 1
            and graph.kinds[node] == graph.kinds[operand >> 1] == Kind.AND
        }
        for node in sorted(parents.keys() - inlined - {0}):
            if graph.kinds[node] == Kind.VARIABLE:
                copies[node] = 2 * node
                if graph.parameters[node] in lone and (leaf := self._leaf(node, graph.parameters[node])):
                    self._standing[node] = leaf
            else:
                operands = [copies[each >> 1] ^ (each & 1) for each in _flattened(graph, node, inlined)]
                # What fails the top alone is left apart: a sum of losses keeps more digits than a product.
                if graph.kinds[node] == Kind.AND and 2 * node + 1 != root:
                    operands = self._conjoined(operands, shared)
                copies[node] = gate_like(self._graph, node, operands)
            if parents[node] > 1:
                shared.add(copies[node] >> 1)
        return copies[root >> 1] ^ (root & 1)

    def result(self, root: Literal, stages: Sequence[Stage]) -> Merged:
        bundles = list(self._bundles.values())
        numbers = {index: number for number, bundle in enumerate(bundles) for index in bundle.members}
        point = Chances(self._response.point.fault.copy(), self._response.point.good.copy())
        effects = {}
        for row, effect in self._effects.items():
            if not self._varies(effect):
                point.fault[row], point.good[row] = effect.fault[0], effect.good[0]
            elif row not in self._absorbed:
                effects[row] = replace(effect, stages=[numbers[index] for index in effect.stages])
        for node, standing in self._standing.items():
            leaf, row = standing.negated() if standing.literal & 1 else standing, self._graph.parameters[node]
            point.fault[row], point.good[row] = leaf.true[0], leaf.false[0]
            if leaf.bundle is not None:
                choices = np.arange(len(leaf.true))[:, np.newaxis]
                effects[row] = Effect([numbers[leaf.bundle.members[0]]], choices, leaf.true, leaf.false, leaf.direction)
        response = self._response.on(self._graph, root, point, list(effects))
        objective = objective_of(response, list(effects.values()), [len(bundle.uses) for bundle in bundles])
        guides = [np.zeros(len(bundle.uses)) for bundle in bundles]
        for effect in effects.values():
            if len(effect.stages) == 1:
                guides[effect.stages[0]][effect.choices[:, 0]] += effect.weights
        new_stages = [
            Stage(
                " with ".join(stages[index].name for index in bundle.members),
                bundle.uses,
                guide,
                all(stages[index].monotone for index in bundle.members),
            )
            for bundle, guide in zip(bundles, guides, strict=True)
        ]
        return Merged(new_stages, replace(self._ledger, uses=[each.uses for each in bundles]), objective, bundles)

    def _varies(self, effect: Effect) -> bool:
        """An event that the top ignores still counts where it rules out some choices."""
        ways = math.prod(len(self._ledger.uses[index]) for index in effect.stages)
        return bool(effect.direction) or len(effect.choices) < ways

    def _leaf(self, node: int, row: int) -> _Leaf | None:
        effect, point = self._effects.get(row), self._response.point
        if effect is None:
            return _Leaf(2 * node, point.fault[row], point.good[row], None, 0, 0)
        if not self._varies(effect):
            return _Leaf(2 * node, effect.fault[:1], effect.good[:1], None, 0, 0)
        bundle = self._bundles.get(effect.stages[0])
        if bundle is None or len(effect.stages) > 1 or len(effect.choices) < len(bundle.uses):
            return None
        order = np.argsort(effect.choices[:, 0])
        missing = self._varied[effect.stages[0]] - 1
        return _Leaf(2 * node, effect.fault[order], effect.good[order], bundle, missing, effect.direction)

    def _conjoined(self, operands: Sequence[Literal], shared: set[int]) -> list[Literal]:
        """Return the operands of an AND, with as many of its private leaves as may be merged into one."""
        private = [each for each in operands if each >> 1 in self._standing and each >> 1 not in shared]
        leaves = [self._standing.pop(each >> 1) for each in private]
        leaves = [leaf if leaf.literal == each else leaf.negated() for leaf, each in zip(leaves, private, strict=True)]
        fixed = [leaf for leaf in leaves if leaf.bundle is None]
        by_bundle: dict[_Bundle | None, _Leaf] = {}
        for leaf in (each for each in leaves if each.bundle is not None):
            by_bundle[leaf.bundle] = self._joined(by_bundle[leaf.bundle], leaf) if leaf.bundle in by_bundle else leaf
        kept: list[_Leaf] = []
        for leaf in sorted(by_bundle.values(), key=lambda each: (each.missing > 0, len(each.true))):
            crossed = self._crossed(kept[-1], leaf) if kept else None
            kept[len(kept) - bool(crossed) :] = [crossed or leaf]
        for leaf in fixed:
            kept[:1] = [self._joined(kept[0], leaf) if kept else leaf]
        self._standing.update((leaf.literal >> 1, leaf) for leaf in kept)
        gone = set(private)
        return [*(each for each in operands if each not in gone), *(leaf.literal for leaf in kept)]

    def _joined(self, first: _Leaf, second: _Leaf) -> _Leaf:
        """The second leaf is fixed, or hangs on the same bundle."""
        self._absorbed.add(self._graph.parameters[second.literal >> 1])
        self.gained |= second.bundle is not None
        missing = first.missing
        if second.bundle is not None:
            missing += second.missing - self._varied[second.bundle.members[0]]
        true, false = first.true * second.true, first.false + first.true * second.false
        return replace(first, true=true, false=np.minimum(false, 1.0), missing=missing)

    def _crossed(self, first: _Leaf, second: _Leaf) -> _Leaf | None:
        one, other = first.bundle, second.bundle
        assert one is not None and other is not None
        if first.missing or second.missing or first.direction != second.direction or first.direction == EITHER_WAY:
            return None
        if len(one.uses) * len(other.uses) > _MOST_PAIRS or self._budget.spent:
            return None
        left, right = np.divmod(np.arange(len(one.uses) * len(other.uses)), len(other.uses))
        least = sum(self._ledger.uses[index].min(axis=0) for index in (*one.members, *other.members))
        fits = (one.uses[left] + other.uses[right] <= least + self._slack).all(axis=1)
        left, right = left[fits], right[fits]
        uses = one.uses[left] + other.uses[right]
        true = first.true[left] * second.true[right]
        false = np.minimum(first.false[left] + first.true[left] * second.false[right], 1.0)
        if not len(uses):
            return None
        kept = unbeaten(np.column_stack([uses[:, np.ptp(uses, axis=0) > 0], weights_of(true, false, first.direction)]))
        if len(kept) > _MOST_CHOICES:
            return None
        # Choice 0 stays the cheapest: it uses no more than choice 0 of each did together.
        dearness = (uses[kept] / np.maximum(self._ledger.limits, 1.0)).sum(axis=1)
        kept = kept[np.lexsort([dearness, (uses[kept] > one.uses[0] + other.uses[0]).any(axis=1)])]
        picks = np.column_stack([one.picks[left[kept]], other.picks[right[kept]]])
        bundle = self._bundles[one.members[0]] = _Bundle([*one.members, *other.members], picks, uses[kept])
        del self._bundles[other.members[0]]
        self._absorbed.add(self._graph.parameters[second.literal >> 1])
        self.gained = True
        return _Leaf(first.literal, true[kept], false[kept], bundle, 0, first.direction)


def _parents(graph: Graph, root: Literal) -> Mapping[int, int]:
    """Count how often each node under the root is read."""
    parents = Counter([root >> 1])
    for node in range(root >> 1, 0, -1):
        if node in parents:
            parents.update(operand >> 1 for operand in graph.operands[node])
    return parents


def _flattened(graph: Graph, node: int, inlined: set[int]) -> list[Literal]:
    operands, pending = [], list(graph.operands[node])
    while pending:
        if (operand := pending.pop()) >> 1 in inlined:
            pending += graph.operands[operand >> 1]
        else:
            operands.append(operand)
    return operands[::-1]
