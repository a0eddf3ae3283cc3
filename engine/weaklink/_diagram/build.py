"""Builds the diagram of a graph, module by module."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from weaklink._budget import Budget
from weaklink._diagram.circuit import Circuit
from weaklink._diagram.diagram import Diagram
from weaklink._diagram.layout import START, Layout
from weaklink._diagram.modules import OUTERMOST, Module, find_modules
from weaklink._diagram.race import Task, race
from weaklink._diagram.simplify import simplify
from weaklink._diagram.table import LEVEL, Ints
from weaklink._graph import Graph, Kind, Literal

# No order can make a module with so few leaves costly.
_FEW_LEAVES = 12


def build_diagram(graph: Graph, roots: Sequence[Literal], budget: Budget) -> Diagram:
    """Raises TooLarge where the budget does not suffice."""
    circuit = simplify(graph, roots, budget)
    assembly = _Assembly(circuit)
    for batch in _batches(find_modules(circuit)):
        assembly.add(batch, budget)
    return Diagram(assembly.layout(), assembly.roots(), graph, tuple(roots))


def _batches(modules: list[Module]) -> Iterator[list[Module]]:
    """Put runs of easy modules together, so that each does not pay for a table of its own."""
    easy: list[Module] = []
    for module in modules:
        if len(module.leaves) <= _FEW_LEAVES or len(module.gates) <= 1:
            easy.append(module)
            continue
        if easy:
            yield easy
            easy = []
        yield [module]
    if easy:
        yield easy


class _Assembly:
    """Stacks the modules' diagrams, each on levels above those before it."""

    def __init__(self, circuit: Circuit) -> None:
        self._circuit = circuit
        self._root_nodes = {root >> 1 for root in circuit.roots}
        self._edges = {0: 0}
        self._rows: list[Ints] = [np.zeros((1, 3), np.int32)]
        self._count = 1
        self._levels = [(0, -1, 0, 0, 0)]

    def add(self, batch: list[Module], budget: Budget) -> None:
        kinds = self._circuit.kinds
        gates = [gate for module in batch for gate in module.gates]
        leaves = [leaf for module in batch for leaf in module.leaves]
        tops = {module.top for module in batch} - {OUTERMOST}
        outputs = [gate for gate in gates if gate in tops or gate in self._root_nodes]
        outputs += [leaf for leaf in leaves if leaf in self._root_nodes and kinds[leaf] == Kind.VARIABLE]
        task = Task(self._circuit, gates, leaves, outputs, self._edges, reorder=len(batch) == 1 and len(gates) > 1)
        run = race(task, replace(budget, memory_bytes=budget.memory_bytes - 24 * self._count))
        rows, edges = run.table.extract(run.outputs(), self._count)
        rows[:, LEVEL] += len(self._levels) - 1
        self._rows.append(rows)
        self._count += len(rows)
        self._edges.update(zip(outputs, edges.tolist(), strict=True))
        start = 0
        for module in batch:
            self._add_levels(run.program.leaves[start : start + len(module.leaves)])
            start += len(module.leaves)

    def _add_levels(self, leaves: Sequence[int]) -> None:
        circuit, floor = self._circuit, len(self._levels)
        for level, leaf in enumerate(leaves, floor):
            if circuit.operands[leaf]:
                self._levels.append((0, -1, self._edges[leaf] & ~1, floor, level))
            else:
                later_states = circuit.families[leaf][-1] - leaf if leaf in circuit.families else 0
                self._levels.append((0, circuit.parameters[leaf], 0, floor, level - later_states))

    def layout(self) -> Layout:
        nodes = np.concatenate(self._rows)
        levels = np.array([*self._levels, (0, -1, 0, 0, 0)], np.int32)
        levels[1:, START] = np.bincount(nodes[:, LEVEL], minlength=len(levels) - 1).cumsum()
        return Layout(nodes, levels)

    def roots(self) -> Ints:
        return np.array([self._edges[root >> 1] ^ (root & 1) for root in self._circuit.roots], np.int32)
