"""Loads a model's JSON, noting every fault."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from weaklink._errors import pointer, quoted
from weaklink._estimates.checking import Checker
from weaklink._estimates.expressions import Chance, chances_in
from weaklink._estimates.laws import OnDemand
from weaklink._estimates.reading import Reader, without_loops
from weaklink._estimates.resolver import Scope
from weaklink._findings import Findings, listed
from weaklink._limits import MOST_NODES
from weaklink._model.common_causes import CommonCause, read_common_causes
from weaklink._model.components import components_of
from weaklink._model.nodes import Draft, NodeReader
from weaklink._model.schema import DEFAULT_NEVER, ModelSchema
from weaklink._model.structure import Component, Model, Node
from weaklink._model.wiring import check_wiring, find_top, signal_fault, warn_of_unused
from weaklink._registry import Registry

PLACE = "/model"
_SCHEMA = ModelSchema()


@dataclass(frozen=True, slots=True)
class Origin:
    """For a changed model: the model that it came from, and where in the request each changed part is written."""

    base: Model
    node_places: Mapping[str, str]
    estimate_places: Mapping[str, str]


@dataclass(frozen=True, slots=True)
class Demands:
    """What the analyses need of a model."""

    mission_time: bool = False
    tops: Sequence[str] = field(default_factory=tuple)
    """Signals analysed beside the top. They count as used, and the first stands in where `top` is not needed."""
    top: bool = True


def load_model(
    document: object,
    registry: Registry,
    findings: Findings,
    demands: Demands | None = None,
    origin: Origin | None = None,
) -> Model | None:
    """Return None if the model has faults."""
    demands = demands or Demands()
    faults_before = len(findings.faults)
    header = findings.load(_SCHEMA, document, PLACE)[0] or {}
    if not isinstance(document, dict) or not _readable(header, document, findings):
        return None
    never = header.get("never", DEFAULT_NEVER) if header["kind"] == "go" else 1
    failure_values = _failure_values(header, never, findings)
    reader = Reader(registry._estimators, findings)
    nodes = _read_nodes(header["nodes"], NodeReader(registry, header["kind"], never, reader), origin)
    order = check_wiring(nodes, findings)
    top = _top(header, document, nodes, demands, findings)

    named = _read_estimates(header.get("estimates", {}), reader, origin)
    # A faulty time is already noted. A stand-in keeps it from being noted again at each law.
    mission_time = header.get("mission_time", 1.0 if "mission_time" in document else None)
    point = Checker(Scope(named, mission_time, header.get("period")), findings)
    for chance in named.values():
        point.passes(chance, needs_value=False)
    sound = {node.id: node for node in nodes.values() if _estimates_pass(node, point) and isinstance(node, Node)}
    groups = read_common_causes(header.get("common_causes", {}), pointer(PLACE, "common_causes"), nodes, reader, point)
    components = {node.id: list(components_of(node, point, findings)) for node in sound.values()}
    if demands.mission_time and mission_time is None:
        _demand_mission_time(sound, point, findings)
    if len(findings.faults) > faults_before or top is None:
        return None

    warn_of_unused(sound, [top, *demands.tops], findings)
    joined = _with_common_causes(components, groups, sound)
    model = Model(
        header["kind"], header.get("name"), never, failure_values, sound, order, top, joined, point, registry, document
    )
    _check_whole(model, findings)
    return model if len(findings.faults) == faults_before else None


def _readable(header: Mapping[str, Any], document: Mapping[str, Any], findings: Findings) -> bool:
    """Nodes cannot be read without the model's kind and its N."""
    if len(header.get("nodes", ())) > MOST_NODES:
        findings.fault(pointer(PLACE, "nodes"), f"A model may have {MOST_NODES:,} nodes. Split it into parts.")
        return False
    for key in ("nodes", "estimates", "common_causes"):
        if not all(isinstance(name, str) for name in header.get(key, ())):
            findings.fault(pointer(PLACE, key), "Every key here must be text.")
            return False
    return "kind" in header and "nodes" in header and ("never" in header) == ("never" in document)


