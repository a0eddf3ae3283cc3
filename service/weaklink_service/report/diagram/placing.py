"""Places boxes from left to right, with the Graphviz that pygraphviz bundles.

Graphviz is given numbers alone: no text of a user's can reach its escapes, its HTML labels or its parser.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from itertools import pairwise

from weaklink_service.report.svg import Point

Link = tuple[int, int]

_POINTS_AN_INCH = 72
_SETTINGS = {"rankdir": "LR", "ranksep": 0.55, "nodesep": 0.06, "nslimit": 4, "nslimit1": 4}
# Graphviz cannot be interrupted, and its time grows steeply with the number of ranks that links cross.
_MOST_CROSSED_RANKS = 1200


@dataclass(frozen=True, slots=True)
class Placement:
    centres: Sequence[Point]
    routes: Sequence[Sequence[tuple[Point, Point]]]
    """For each link, where it enters and leaves each gap between two ranks. It runs level through a rank."""


def place(sizes: Sequence[Point], links: Sequence[Link]) -> Placement | None:
    """Return None where it would take too long."""
    if _crossed_ranks(links) > _MOST_CROSSED_RANKS:
        return None
    centres, splines = _run_graphviz(sizes, links)
    _sort_siblings(centres, sizes, links)
    half_widths: dict[float, float] = defaultdict(float)
    for (x, _), (width, _) in zip(centres, sizes, strict=True):
        half_widths[x] = max(half_widths[x], width / 2)
    routes = []
    for (tail, head), spline in zip(links, splines, strict=True):
        crossed = sorted(x for x in half_widths if centres[tail][0] < x < centres[head][0])
        stops = [centres[tail], *((x, _height_at(x, spline or [centres[tail]])) for x in crossed), centres[head]]
        routes.append([((x + half_widths[x], y), (to - half_widths[to], at)) for (x, y), (to, at) in pairwise(stops)])
    # Boxes without inputs line up on the right, where their symbols are.
    heads = {head for _, head in links}
    shifts = [0 if box in heads else half_widths[x] - sizes[box][0] / 2 for box, (x, _) in enumerate(centres)]
    return Placement([(x + shift, y) for (x, y), shift in zip(centres, shifts, strict=True)], routes)


def _crossed_ranks(links: Sequence[Link]) -> int:
    users = defaultdict(list)
    for tail, head in links:
        users[tail].append(head)
    depths: dict[int, int] = {}
    for box in TopologicalSorter(users).static_order():
        depths[box] = max((depths[user] + 1 for user in users[box]), default=0)
    return sum(depths[tail] - depths[head] for tail, head in links)


def _run_graphviz(sizes: Sequence[Point], links: Sequence[Link]) -> tuple[list[Point], list[list[Point]]]:
    from pygraphviz import AGraph

    graph = AGraph(strict=False, directed=True, **_SETTINGS)
    try:
        graph.node_attr.update(shape="box", fixedsize="true", label="")
        graph.edge_attr.update(dir="none")
        for box, (width, height) in enumerate(sizes):
            graph.add_node(box, width=width / _POINTS_AN_INCH, height=height / _POINTS_AN_INCH)
        for key, (tail, head) in enumerate(links):
            graph.add_edge(tail, head, key=str(key))
        graph.layout("dot")
        top = float(graph.graph_attr["bb"].split(",")[3])
        centres = [_points(graph.get_node(box).attr["pos"], top)[0] for box in range(len(sizes))]
        splines = [_points(graph.get_edge(*link, key=str(key)).attr["pos"], top) for key, link in enumerate(links)]
    finally:
        graph.close()
    return centres, splines


def _points(text: str | None, top: float) -> list[Point]:
    return [(float(x), top - float(y)) for x, y in (pair.split(",") for pair in (text or "").split())]


def _sort_siblings(centres: list[Point], sizes: Sequence[Point], links: Sequence[Link]) -> None:
    """Graphviz shuffles boxes that only feed one same box. Put them back in the order of the links."""
    degrees = Counter(box for link in links for box in link)
    siblings = defaultdict(list)
    for tail, head in links:
        if degrees[tail] == 1:
            siblings[head, centres[tail][0], sizes[tail][1]].append(tail)
    for boxes in siblings.values():
        for box, centre in zip(boxes, sorted(centres[box] for box in boxes), strict=True):
            centres[box] = centre


def _height_at(x: float, spline: Sequence[Point]) -> float:
    """At the middle of a rank, a spline is clear of all its boxes. So is a level line at that height."""
    for (left, low), (right, high) in pairwise(_along(spline)):
        if left <= x < right:
            return low + (high - low) * (x - left) / (right - left)
    return spline[-1][1]


def _along(spline: Sequence[Point]) -> Iterator[Point]:
    for start in range(0, len(spline) - 3, 3):
        (x0, y0), (x1, y1), (x2, y2), (x3, y3) = spline[start : start + 4]
        for t in (step / 6 for step in range(7)):
            a, b, c, d = (1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3
            yield a * x0 + b * x1 + c * x2 + d * x3, a * y0 + b * y1 + c * y2 + d * y3
