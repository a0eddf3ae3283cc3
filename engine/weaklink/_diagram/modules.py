"""Splits a circuit into modules: gates that share nothing below them with the rest."""

from dataclasses import dataclass

from weaklink._diagram.circuit import Circuit

OUTERMOST = 0
"""Stands for the module that holds the roots which no gate uses."""


@dataclass(frozen=True, slots=True)
class Module:
    """`gates` come operands first. `leaves` are variables and inner modules, in depth-first order, largest first."""

    top: int
    gates: list[int]
    leaves: list[int]


def find_modules(circuit: Circuit) -> list[Module]:
    """Return the modules, inner ones first and the outermost last, in time linear in the circuit."""
    finished, opened, first, last = _walk(circuit)
    operands = circuit.operands
    # Dutuit and Rauzy: a gate is a module if everything below it is only ever visited while the gate is open.
    earliest, latest = first.copy(), last.copy()
    modules = []
    gates: list[int] = []
    leaves: list[int] = []
    for node, closed in finished:
        if not operands[node]:
            leaves.append(node)
            continue
        gates.append(node)
        low = min([earliest[operand >> 1] for operand in operands[node]])
        high = max([latest[operand >> 1] for operand in operands[node]])
        if low > opened[node] and high < closed:
            modules.append(
                Module(node, _pop_since(gates, opened, opened[node]), _pop_since(leaves, opened, opened[node]))
            )
            leaves.append(node)
        earliest[node], latest[node] = min(low, first[node]), max(high, last[node])
    return [*modules, Module(OUTERMOST, gates, leaves)]


def _pop_since(nodes: list[int], opened: list[int], date: int) -> list[int]:
    start = len(nodes)
    while start and opened[nodes[start - 1]] >= date:
        start -= 1
    taken = nodes[start:]
    del nodes[start:]
    return taken


def _walk(circuit: Circuit) -> tuple[list[tuple[int, int]], list[int], list[int], list[int]]:
    """Date a depth-first walk. A visit to one variable of a group counts as a visit to them all."""
    operands, families = circuit.operands, circuit.families
    weights = [1.0] * len(operands)
    inner = [False] * len(operands)
    for node, below in enumerate(operands):
        for operand in below:
            weights[node] += weights[operand >> 1]
            inner[operand >> 1] = True
        # Sharing doubles a weight at each layer. Past this, depth alone tells which is larger.
        if weights[node] > 1e12:
            weights[node] = max(1e12, *(weights[operand >> 1] for operand in below)) + 1
    first, last = [0] * len(operands), [0] * len(operands)
    finished = []
    pending = sorted(
        {root >> 1 for root in circuit.roots if root > 1 and not inner[root >> 1]}, key=weights.__getitem__
    )
    date = 0
    while pending:
        node = pending.pop()
        date += 1
        if node < 0:
            finished.append((-node, date))
            last[-node] = date
        elif node in families:
            family = families[node]
            if not first[node]:
                for member in reversed(family):
                    first[member] = date
                    finished.append((member, date))
            last[family.start] = date
        elif first[node]:
            last[node] = date
        elif operands[node]:
            first[node] = date
            pending.append(-node)
            pending += sorted([operand >> 1 for operand in operands[node]], key=weights.__getitem__)
        else:
            first[node] = last[node] = date
            finished.append((node, date))
    for node, family in families.items():
        last[node] = last[family.start]
    return finished, first, first, last
