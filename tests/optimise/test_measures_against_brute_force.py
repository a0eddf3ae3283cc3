"""Every set of measures is written into the model by hand and analysed on its own."""

from copy import deepcopy
from itertools import combinations
from random import Random

import pytest

from tests.models import analyse, basic, chart, gate, source
from tests.optimise.oracle import random_tree

pytestmark = pytest.mark.usefixtures("merging")


def with_measures(model, measures, chosen):
    model = deepcopy(model)
    for name in chosen:
        model["nodes"] |= deepcopy(measures[name].get("add_nodes", {}))
    for name in chosen:
        model.setdefault("estimates", {}).update(measures[name].get("estimates", {}))
        model |= {key: value for key, value in measures[name].items() if key == "mission_time"}
        for node_id, keys in measures[name].get("nodes", {}).items():
            merged = model["nodes"][node_id] | keys
            model["nodes"][node_id] = {key: value for key, value in merged.items() if value is not None}
    return model


def allowed(measures, chosen, limit):
    keys = [
        key
        for measure in map(measures.get, chosen)
        for key in (
            *((node_id, each) for node_id, node in measure.get("nodes", {}).items() for each in node),
            *measure.get("estimates", ()),
            *(["time"] if "mission_time" in measure else []),
        )
    ]
    return (
        len(set(keys)) == len(keys)
        and sum(measures[name]["uses"]["cost"] for name in chosen) <= limit
        and all(set(measures[name].get("requires", ())) <= set(chosen) for name in chosen)
        and not any(set(measures[name].get("excludes", ())) & set(chosen) for name in chosen)
    )


def failure_with(model, measures, chosen):
    return analyse(with_measures(model, measures, chosen), probability={})["probability"]["failure"]


def check(model, measures, limit):
    result = analyse(model, improvement={"measures": measures, "limits": {"cost": limit}})["improvement"]
    subsets = [chosen for size in range(len(measures) + 1) for chosen in combinations(measures, size)]
    failures = {chosen: failure_with(model, measures, chosen) for chosen in subsets if allowed(measures, chosen, limit)}
    assert result["optimal"]
    assert result["failure"] == pytest.approx(min(failures.values()), rel=1e-8, abs=1e-300)
    assert result["failure"] == pytest.approx(failures[tuple(result["chosen"])], rel=1e-8, abs=1e-300)
    assert result["failure_before"] == pytest.approx(failures[()], rel=1e-8)
    for name in result["chosen"]:
        without = tuple(each for each in result["chosen"] if each != name)
        assert failures.get(without, 2) > result["failure"], f"{name} is bought for nothing"
    for (name,) in (chosen for chosen in failures if len(chosen) == 1):
        assert result["measures"][name]["failure_alone"] == pytest.approx(failures[name,], rel=1e-8, abs=1e-300)
    return result


def random_measures(random, model):
    events = [name for name, node in model["nodes"].items() if node["type"] == "basic"]
    gates = [name for name, node in model["nodes"].items() if node["type"] in ("and", "or")]
    model["top"], model["estimates"] = list(model["nodes"])[-1], {"shared": 0.2}
    for name in random.sample(events, 2):
        model["nodes"][name]["failure"] = {"from": "shared"}
    measures = {}
    for index in range(7):
        kind, new, chance = random.random(), f"new{index}", round(random.uniform(0, 0.35), 2)
        if kind < 0.45:
            change = {"nodes": {name: {"failure": chance} for name in random.sample(events, random.randint(1, 2))}}
        elif kind < 0.55:
            change = {"estimates": {"shared": chance}}
        elif kind < 0.7 or not gates:
            doubled = gate("and", new, new + "b", failure=None)
            change = {
                "add_nodes": {new: basic(chance), new + "b": basic(0.4)},
                "nodes": {random.choice(events): doubled},
            }
        elif kind < 0.9:
            name = random.choice(gates)
            inputs = model["nodes"][name]["inputs"][random.randint(0, 1) :]
            change = {"add_nodes": {new: basic(chance)}, "nodes": {name: {"inputs": [*inputs, new]}}}
        else:
            change = {"nodes": {random.choice(gates): {"type": random.choice(["and", "or"])}}}
        measures[f"m{index}"] = {"uses": {"cost": random.randint(1, 4)}, **change}
    first, second, third, fourth = random.sample(list(measures), 4)
    if allowed(measures, (first, second), 100):
        measures[first]["requires"] = [second]
    measures[third]["excludes"] = [fourth]
    return measures


@pytest.mark.parametrize("shape", ["series", "monotone", "any"])
@pytest.mark.parametrize("seed", range(12))
def test_random_measures_agree_with_trying_every_set(shape, seed):
    random = Random(f"{shape}{seed}")
    model = random_tree(random, 6, shape)
    check(model, random_measures(random, model), random.randint(4, 10))


