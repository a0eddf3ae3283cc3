"""The working copy of a graph, which simplification rewrites."""

from dataclasses import dataclass

from weaklink._graph import Kind, Literal


@dataclass(frozen=True)
class Circuit:
    """Nodes as in a graph, operands first, all of them reached from the roots.

    The variables of a group are adjacent nodes, in order. `heads` maps each variable of a group of several to the
    group's nodes.
    """

    kinds: list[Kind]
    parameters: list[int]
    operands: list[tuple[Literal, ...]]
    roots: list[Literal]
    families: dict[int, range]
