"""The arrays of a finished diagram."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from weaklink._diagram.table import LEVEL, Ints

# The columns of `levels`.
START, VARIABLE, MODULE, FLOOR, GROUP_FLOOR = range(5)


class Layout(NamedTuple):
    """`nodes` has the rows (level, low, high), sorted by level. Node 0 is the terminal, alone on level 0.

    `levels` has a row for each level, and one more to close the last:

    - START: its first node.
    - VARIABLE: the variable that it tests, or -1 where it tests a module.
    - MODULE: that module's edge. It is never complemented, and the module's own levels all lie lower.
    - FLOOR: the lowest level of the module that this level belongs to.
    - GROUP_FLOOR: the lowest level of its variable's group, which is the group's last variable.

    A function depends on a group only through its state. So a path enters a group at its first variable, stays in it
    along low edges for as long as some later state differs from good, and leaves it by any high edge.
    """

    nodes: Ints
    levels: Ints


class Piece(NamedTuple):
    """The diagram of some modules, numbered as if it stood alone: its rows from node 1, its leaves from level 1."""

    leaves: Sequence[int]
    output_nodes: Sequence[int]
    rows: Ints
    edges: Ints


def layout_of(nodes: Ints, levels: Ints) -> Layout:
    """Fill in where each level starts."""
    levels[:, START] = np.searchsorted(nodes[:, LEVEL], np.arange(len(levels), dtype=np.int32))
    return Layout(nodes, levels)
