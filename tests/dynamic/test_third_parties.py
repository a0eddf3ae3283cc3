"""Other people's gates, under and among the dynamic ones."""

from types import SimpleNamespace

import pytest

import weaklink
from tests.dynamic.trees import dynamic, probability, timed
from tests.models import basic, gate, request
from weaklink import DynamicForm, Operator, Registry, hookimpl

EVENTS = {"a": timed(1.0), "b": timed(0.5), "c": timed(2.0), "s": timed(0.7)}


def with_gadget(model, **members):
    gadget = type("Gadget", (Operator,), {"name": "gadget", "kind": "fault_tree", "inputs": (1, 3), **members})()
    plugin = SimpleNamespace(__name__="acme", weaklink_operators=hookimpl(lambda: [gadget]))
    registry = Registry.load(allow=(), plugins=[plugin])
    return weaklink.analyse(request(model, probability={}), registry=registry)["probability"]["failure"]


def as_a_spare(node, **more):
    return dynamic(T=gate("cold_spare", "s", "g"), g=node, **EVENTS, **more)


def test_a_tabulated_rule_may_be_a_spare():
    found = with_gadget(as_a_spare(gate("gadget", *"abc")), rule=lambda self, setting, inputs, state: sum(inputs) > 1)
    assert found == pytest.approx(probability(as_a_spare(gate("vote", *"abc", k=2)))["failure"], rel=1e-12)


@pytest.mark.parametrize(("join", "kind"), [(min, "and"), (max, "or")])
def test_a_gate_with_a_failure_of_its_own_may_be_a_spare(join, kind):
    found = with_gadget(
        as_a_spare(gate("gadget", "a")),
        states=lambda self, setting: {"good": None, "failed": 0.3},
        rule=lambda self, setting, inputs, state: join(inputs[0], state == "failed"),
    )
    assert found == pytest.approx(probability(as_a_spare(gate(kind, "a", "own"), own=basic(0.3)))["failure"], rel=1e-12)


def test_a_gate_that_declares_a_dynamic_form_is_solved_as_one():
    found = with_gadget(
        dynamic(T=gate("gadget", "a", "b"), **EVENTS),
        rule=lambda self, setting, inputs, state: all(inputs),
        dynamic=lambda self, setting: DynamicForm("spare", dormancy=0.25),
    )
    assert found == probability(dynamic(T=gate("warm_spare", "a", "b", dormancy=0.25), **EVENTS))["failure"]


THREE_STATES = {
    "states": lambda self, setting: {"good": None, "failed": 0.1, "stuck": 0.2},
    "rule": lambda self, setting, inputs, state: inputs[0] if state == "good" else state == "failed",
}


def test_a_gate_with_several_faults_may_stand_above_a_module():
    model = dynamic(T=gate("gadget", "g"), g=gate("pand", "a", "b"), **EVENTS)
    below = probability(model | {"top": "g", "nodes": {**EVENTS, "g": model["nodes"]["g"]}})["failure"]
    assert with_gadget(model, **THREE_STATES) == pytest.approx(0.1 + 0.7 * below)


@pytest.mark.parametrize(
    ("members", "words"),
    [
        (THREE_STATES, "has states other than"),
        ({"rule": lambda self, setting, inputs, state: not inputs[0]}, "negates"),
        ({"rule": lambda self, setting, inputs, state: inputs[0], "settle": lambda *_: {}}, "depends on probabilities"),
    ],
)
def test_a_gate_that_no_chain_can_hold_is_refused_by_name(members, words):
    with pytest.raises(weaklink.ModelError, match=f"/model/nodes/g: .*'g' {words}"):
        with_gadget(as_a_spare(gate("gadget", "a")), **members)
