import math
from random import Random

import pytest

import weaklink
from tests.models import analyse, basic, built_ins, chart, example, gate, source, tree


def test_the_supply_chain_gets_its_best_four_measures():
    request = example("supply-chain-measures")
    result = weaklink.analyse(request, registry=built_ins())["improvement"]
    measures = request["analyses"]["improvement"]["measures"]
    assert [node for name in result["chosen"] for node in measures[name]["nodes"]] == ["6", "9", "16", "20"]
    assert (result["optimal"], result["uses"]) == (True, {"cost": 8})
    assert result["failure"] == pytest.approx(0.060610201677365, rel=1e-12)


def second_unit(form, name, failure):
    """Three ways to write a measure that squares a node's failure."""
    spare, gate_id = name + " spare", name + " stage"
    return {
        "number": {"nodes": {name: {"failure": failure**2}}},
        "input": {"add_nodes": {spare: basic(failure)}, "nodes": {gate_id: {"inputs": [name, spare]}}},
        "gate": {
            "add_nodes": {spare: basic(failure), spare + " 2": basic(failure)},
            "nodes": {name: gate("and", spare, spare + " 2", failure=None)},
        },
    }[form]


@pytest.mark.parametrize("form", ["number", "input", "gate"])
def test_forty_measures_are_proven_by_bounds(form):
    """Each of 20 pairs is in parallel, so a knapsack over the pairs gives the answer."""
    random, nodes, measures, best = Random(1), {}, {}, {0: 0.0}
    for pair in range(20):
        ways = []
        for name in (f"a{pair}", f"b{pair}"):
            failure, cost = random.uniform(0.05, 0.3), random.randint(1, 9)
            nodes |= {name: basic(failure), name + " stage": gate("and", name)}
            measures[name] = {"uses": {"cost": cost}, **second_unit(form, name, failure)}
            ways.append([(0, failure), (cost, failure**2)])
        nodes[f"pair{pair}"] = gate("and", f"a{pair} stage", f"b{pair} stage")
        both = [(a + b, math.log1p(-p * q)) for a, p in ways[0] for b, q in ways[1]]
        grown = [(spent + cost, log + more) for spent, log in best.items() for cost, more in both]
        best = {spent: log for spent, log in sorted(grown) if spent <= 70}
    model = tree({**nodes, "top": gate("or", *(f"pair{pair}" for pair in range(20)))})
    result = analyse(model, improvement={"measures": measures, "limits": {"cost": 70}})["improvement"]
    assert result["optimal"]
    assert result["success"] == pytest.approx(math.exp(max(best.values())), rel=1e-11)


@pytest.mark.parametrize("winner", "ab")
@pytest.mark.parametrize("structure", ["or", "and"])
def test_tiny_gains_are_told_apart_beside_a_far_greater_failure(winner, structure):
    small = 1e-15 if structure == "or" else 3e-8
    nodes = {"a": basic(small), "b": basic(small), "core": gate(structure, "a", "b"), "rest": basic(0.3)}
    measures = {
        name: {"uses": {"cost": 1}, "nodes": {name: {"failure": small / (100 if name == winner else 99)}}}
        for name in "ab"
    }
    model = tree({**nodes, "top": gate("or", "core", "rest")})
    assert analyse(model, improvement={"measures": measures, "limits": {"cost": 1}})["improvement"]["chosen"] == [
        winner
    ]


def test_nothing_is_chosen_where_nothing_helps_or_can_be_paid_for():
    measures = {
        "dear": {"uses": {"cost": 9}, "nodes": {"a": {"failure": 0}}},
        "harmful": {"nodes": {"b": {"failure": 0.9}}},
        "idle": {"uses": {"cost": 0.5}, "nodes": {"top": {"label": "Plant"}}},
    }
    model = tree({"a": basic(0.1), "b": basic(0.2), "top": gate("or", "a", "b")})
    result = analyse(model, improvement={"measures": measures, "limits": {"cost": 1}})["improvement"]
    assert (result["chosen"], result["optimal"], result["uses"]) == ([], True, {"cost": 0})
    assert result["failure"] == result["failure_before"] == pytest.approx(0.28)
    assert [each["failure_alone"] for each in result["measures"].values()] == pytest.approx([0.2, 0.91, 0.28])


def test_measures_that_make_no_valid_model_together_are_kept_apart():
    nodes = {name: basic(0.2) for name in "abc"} | {"top": gate("vote", *"abc", k=1)}
    measures = {"all": {"nodes": {"top": {"k": 3}}}, "fewer": {"nodes": {"top": {"inputs": ["a", "b"]}}}}
    result = analyse(tree(nodes), improvement={"measures": measures})
    assert result["improvement"]["chosen"] == ["all"]
    assert any("'all', 'fewer' cannot be taken together" in warning for warning in result["warnings"])


def test_measures_that_need_a_model_each_stop_at_the_time_limit():
    life = {"type": "exponential", "rate": 0.01}
    nodes = {f"{side}{pair}": basic(life) for pair in range(14) for side in "ab"}
    measures = {name: {"uses": {"cost": 1}, "nodes": {name: {"failure": {**life, "rate": 0.005}}}} for name in nodes}
    gates = {f"g{pair}": gate("pand", f"a{pair}", f"b{pair}") for pair in range(14)}
    model = tree({**nodes, **gates, "top": gate("or", *gates)}, mission_time=10)
    request = {
        "model": model,
        "analyses": {"improvement": {"measures": measures, "limits": {"cost": 9}}},
        "time_limit": 2,
    }
    result = weaklink.analyse(request, registry=built_ins())["improvement"]
    assert not result["optimal"]
    assert result["failure_bound"] <= result["failure"] <= result["failure_before"]
    assert result["uses"]["cost"] <= 9


def test_a_faint_measure_on_one_of_several_fault_states_is_still_judged():
    nodes = {
        "power": source(0.1),
        "a": gate("trigger", "power", failure=1e-8, premature=1e-3),
        "b": gate("unit", "power", failure=1e-7),
        "T": gate("or", "a", "b"),
    }
    measures = {
        "a": {"uses": {"cost": 1}, "nodes": {"a": {"failure": 1e-10}}},
        "b": {"uses": {"cost": 1}, "nodes": {"b": {"failure": 1e-8}}},
    }
    result = analyse(chart(nodes), improvement={"measures": measures, "limits": {"cost": 1}})
    assert (result["improvement"]["chosen"], result["warnings"]) == (["a"], [])
    assert result["improvement"]["failure"] == pytest.approx(0.1 * (1 - 1e-3), rel=1e-12)
