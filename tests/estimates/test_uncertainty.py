import math

import numpy as np
import pytest
from scipy import stats

import weaklink
from tests.estimates.builders import (
    estimate,
    exponential,
    fuzzy,
    joined,
    named,
    near,
    periodic,
    single,
    warned,
    weibull,
)
from tests.models import analyse, built_ins, chart, faults, gate, request, source

LOGNORMAL = estimate("lognormal", mean=1e-3, error_factor=3)
SIGMA = math.log(3) / stats.norm.ppf(0.95)


def sampled(model, **options):
    return analyse(model, uncertainty={"samples": 40_000} | options)["uncertainty"]


def uniform(low, high):
    return estimate("uniform", low=low, high=high)


@pytest.mark.parametrize(
    ("failure", "distribution"),
    [
        (LOGNORMAL, stats.lognorm(SIGMA, scale=1e-3 / math.exp(SIGMA**2 / 2))),
        (estimate("normal", mean=0.5, standard_deviation=0.05), stats.norm(0.5, 0.05)),
        (uniform(0.1, 0.3), stats.uniform(0.1, 0.2)),
        (estimate("beta", alpha=2, beta=30), stats.beta(2, 30)),
        (estimate("gamma", shape=3, scale=0.01), stats.gamma(3, scale=0.01)),
        (estimate("frequency", failures=0, trials=50), stats.beta(0.5, 50.5)),
        (estimate("exponential", failures=3, exposure=1e9), stats.gamma(3.5, scale=1e-9)),
        (
            estimate("histogram", edges=[0, 0.1, 0.2, 0.6], weights=[3, 0, 1]),
            stats.rv_histogram(([3, 0, 1], [0, 0.1, 0.2, 0.6]), density=False),
        ),
    ],
)
def test_samples_follow_their_distribution(failure, distribution):
    found = sampled(single(failure, mission_time=1))
    assert abs(found["mean"] - distribution.mean()) < 4 * found["standard_error"]
    assert found["standard_error"] == near(distribution.std() / 200, 0.05)
    for level, quantile in found["quantiles"].items():
        assert distribution.cdf(quantile) == pytest.approx(float(level), abs=0.01)
    counts, edges = found["histogram"]["counts"], found["histogram"]["edges"]
    assert sum(counts) == 40_000
    assert np.cumsum(counts) / 40_000 == pytest.approx(distribution.cdf(edges[1:]), abs=0.01)


def test_a_name_is_drawn_once_and_separate_estimates_apart():
    shared = sampled(joined("and", named("p"), named("p"), estimates={"p": LOGNORMAL}))
    assert (shared["point"], shared["mean"]) == (near(1e-6), near(1e-6 * math.exp(SIGMA**2), 0.05))
    assert sampled(joined("and", LOGNORMAL, LOGNORMAL))["mean"] == near(1e-6, 0.03)


@pytest.mark.parametrize(
    ("failure", "exposure"),
    [
        (exponential(uniform(0, 0.1)), 0.95),
        (estimate("exponential", mttf=uniform(10, 110)), 10 / 15),
        (exponential(0.1, time_factor=uniform(1, 2)), 1.95),
        (exponential(uniform(0, 0.1), at=5), 0.475),
        (weibull(uniform(1, 2), 5), 2**1.95),
        (periodic(0.1, uniform(6, 8)), 0.39),
        (estimate("exponential", probability=uniform(0, 0.2), over=10), -math.log(0.81)),
    ],
)
def test_a_parameter_may_be_a_distribution(failure, exposure):
    assert sampled(single(failure, mission_time=10))["quantiles"]["0.95"] == near(-math.expm1(-exposure), 0.01)


def test_experts_weights_and_common_cause_factors_may_be_uncertain():
    experts = [{"term": "low", "weight": uniform(0, 2)}, {"term": "high", "weight": 1}]
    found = sampled(single(estimate("linguistic", experts=experts, pooling="similarity")))
    assert found["quantiles"]["0.5"] == near(found["point"], 0.02) and found["standard_deviation"] > 1e-3
    causes = {"c": {"model": "beta", "members": ["e0", "e1"], "factors": [uniform(0.1, 0.3)]}}
    assert sampled(joined("and", 1e-6, 1e-6, common_causes=causes))["quantiles"]["0.95"] == near(0.29e-6, 0.01)


def test_the_states_of_one_operator_are_sampled_together():
    trigger = gate("trigger", "s", failure=uniform(0, 0.2), premature=uniform(0, 0.4))
    assert sampled(chart({"s": source(0.5), "T": trigger}))["mean"] == near(0.45, 0.005)


def test_a_seed_repeats_and_another_differs():
    model = joined("or", LOGNORMAL, LOGNORMAL)
    assert sampled(model, seed=7) == sampled(model, seed=7)
    assert sampled(model, seed=7)["mean"] != sampled(model, seed=8)["mean"]


def test_the_stated_sampling_errors_cover_the_truth_about_as_often_as_they_claim():
    runs = [sampled(single(uniform(0, 1)), samples=400, seed=seed) for seed in range(200)]
    assert 180 <= sum(run["bounds"][0] < 0.5 < run["bounds"][1] for run in runs) <= 198
    assert not any(run["exact"] for run in runs)
    intervals = [run["quantile_intervals"]["0.95"] for run in runs]
    assert 182 <= sum(low <= 0.95 <= high for low, high in intervals) <= 199


def test_draws_out_of_range_are_counted_over_all_batches():
    result = analyse(single(estimate("normal", mean=0, standard_deviation=0.1)), uncertainty={"samples": 40_000})
    (warning,) = result["warnings"]
    place, count = warning.split()[:2]
    assert place == "/model/nodes/X/failure:" and int(count.replace(",", "")) == near(20_000, 0.02)


def test_a_draw_for_which_a_formula_is_undefined_names_its_place():
    root = estimate("arithmetic", operation="sqrt", operands=[uniform(-0.1, 0.3)])
    with pytest.raises(weaklink.AnalysisError, match="/model/nodes/X/failure: This estimate is undefined"):
        sampled(single(root))


def test_what_is_not_sampled_is_said():
    result = analyse(single(fuzzy(0.1, 0.2, 0.3)), uncertainty={"samples": 10})
    assert warned(result, "No estimate has a distribution") and warned(result, "vague")
    assert (result["uncertainty"]["standard_error"], result["uncertainty"]["histogram"]["counts"]) == (0, [10])


def test_sampling_stops_at_the_time_limit_and_says_so():
    sampled(joined("or", LOGNORMAL, LOGNORMAL), samples=2)  # Loads the kernels, outside the limit below.
    asked = request(joined("or", *[LOGNORMAL] * 200), uncertainty={"samples": 10_000_000}) | {"time_limit": 1.5}
    result = weaklink.analyse(asked, registry=built_ins())
    assert sum(result["uncertainty"]["histogram"]["counts"]) == result["uncertainty"]["samples"] < 10_000_000
    assert warned(result, "stopped after")


def test_too_many_samples_are_refused():
    assert "/analyses/uncertainty/samples" in faults(single(LOGNORMAL), uncertainty={"samples": 10**9})
