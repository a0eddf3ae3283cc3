import itertools
import math
from random import Random

import numpy as np
import pytest

from tests.estimates.builders import (
    brute_force,
    estimate,
    exponential,
    fuzzy,
    joined,
    named,
    near,
    periodic,
    random_gates,
    repairable,
    single,
    warned,
    weibull,
)
from tests.models import analyse, basic, chart, gate, source, tree


def widest(model):
    cuts = analyse(model, fuzzy={"levels": [0]})["fuzzy"]
    assert cuts["bounds"][0][0] <= cuts["lower"][0] <= cuts["upper"][0] <= cuts["bounds"][0][1]
    return cuts["lower"][0], cuts["upper"][0], cuts["exact"]


@pytest.mark.parametrize("seed", range(20))
def test_cuts_are_the_range_over_all_corners(seed):
    random = Random(seed)
    points = {name: sorted(random.random() for _ in range(4)) for name in "abcde"}
    gates = random_gates(random, points, ["and", "or", "vote", "xor", "nand"])
    model = tree({name: basic(fuzzy(*each)) for name, each in points.items()} | gates, top="g4")
    found = analyse(model, fuzzy={"levels": [0.25]})["fuzzy"]
    ends = [(0.75 * a + 0.25 * b, 0.75 * d + 0.25 * c) for a, b, c, d in points.values()]
    heights = [brute_force(gates, dict(zip(points, corner, strict=True))) for corner in itertools.product(*ends)]
    assert found["exact"]
    assert (found["lower"], found["upper"]) == (near([min(heights)]), near([max(heights)]))


@pytest.mark.parametrize("seed", range(12))
def test_shared_sources_are_searched_and_bounded(seed):
    random = Random(seed)
    uses = dict(zip("abcde", "xxyyx", strict=True))
    gates = random_gates(random, uses, ["and", "or", "xor", "nand"])
    nodes = {name: basic(named(use)) for name, use in uses.items()} | gates
    lower, upper, _ = widest(tree(nodes, top="g4", estimates={"x": fuzzy(0.1, 0.5, 0.9), "y": fuzzy(0.3, 0.4, 0.8)}))
    grid = dict(zip("xy", np.meshgrid(np.linspace(0.1, 0.9, 201), np.linspace(0.3, 0.8, 201)), strict=True))
    heights = brute_force(gates, {name: grid[use] for name, use in uses.items()})
    assert (lower, upper) == pytest.approx((np.min(heights), np.max(heights)), abs=1e-4)


def test_an_extreme_inside_the_cut_is_found_and_not_called_exact():
    result = analyse(
        joined("xor", named("q"), named("q"), estimates={"q": fuzzy(0.2, 0.3, 0.7)}), fuzzy={"levels": [0]}
    )
    cuts = result["fuzzy"]
    assert (cuts["lower"], cuts["upper"]) == (near([0.32]), near([0.5], 1e-8))
    assert cuts["bounds"] == [near([0.12, 0.87])]
    assert not cuts["exact"] and warned(result, "not proven exact", "'q'")


def test_too_many_corners_are_searched_within_proven_bounds():
    nodes = {"g0": basic(0)}
    for index in range(30):
        nodes |= {f"e{index}": basic(fuzzy(1e-4, 2e-4, 3e-4)), f"g{index + 1}": gate("xor", f"g{index}", f"e{index}")}
    cuts = analyse(tree(nodes), fuzzy={"levels": [0]})["fuzzy"]
    truth = [(1 - (1 - 2 * chance) ** 30) / 2 for chance in (1e-4, 3e-4)]
    assert cuts["lower"] + cuts["upper"] == near(truth)
    low, high = cuts["bounds"][0]
    assert not cuts["exact"] and 0.98 * truth[0] < low < truth[0] and truth[1] < high < 1.02 * truth[1]


def product(*operands):
    return estimate("arithmetic", operation="multiply", operands=list(operands))


