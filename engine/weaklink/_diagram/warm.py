"""Loads or compiles every kernel of the diagrams ahead of the first job."""

import numpy as np

from weaklink._budget import Budget
from weaklink._diagram.bounds import bound
from weaklink._diagram.build import build_diagram
from weaklink._diagram.chances import Chances
from weaklink._diagram.circuit import Circuit
from weaklink._diagram.climb import climb
from weaklink._diagram.modules import find_modules
from weaklink._diagram.orders import Netlist
from weaklink._diagram.table import Table
from weaklink._graph import Graph


def warm() -> None:
    graph = Graph()
    root = graph.at_least(2, [graph.add_group(1)[1] for _ in range(3)])
    budget = Budget.of(3600)
    chances = Chances(np.full((3, 1), 0.5), np.full((3, 1), 0.5))
    diagram = build_diagram(graph, [root], budget)
    diagram.conditionals(chances)
    diagram.directions()
    cut_sets = diagram.cut_sets(chances.fault[:, 0], budget)
    cut_sets.totals_by_variable()
    next(cut_sets.likeliest())
    circuit = Circuit.of(graph, [root])
    climb(Netlist(circuit, find_modules(circuit, budget)[0]), [0, 1, 2], 100, 0, budget)
    bound(graph, root, chances, budget)
    Table(0).make_room([np.zeros(1, np.int32)], budget.memory_bytes)
