import copy
import json
import math
from random import Random

import pytest

import weaklink
from tests.models import ROOT, analyse, basic, built_ins, chart, faults, gate, source, tree

A = {"A": basic(0.1)}
S = {"s": source(0.1)}
PAIR = {"m": {"type": 4, "outcomes": [{"values": [1, 2], "probability": 1}]}}


def go(kind, *inputs, **keys):
    return chart(S | {"R": gate(kind, *inputs, **keys)}, top="R")


def row(inputs, values, probability=1):
    return {"inputs": inputs, "outcomes": [{"values": values, "probability": probability}]}


@pytest.mark.parametrize(
    ("model", "place", "words"),
    [
        (tree({"l": gate("or", "r"), "r": gate("or", "l")}, top="l"), "nodes/l/inputs", "'l' → 'r' → 'l'"),
        (tree({"T": gate("or", "T")}), "nodes/T/inputs", "'T' → 'T'"),
        (tree({"pump": basic(0.1), "T": gate("or", "pmup")}, top="T"), "nodes/T/inputs/0", "Did you mean 'pump'?"),
        (tree(A | {"T": gate("vot", "A")}), "nodes/T/type", "Did you mean 'vote'?"),
        (tree(A | {"T": gate("unit", "A")}), "nodes/T/type", "kind 'go'"),
        (tree({"A": {"failure": 0.1}}), "nodes/A/type", "needs a 'type'"),
        (chart({"A": {"type": True, "failure": 0.1}}), "nodes/A/type", "no type"),
        (tree({"A": basic(0.1, lable="x")}), "nodes/A/lable", "Did you mean 'label'?"),
        (tree({"A": basic(0.1, label=7)}), "nodes/A/label", "text in quotes"),
        (tree({"A": {"type": "basic"}}), "nodes/A/failure", "required"),
        (tree({"A": basic(2)}), "nodes/A/failure", "from 0 to 1"),
        (tree({"A": basic(math.nan)}), "nodes/A/failure", "NaN"),
        (tree({"A": basic(10**400)}), "nodes/A/failure", "too large"),
        (tree({"A": basic("0.1")}), "nodes/A/failure", "not the text '0.1'"),
        (tree({"A": basic(True)}), "nodes/A/failure", "not true"),
        (tree({"a/b~": basic(2)}), "nodes/a~1b~0/failure", "from 0 to 1"),
        (tree({"a:b": basic(0.1)}), "nodes/a:b", "without ':'"),
        (tree({"A": []}), "nodes/A", "not a list"),
        (tree({"A": basic({"type": "exponental", "rate": 1})}), "nodes/A/failure/type", "'exponential'"),
        (tree({"A": basic({"type": "exponential", "rate": 1})}), "mission_time", "'A'"),
        (tree({"A": basic({"from": "pmup"})}, estimates={"pump": 0.1}), "nodes/A/failure/from", "'pump'"),
        (tree({"A": basic({"from": "x"})}, estimates={"x": 3}), "nodes/A/failure", "comes to 3"),
        (tree({"A": basic({"from": "x"})}, estimates={"x": {"from": "x"}}), "estimates/x", "refers to itself"),
        (tree({"H": {"type": "house", "occurs": "no"}}), "nodes/H/occurs", "true or false"),
        (tree(A | {"T": gate("vote", "A", k=2)}), "nodes/T/k", "at most"),
        (tree(A | {"T": gate("not", "A", "A")}), "nodes/T/inputs", "takes 1 input, but this node has 2"),
        (tree(A | {"T": gate("or", 1)}), "nodes/T/inputs/0", "in quotes"),
        (tree(A | {"B": basic(0.1)}), "top", "'A', 'B'"),
        (tree(A, top="a"), "top", "Did you mean 'A'?"),
        (tree(A, never=3), "never", "Only a GO chart"),
        (tree(A, mision_time=1), "mision_time", "Did you mean 'mission_time'?"),
        (tree({}), "nodes", "at least one"),
        ({"kind": "petri", "nodes": A}, "kind", "go, fault_tree"),
        (chart(S, failure_values=[3]), "failure_values/0", "from 0 to 2"),
        (chart({"s": {"type": 5, "values": [0.1, 0.5, 0.3]}}), "nodes/s", "sum to 0.9"),
        (chart({"s": {"type": 5, "values": [0.5, 0.5]}}), "nodes/s/values", "Give 3 chances"),
        (chart({"s": {"type": 5}}), "nodes/s/failure", "either"),
        (chart(S, never=1), "nodes/s/failure", "Raise that"),
        (chart(PAIR | {"R": gate(2, "m")}, top="R"), "nodes/R/inputs/0", "'m:1', 'm:2'"),
        (chart(PAIR | {"R": gate(2, "m:3")}, top="R"), "nodes/R/inputs/0", "no output '3'"),
        (go(2, "s:1"), "nodes/R/inputs/0", "one output"),
        (go(3, "s", failure=0.7, premature=0.6), "nodes/R", "sum to 1.3"),
        (go(6, "s"), "nodes/R/inputs", "takes 2 inputs"),
        (go(8, "s", delays=[{"by": 1, "probability": 0.5}]), "nodes/R", "sum to 0.5"),
        (go(8, "s", delays=[{"by": 1, "probability": 0.5}] * 2), "nodes/R/delays/1", "same 'by'"),
        (go(8, "s", delays=[{"by": 1, "probability": 1, "bye": 2}]), "nodes/R/delays/0/bye", "Did you mean 'by'?"),
        (go(9, "s", "s", shifts=[{"difference": 0, "add": 1}] * 2), "nodes/R/shifts/1", "same 'difference'"),
        (go(13, "s", rows=[row([3], [1])]), "nodes/R/rows/0/inputs/0", "past N"),
        (go(13, "s", rows=[row([1], [1]), row([2], [1, 1])]), "nodes/R/rows/1/outcomes/0/values", "Give 1 value"),
        (go(13, "s", rows=[row([1], [1], 0.4)]), "nodes/R", "sum to 0.4"),
        (go(14, "s", coefficients=[1, 2]), "nodes/R/coefficients", "one for each input"),
        (go(14, *"s" * 30, coefficients=[3.0**-n for n in range(30)]), "nodes/R/coefficients", "too many"),
        (go(15, "s", value_range=[2, 1], probability_range=[0, 1]), "nodes/R/value_range", "lower end first"),
        (chart(S | {"R": gate(12, "s", probabilities=[0.7, 0.7])}, top="R:1"), "nodes/R", "sum to 1.4"),
        (
            chart(S | {"R": gate(3, "s", premature=0.1), "R=premature": source(0.1)}, top="R"),
            "nodes",
            "both be called 'R=premature'",
        ),
    ],
)
def test_a_bad_model_is_refused_at_its_place_with_advice(model, place, words):
    found = faults(model)
    assert list(found) == [f"/model/{place}"]
    assert words in found[f"/model/{place}"]