@pytest.mark.parametrize(
    ("failure", "exposures"),
    [
        (exponential(fuzzy(0.01, 0.02, 0.03)), (0.1, 0.3)),
        (estimate("exponential", mttf=fuzzy(20, 50, 100)), (0.1, 0.5)),
        (estimate("exponential", mttf=fuzzy(20, 50, 100), time_factor=fuzzy(1, 2, 3)), (0.1, 1.5)),
        (exponential(0.1, at=fuzzy(1, 2, 3)), (0.1, 0.3)),
        (weibull(fuzzy(1, 2, 3), 20), (0.125, 0.5)),
        (weibull(fuzzy(1, 2, 3), 5), (2, 8)),
        (weibull(fuzzy(1, 2, 3), fuzzy(5, 10, 20)), (0.125, 8)),
        (exponential(product(fuzzy(-3, -2, -1), -0.01)), (0.1, 0.3)),
        (periodic(fuzzy(0.1, 0.2, 0.3), 4), (0.2, 0.6)),
        (exponential(estimate("lognormal", mean=fuzzy(0.01, 0.02, 0.03), error_factor=3)), (0.1, 0.3)),
    ],
)
def test_a_vague_parameter_gives_exact_cuts_whichever_way_it_acts(failure, exposures):
    assert widest(single(failure, mission_time=10)) == (*(near(-math.expm1(-each)) for each in exposures), True)


def test_one_source_may_raise_one_event_and_lower_another():
    model = joined(
        "and", repairable(1, named("r")), exponential(named("r")), mission_time=30, estimates={"r": fuzzy(0.01, 0.1, 1)}
    )
    rates = np.linspace(0.01, 1, 100_001)
    heights = -np.expm1(-30 * (1 + rates)) / (1 + rates) * -np.expm1(-30 * rates)
    assert widest(model) == (near(heights.min()), near(heights.max(), 1e-7), False)


def test_a_common_cause_with_a_vague_total_or_factor():
    def pair(total, beta):
        causes = {"c": {"model": "beta", "members": ["e0", "e1"], "factors": [beta]}}
        return joined("and", total, total, common_causes=causes)

    def top(total, beta):
        return near(1 - (1 - beta * total) * (1 - ((1 - beta) * total) ** 2))

    assert widest(pair(fuzzy(0.01, 0.02, 0.03), 0.1)) == (top(0.01, 0.1), top(0.03, 0.1), True)
    assert widest(pair(0.01, fuzzy(0.05, 0.1, 0.2)))[:2] == (top(0.01, 0.05), top(0.01, 0.2))


def test_a_three_state_operator_has_a_state_that_helps():
    trigger = gate("trigger", "s", failure=fuzzy(0.1, 0.2, 0.3), premature=fuzzy(0.1, 0.2, 0.3))
    assert widest(chart({"s": source(0.5), "T": trigger})) == (near(0.4), near(0.6), True)


def test_states_that_could_sum_past_one_are_not_called_exact():
    trigger = gate("trigger", "s", failure=fuzzy(0.1, 0.2, 0.8), premature=fuzzy(0.1, 0.2, 0.8))
    assert widest(chart({"s": source(0.5), "T": trigger})) == (near(0.15), near(0.85), False)


def test_importance_ranks_the_sources_by_the_width_that_they_add():
    model = joined(
        "or", fuzzy(0.1, 0.11, 0.12), named("wide"), named("wide"), 0.5, estimates={"wide": fuzzy(0, 0.1, 0.2)}
    )
    found = analyse(model, fuzzy={})["fuzzy"]
    width = 0.5 * (0.9 - 0.88 * 0.64)
    assert len(found["levels"]) == 11
    assert [(each["estimate"], each["events"]) for each in found["importance"]] == [
        ("wide", ["e1", "e2"]),
        ("e0", ["e0"]),
    ]
    narrowings = [width - 0.5 * 0.81 * 0.02, width - 0.5 * 0.89 * 0.36]
    assert [each["narrowing"] for each in found["importance"]] == near(narrowings)
    assert found["importance"][0]["share"] == near(narrowings[0] / width)


def test_a_crisp_model_has_cuts_of_no_width():
    result = analyse(single(0.25), fuzzy={"levels": [1, 0]})
    assert (result["fuzzy"]["lower"], result["fuzzy"]["upper"], result["fuzzy"]["importance"]) == (
        [0.25] * 2,
        [0.25] * 2,
        [],
    )
    assert warned(result, "No vague estimate")


def test_logic_that_depends_on_probabilities_is_settled_afresh_at_each_point():
    def model(failure):
        passes = gate("value_gate", "s", value_range=[1, 1], probability_range=[0.7, 1], outside=2)
        return chart({"s": source(failure), "T": passes})

    assert widest(model(fuzzy(0.1, 0.2, 0.4))) == (near(0.1), 1, False)
    found = analyse(model(estimate("uniform", low=0, high=0.4)), uncertainty={"samples": 2000})["uncertainty"]
    assert found["mean"] == near(0.75 * 0.15 + 0.25, 0.08)
    assert analyse(model(exponential(1)), curve={"times": [0.1, 1]})["curve"]["failure"] == near([-math.expm1(-0.1), 1])