def priced(**changes):
    return {name: {"uses": {"cost": 1}, **change} for name, change in changes.items()}


def life(rate):
    return {"type": "exponential", "rate": rate}


def test_a_measure_may_use_and_change_a_node_that_another_adds():
    model = chart({"a": source(0.3), "b": source(0.05), "supply": gate("or", "a"), "out": gate("and", "supply", "b")})
    measures = priced(
        build={"add_nodes": {"second": source(0.5)}},
        connect={"requires": ["build"], "nodes": {"supply": {"inputs": ["a", "second"]}}},
        audit={"requires": ["build"], "nodes": {"second": {"failure": 0.01}}},
        mend={"nodes": {"b": {"failure": 0.01}}},
    )
    model["top"] = "out"
    assert [check(model, measures, limit)["chosen"] for limit in (1, 2, 3)] == [
        ["mend"],
        ["build", "connect"],
        ["build", "connect", "audit"],
    ]


def test_measures_may_change_the_mission_time_and_several_states_of_one_node():
    nodes = {
        "power": source(life(0.01)),
        "signal": source(0.1),
        "contact": gate("open_contact", "power", "signal", failure=0.1, premature=0.2),
        "split": gate("splitter", "contact", probabilities=[0.6, 0.3]),
        "out": gate("or", "split:1", "split:2"),
    }
    measures = priced(
        shorter={"mission_time": 5},
        stuck={"nodes": {"contact": {"failure": 0.01}}},
        early={"nodes": {"contact": {"premature": 0.01}}},
        other_way={"nodes": {"split": {"probabilities": [0.3, 0.69]}}},
        third_way={
            "nodes": {"split": {"probabilities": [0.3, 0.3, 0.4]}, "out": {"inputs": ["split:3", "split:1", "split:2"]}}
        },
        mains={"nodes": {"power": {"failure": life(0.001)}}},
    )
    for limit in (1, 2, 3, 6):
        check(chart(nodes, mission_time=20, top="out"), measures, limit)


def test_measures_may_change_a_common_cause_group():
    pump = basic({"from": "pump"})
    nodes = {
        "a": pump,
        "b": pump,
        "valve": basic(0.01),
        "both": gate("and", "a", "b"),
        "top": gate("or", "both", "valve"),
    }
    model = {
        "kind": "fault_tree",
        "top": "top",
        "nodes": nodes,
        "estimates": {"pump": 0.1, "beta": 0.2},
        "common_causes": {"pumps": {"model": "beta", "members": ["a", "b"], "factors": [{"from": "beta"}]}},
    }
    measures = priced(
        better={"estimates": {"pump": 0.06}},
        apart={"estimates": {"beta": 0.02}},
        valve={"nodes": {"valve": {"failure": 0}}},
    )
    for limit in (1, 2, 3):
        check(model, measures, limit)


def test_measures_may_wire_two_nodes_in_opposite_directions():
    nodes = {
        "a": basic(0.1),
        "b": basic(0.2),
        "x": gate("and", "a"),
        "y": gate("and", "b"),
        "top": gate("or", "x", "y"),
    }
    measures = priced(
        back_x={"nodes": {"x": {"inputs": ["a", "y"]}}, "excludes": ["back_y"]},
        back_y={"nodes": {"y": {"inputs": ["b", "x"]}}},
        mend={"nodes": {"a": {"failure": 0.05}}},
    )
    assert check({"kind": "fault_tree", "top": "top", "nodes": nodes}, measures, 2)["chosen"] == ["back_y", "mend"]


@pytest.mark.parametrize("starts_dynamic", [True, False])
def test_measures_may_add_and_change_dynamic_gates(starts_dynamic):
    nodes = {
        "pump": basic(life(0.02)),
        "spare": basic(life(0.03)),
        "pumps": gate("cold_spare" if starts_dynamic else "and", "pump", "spare"),
        "valve": basic(life(0.002)),
        "pipe": basic(0.01),
        "top": gate("or", "pumps", "valve", "pipe"),
    }
    measures = priced(
        cold={"nodes": {"pumps": {"type": "cold_spare"}}},
        third={"add_nodes": {"third": basic(life(0.05))}, "nodes": {"pumps": {"inputs": ["pump", "spare", "third"]}}},
        pump={"nodes": {"pump": {"failure": life(0.005)}}},
        valve={"nodes": {"valve": {"failure": life(0.001)}}},
        pipe={"nodes": {"pipe": {"failure": 0.001}}},
    )
    for limit in (2, 4):
        check({"kind": "fault_tree", "top": "top", "mission_time": 20, "nodes": nodes}, measures, limit)
