"""Places boxes from left to right, with the Graphviz that pygraphviz bundles.

Graphviz is given numbers alone: no text of a user's can reach its escapes, its HTML labels or its parser.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from weaklink_service.report.svg import Point

_POINTS_AN_INCH = 72
# `nslimit` and `mclimit` cap the iterations. The caller caps the size.
_SETTINGS = {"rankdir": "LR", "ranksep": 0.42, "nodesep": 0.06, "nslimit": 4, "nslimit1": 4, "mclimit": 1}


@dataclass(frozen=True, slots=True)
class Placement:
    centres: Sequence[Point]
    routes: Sequence[Sequence[Point]]
    """For each link, the control points of a cubic spline from the right of one box to the left of the other."""


def place(sizes: Sequence[Point], links: Sequence[tuple[int, int]]) -> Placement:
    from pygraphviz import AGraph

    graph = AGraph(strict=False, directed=True, **_SETTINGS)
    try:
        graph.node_attr.update(shape="box", fixedsize="true", label="")
        graph.edge_attr.update(dir="none", tailport="e", headport="w")
        for index, (width, height) in enumerate(sizes):
            graph.add_node(index, width=width / _POINTS_AN_INCH, height=height / _POINTS_AN_INCH)
        for key, (tail, head) in enumerate(links):
            graph.add_edge(tail, head, key=str(key))
        graph.layout("dot")
        top = float(graph.graph_attr["bb"].split(",")[3])
        centres = [_points(graph.get_node(index).attr["pos"], top)[0] for index in range(len(sizes))]
        routes = [_points(graph.get_edge(*link, key=str(key)).attr["pos"], top) for key, link in enumerate(links)]
    finally:
        graph.close()
    return Placement(centres, routes)


def _points(text: str | None, top: float) -> list[Point]:
    return [(float(x), top - float(y)) for x, y in (pair.split(",") for pair in (text or "").split())]
