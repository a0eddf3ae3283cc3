import pytest

from tests.models import basic, chart, faults, gate, source, tree

PLANT = tree({"pump": basic(0.1), "valve": basic(0.2), "top": gate("or", "pump", "valve")})
LIFE = {"type": "exponential", "rate": 0.1}
OPTIONS = {"a": {"uses": {"cost": 1}}, "b": {"uses": {"weight": 1}}}


def pump(**keys):
    return {"stages": {"pump": {"max": 3, **keys}}}


@pytest.mark.parametrize(
    ("options", "place", "words"),
    [
        ({}, "/stages", "required"),
        ({"stages": {}}, "/stages", "at least one"),
        ({"stages": {"pump": {}}}, "/stages/pump", "Nothing bounds"),
        ({"stages": {"pump": {"uses": {"cost": 0}}}, "limits": {"cost": 3}}, "/stages/pump", "Nothing bounds"),
        ({"stages": {"pump": {"options": OPTIONS}}, "limits": {"cost": 3}}, "/stages/pump", "each of its options"),
        ({"stages": {"pump": {}, "valve": {"uses": {"cost": 1}}}, "target": 0.9}, "/stages/pump", "Nothing bounds"),
        ({"stages": {"pumps": {"max": 2}}}, "/stages/pumps", "Did you mean 'pump'"),
        ({"stages": {"top": {"max": 2}}}, "/stages/top", "no 'failure' of its own"),
        (pump(uses={"cost": -1}), "/stages/pump/uses/cost", "out of range"),
        (pump(uses={"units": 2}), "/stages/pump/uses/units", "Every unit uses 1"),
        (pump(uses={"cost": 1e-320}), "/stages/pump/uses/cost", "too small"),
        (pump(min=4), "/stages/pump/min", "Raise 'max'"),
        (pump(required=4), "/stages/pump/required", "Raise 'max'"),
        (pump(max=2.5), "/stages/pump/max", "whole number"),
        (pump(options={}), "/stages/pump/options", "at least one option"),
        (pump(options=OPTIONS, uses={"cost": 1}), "/stages/pump/uses", "each option its own"),
        (pump(options={"a": {"failure": 2}}), "/stages/pump/options/a/failure", "out of range"),
        (pump(options={"a": {"failure": {"from": "x"}}}), "/stages/pump/options/a/failure/from", "No estimate"),
        (pump(options={"a": {"failure": {"type": "x"}}}), "/stages/pump/options/a/failure/type", "No estimator"),
        (pump(options={"a": {"failure": LIFE}}), "/stages/pump/options/a", "'mission_time'"),
        (pump(standby="warm"), "/stages/pump/standby", "'active' or 'cold'"),
        (pump(standby="cold"), "/stages/pump/standby", "law over time"),
        (pump(switch_failure=0.1), "/stages/pump/switch_failure", "Only cold spares"),
        ({**pump(uses={"cost": 1}), "limits": {"costs": 3}}, "/limits/costs", "Did you mean 'cost'"),
        ({**pump(), "limits": {"units": -3}}, "/limits/units", "out of range"),
        ({**pump(), "front": "cost"}, "/front", "No stage uses"),
        ({**pump(), "target": 0.9, "minimise": "cost"}, "/minimise", "No stage uses"),
        ({**pump(), "minimise": "units"}, "/minimise", "needs a 'target'"),
        ({**pump(options=OPTIONS), "target": 0.9}, "/minimise", "which resource"),
        ({**pump(), "target": 1}, "/target", "below 1"),
        ({**pump(), "optimiser": "branch_and_bond"}, "/optimiser", "Did you mean 'branch_and_bound'"),
        ({**pump(), "optimiser": 3}, "/optimiser", "Give a name"),
        ({**pump(), "optimiser": {"type": "local_search", "seed": -1}}, "/optimiser/seed", "out of range"),
    ],
)
def test_a_bad_allocation_is_refused_at_its_place(options, place, words):
    found = faults(PLANT, allocation=options)
    assert list(found) == ["/analyses/allocation" + place]
    assert words in found["/analyses/allocation" + place]


def grouped(model, factors):
    nodes = {"pump": basic(0.1), "other": basic(0.1), "top": gate("and", "pump", "other")}
    return tree(nodes, common_causes={"pumps": {"model": model, "members": ["pump", "other"], "factors": factors}})


@pytest.mark.parametrize(
    ("model", "keys", "words"),
    [
        (chart({"in": source(0), "pump": gate("trigger", "in", failure=0.1, premature=0.1)}), {}, "good or failed"),
        (
            tree({"pump": basic(LIFE), "b": basic(LIFE), "top": gate("pand", "pump", "b")}, mission_time=1),
            {},
            "dynamic",
        ),
        (grouped("mgl", [0.1]), {}, "present size"),
        (grouped("beta", [0.1]), {"options": OPTIONS}, "join its common-cause group"),
    ],
)
def test_a_node_whose_spares_are_undefined_is_no_stage(model, keys, words):
    assert words in faults(model, allocation=pump(**keys))["/analyses/allocation/stages/pump"]


MEND = {"uses": {"cost": 1}, "nodes": {"pump": {"failure": 0.01}}}


@pytest.mark.parametrize(
    ("measures", "place", "words"),
    [
        ({}, "", "from 1 to"),
        ({"a": {**MEND, "uses": {"cost": -1}}}, "/a/uses/cost", "out of range"),
        ({"a": {**MEND, "requires": ["z"]}}, "/a/requires/0", "No measure is called 'z'"),
        ({"a": {**MEND, "excludes": ["a"]}}, "/a/excludes/0", "itself"),
        ({"a": MEND, "b": {**MEND, "requires": ["a"]}}, "/b/requires", "both set 'nodes/pump/failure'"),
        ({"a": MEND, "b": {"requires": ["a"], "excludes": ["a"]}}, "/b/requires", "exclude each other"),
        ({"a": {**MEND, "nodes": {"pumps": {"failure": 0}}}}, "/a/nodes/pumps", "Did you mean 'pump'"),
        ({"a": {**MEND, "nodes": {"pump": {"failure": 2}}}}, "/a/nodes/pump/failure", "out of range"),
        ({"a": {**MEND, "estimates": {"typo": 0.1}}}, "/a/estimates/typo", "nothing uses"),
        ({"a": {**MEND, "add_nodes": {"valve": basic(0.1)}}}, "/a/add_nodes/valve", "exists already"),
        (
            {"a": {**MEND, "add_nodes": {"new": basic(0.1)}}, "b": {"nodes": {"top": {"inputs": ["pump", "new"]}}}},
            "/b/requires",
            "'a' adds",
        ),
    ],
)
def test_a_bad_measure_is_refused_at_its_place(measures, place, words):
    found = faults(PLANT, improvement={"measures": measures, "limits": {"cost": 3}})
    assert words in found["/analyses/improvement/measures" + place]


def test_a_limit_on_what_no_measure_uses_is_refused():
    found = faults(PLANT, improvement={"measures": {"a": MEND}, "limits": {"budget": 3}})
    assert "No measure uses" in found["/analyses/improvement/limits/budget"]