def test_every_fault_is_reported_at_once():
    nodes = {
        "A": basic(2, lable="x"),
        "B": basic({"type": "frequency", "failures": 6, "trials": 5}),
        "C": basic({"type": "exponential", "rate": 1}),
        "x": gate("maybe", "A", "y"),
        "y": gate("or", "x", "Z"),
    }
    assert faults(tree(nodes, top="y"), probability={}, cut_sets={"limt": 1}, importnce={}).keys() == {
        "/analyses/cut_sets/limt",
        "/analyses/importnce",
        "/model/mission_time",
        "/model/nodes/A/failure",
        "/model/nodes/A/lable",
        "/model/nodes/B/failure/failures",
        "/model/nodes/x/inputs",
        "/model/nodes/x/type",
        "/model/nodes/y/inputs/1",
    }


def test_a_flood_of_faults_is_cut_short_and_says_so():
    found = faults(tree({f"e{index}": basic(2) for index in range(3000)}))
    assert len(found) == 1001
    assert "stopped" in found[""]


def test_a_model_without_its_request_is_told_how_to_wrap_itself():
    with pytest.raises(weaklink.ModelError, match="Wrap it"):
        weaklink.validate(tree(A), registry=built_ins())


def test_endlessly_nested_estimates_are_refused():
    estimate = 0.1
    for _ in range(2000):
        estimate = {"type": "on_demand", "probability": estimate}
    assert "nested more than" in next(iter(faults(tree({"A": basic(estimate)})).values()))
    chain = {f"p{index}": {"from": f"p{index + 1}"} for index in range(2000)} | {"p2000": 0.1}
    assert "nested more than" in next(iter(faults(tree({"A": basic({"from": "p0"})}, estimates=chain)).values()))


def test_an_unused_node_and_a_repeated_input_are_warnings():
    result = analyse(tree(A | {"spare": basic(0.5), "T": gate("and", "A", "A")}, top="T"))
    assert result["probability"]["failure"] == pytest.approx(0.1)
    assert [("'A'" in warning, "'spare'" in warning) for warning in result["warnings"]] == [
        (True, False),
        (False, True),
    ]


def _slots(document):
    for key, inner in document.items() if isinstance(document, dict) else enumerate(document):
        yield document, key
        if isinstance(inner, dict | list):
            yield from _slots(inner)


ODD_VALUES = [None, True, -1, 0, 1, 0.5, 1e308, 10**30, math.nan, "", "x", "1:1", [], [[]], [None], {}, {"from": "x"}]


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.json")), ids=lambda path: path.stem)
def test_a_mangled_example_is_accepted_or_cleanly_refused(path):
    original, random, refused = json.loads(path.read_text(encoding="utf-8")), Random(0), 0
    for _ in range(120):
        request = copy.deepcopy(original)
        holder, key = random.choice(list(_slots(request)))
        holder[key] = random.choice(ODD_VALUES)
        try:
            weaklink.validate(request, registry=built_ins())
        except weaklink.ModelError as refusal:
            refused += 1
            assert all(fault.message and fault.pointer.startswith("/") for fault in refusal.faults)
    assert refused > 40