def _failure_values(header: Mapping[str, Any], never: int, findings: Findings) -> frozenset[int]:
    for key in ("never", "failure_values"):
        if key in header and header["kind"] != "go":
            findings.fault(pointer(PLACE, key), f"Only a GO chart has {quoted(key)}. Remove it.")
            return frozenset([never])
    values = header.get("failure_values", [never])
    for index, value in enumerate(values):
        if value > never:
            message = f"No signal has the value {value}: 'never' is {never}. Give values from 0 to {never}."
            findings.fault(pointer(PLACE, "failure_values", index), message)
    return frozenset(values)


def _read_nodes(documents: Mapping[str, object], reader: NodeReader, origin: Origin | None) -> dict[str, Node | Draft]:
    if origin is None:
        place = pointer(PLACE, "nodes")
        return {name: reader.read(name, document, pointer(place, name)) for name, document in documents.items()}
    places = origin.node_places
    return {
        name: reader.read(name, document, places[name]) if name in places else origin.base.nodes[name]
        for name, document in documents.items()
    }


def _read_estimates(documents: Mapping[str, object], reader: Reader, origin: Origin | None) -> dict[str, Chance]:
    place = pointer(PLACE, "estimates")
    places = {name: pointer(place, name) for name in documents} if origin is None else origin.estimate_places
    named = {} if origin is None else dict(origin.base.scope.estimates)
    named |= {name: reader.named(documents[name], where) for name, where in places.items()}
    return without_loops(named, place, reader.findings)


def _top(
    header: Mapping[str, Any],
    document: Mapping[str, Any],
    nodes: Mapping[str, Node | Draft],
    demands: Demands,
    findings: Findings,
) -> str | None:
    place = pointer(PLACE, "top")
    if "top" in document:
        if "top" in header and (fault := signal_fault(header["top"], nodes, findings)):
            findings.fault(place, fault)
        return header.get("top")
    stand_ins = [] if demands.top else [top for top in demands.tops if not signal_fault(top, nodes, findings)]
    return stand_ins[0] if stand_ins else find_top(nodes, place, findings)


def _estimates_pass(node: Node | Draft, point: Checker) -> bool:
    parameters = node.setting.parameters if isinstance(node, Node) else node.parameters
    # Every one is tried, so that the faults of all are noted.
    verdicts = [point.passes(chance) for chance in chances_in(parameters)]
    return all(verdicts)


def _demand_mission_time(nodes: Mapping[str, Node], point: Checker, findings: Findings) -> None:
    timed = [
        node.id
        for node in nodes.values()
        if any(
            chance and not isinstance(point.law(chance), OnDemand) for draw in node.draws for chance in draw.values()
        )
    ]
    if timed:
        why = "the 'period' makes rates of" if point.scope.period else "time changes the chances of"
        findings.fault(pointer(PLACE, "mission_time"), f"Give the model a 'mission_time', since {why} {listed(timed)}.")


def _with_common_causes(
    components: Mapping[str, list[Component]], groups: Sequence[CommonCause], nodes: Mapping[str, Node]
) -> tuple[Component, ...]:
    members = {member for group in groups for member in group.members}
    own = [component for node_id, each in components.items() if node_id not in members for component in each]
    return (*own, *(component for group in groups for component in group.components(nodes)))


def _check_whole(model: Model, findings: Findings) -> None:
    if len(model.event_rows) < len(model.events):
        twice = [name for name, count in Counter(event.id for event in model.events).items() if count > 1]
        findings.fault(pointer(PLACE, "nodes"), f"Two events would both be called {listed(twice)}. Rename a node.")
    if model.is_dynamic:
        # Imported here, since the dynamic solver builds on this package.
        from weaklink._dynamic.checks import check_dynamic

        check_dynamic(model, findings)
