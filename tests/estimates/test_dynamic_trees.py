"""The same analyses, where the order of failures matters."""

import math

import pytest
from scipy import stats

from tests.estimates.builders import estimate, exponential, fuzzy, joined, named, near, repairable, warned, weibull
from tests.models import analyse, basic, gate, tree


def curve(model, **options):
    return analyse(model, curve=options)["curve"]


def spare(first, second, dormancy, **keys):
    nodes = {"e0": basic(first), "e1": basic(second, dormancy=dormancy), "T": gate("warm_spare", "e0", "e1")}
    return tree(nodes, **keys)


@pytest.mark.parametrize("dormancy", [0, 1e-6, 0.5])
@pytest.mark.parametrize(("first", "second"), [(1e-9, 1e3), (1e3, 1e-9), (1e-9, 1e-9), (0.1, 0.3)])
def test_the_mttf_of_a_spare(first, second, dormancy):
    found = curve(spare(exponential(first), exponential(second), dormancy))
    assert (found["measure"], found["exact"]) == ("unreliability", True)
    assert found["mttf"] == near(1 / first + first / (first + dormancy * second) / second, 1e-6)


def test_the_curve_of_cold_spares_and_the_life_left():
    model, life = joined("cold_spare", *[exponential(0.5)] * 3), stats.gamma(3, scale=2)
    found = curve(model, times=[0.01, 3, 50], survived=2)
    assert found["success"] == near(life.sf([2.01, 5, 52]) / life.sf(2), 1e-6)
    assert found["hazard"] == near(life.pdf([2.01, 5, 52]) / life.sf([2.01, 5, 52]), 1e-6)
    assert found["mttf"] == near((6 + 4 + 2 / 2) / 2.5, 1e-6)


def test_an_order_gate_stays_failed_but_may_never_fail():
    result = analyse(joined("pand", exponential(1), exponential(3)), curve={})
    assert (result["curve"]["measure"], result["curve"]["mttf"]) == ("unreliability", None)
    assert warned(result, "probability 0.75 the top never fails")


def test_a_rare_order_that_outlasts_everything_counts_in_the_mttf():
    events = {"a": basic(exponential(1e3)), "b": basic(exponential(1e-3)), "c": basic(exponential(1e-9))}
    model = tree(events | {"order": gate("pand", "a", "b"), "T": gate("or", "order", "c")})
    start = 1e3 + 1e-3 + 1e-9
    assert curve(model)["mttf"] == near((1 + 1e3 / (1e-3 + 1e-9) + 1e-3 / 1e-9) / start, 1e-6)


def test_the_mttf_of_weibull_spares_lies_within_its_bounds():
    found = curve(joined("cold_spare", weibull(2, 10), weibull(3, 20)), times=[10])
    truth = 10 * math.gamma(1.5) + 20 * math.gamma(4 / 3)
    assert found["mttf"] == near(truth, 1e-6 if found["exact"] else 0.02)
    assert found["mttf_bounds"][0] * (1 - 1e-6) <= truth <= (found["mttf_bounds"][1] or math.inf) * (1 + 1e-6)


def test_cuts_and_samples_of_a_shared_rate():
    def model(rate):
        return joined("cold_spare", *[exponential(named("rate"))] * 2, mission_time=2, estimates={"rate": rate})

    cuts = analyse(model(fuzzy(0.1, 0.2, 0.4)), fuzzy={"levels": [0]})["fuzzy"]
    assert cuts["lower"] + cuts["upper"] == near(stats.gamma.cdf([0.2, 0.8], 2), 1e-6)
    found = analyse(model(estimate("uniform", low=0, high=1)), uncertainty={"samples": 2000})["uncertainty"]
    assert found["quantiles"]["0.95"] == near(stats.gamma.cdf(1.9, 2), 0.02)


def test_an_order_gate_has_its_greatest_inside_a_cut():
    model = joined("pand", exponential(1), exponential(fuzzy(0.01, 1, 10)), mission_time=2)
    cuts = analyse(model, fuzzy={"levels": [0]})["fuzzy"]
    rates = [0.01 + step / 1000 for step in range(9991)]
    heights = [-math.expm1(-2 * rate) + rate / (1 + rate) * math.expm1(-2 * (1 + rate)) for rate in rates]
    assert (cuts["lower"], cuts["upper"], cuts["exact"]) == (
        near([min(heights)], 1e-6),
        near([max(heights)], 1e-5),
        False,
    )


def test_groups_scenarios_and_outputs():
    model = joined("cold_spare", exponential(1), exponential(2), mission_time=1)
    result = analyse(
        model,
        group_importance={"groups": {"main": ["e0"], "spare": ["e1"]}},
        scenarios={"hot": {"nodes": {"T": {"type": "hot_spare"}}}},
        outputs={"nodes": ["e0"], "analyses": {"probability": {}}},
    )
    first, second, groups = -math.expm1(-1), -math.expm1(-2), result["group_importance"]
    assert [groups[name][key] for name in ("main", "spare") for key in ("perfect", "failed")] == near(
        [0, second, 0, first], 1e-6
    )
    assert result["scenarios"]["hot"]["failure"] == near(first * second, 1e-6)
    assert result["outputs"]["e0"]["probability"]["failure"] == near(first, 1e-6)


def test_a_repaired_unit_beside_an_order_gate():
    events = {"a": basic(exponential(1)), "b": basic(exponential(3)), "c": basic(repairable(1, 9))}
    model = tree(events | {"order": gate("pand", "a", "b"), "T": gate("and", "order", "c")})
    found = analyse(model, availability={})["availability"]
    assert (found["unavailability"], found["frequency"]) == near((0.025, 0.225), 1e-6)


def test_an_unknown_order_is_carried_into_every_result():
    events = {
        "t": basic(exponential(estimate("gamma", shape=4, scale=0.25))),
        "a": basic(exponential(0.1)),
        "b": basic(exponential(0.1)),
    }
    gates = {"both": gate("fdep", "t", "a", "b"), "order": gate("pand", "a", "b"), "T": gate("or", "order", "c")}
    model = tree(events | {"c": basic(exponential(0.01), group="g")} | gates, mission_time=1, top="T")
    result = analyse(
        model,
        probability={},
        curve={"times": [1]},
        uncertainty={"samples": 100},
        fuzzy={"levels": [0]},
        group_importance={},
    )
    assert not any(result[name]["exact"] for name in ("curve", "uncertainty", "fuzzy"))
    assert result["curve"]["bounds"] == result["fuzzy"]["bounds"] == [near(result["probability"]["bounds"])]
    assert result["curve"]["mttf"] == result["curve"]["mttf_bounds"][0] < 0.5 * result["curve"]["mttf_bounds"][1]
    low, high = result["uncertainty"]["bounds"]
    assert low < 0.1 * result["uncertainty"]["mean"] < result["uncertainty"]["mean"] < high
    assert not result["group_importance"]["g"]["exact"]
