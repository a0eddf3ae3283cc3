"""Rewrites a graph into a smaller circuit for the same functions."""

from collections.abc import Sequence

from weaklink._budget import Budget
from weaklink._diagram.circuit import Circuit
from weaklink._graph import Graph, Kind, Literal


def simplify(graph: Graph, roots: Sequence[Literal], budget: Budget) -> Circuit:
    used = [False] * len(graph.kinds)
    for root in roots:
        used[root >> 1] = True
    for node in range(len(used) - 1, 0, -1):
        if used[node]:
            for operand in graph.operands[node]:
                used[operand >> 1] = True
    variables = {graph.parameters[n]: n for n, kind in enumerate(graph.kinds) if kind == Kind.VARIABLE}
    circuit = Circuit([Kind.CONSTANT], [0], [()], [], {})
    moved = [0] * len(used)
    for group in graph.groups:
        if any(used[variables[variable]] for variable in group):
            family = range(len(circuit.kinds), len(circuit.kinds) + len(group))
            for variable, node in zip(group, family, strict=True):
                moved[variables[variable]] = 2 * node
                circuit.kinds.append(Kind.VARIABLE)
                circuit.parameters.append(variable)
                circuit.operands.append(())
                if len(group) > 1:
                    circuit.families[node] = family
    for node, operands in enumerate(graph.operands):
        if used[node] and operands:
            moved[node] = 2 * len(circuit.kinds)
            circuit.kinds.append(graph.kinds[node])
            circuit.parameters.append(graph.parameters[node])
            circuit.operands.append(tuple([moved[operand >> 1] ^ (operand & 1) for operand in operands]))
    circuit.roots.extend(moved[root >> 1] ^ (root & 1) for root in roots)
    return circuit
