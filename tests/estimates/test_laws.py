import math

import numpy as np
import pytest
from scipy import linalg, stats

from tests.estimates.builders import (
    estimate,
    event,
    exponential,
    named,
    near,
    periodic,
    repairable,
    single,
    warned,
    weibull,
)
from tests.models import analyse, faults

PLACE = "/model/nodes/X/failure"


@pytest.mark.parametrize(
    ("failure", "expected"),
    [
        (exponential(0.01), -math.expm1(-0.5)),
        (exponential(1e-20), 5e-19),
        (estimate("exponential", mttf=100), -math.expm1(-0.5)),
        (estimate("exponential", failures=3, exposure=300), -math.expm1(-0.5)),
        (estimate("exponential", probability=0.1, over=25), 0.19),
        (estimate("exponential", probability=1, over=25), 1),
        (estimate("exponential", probability=estimate("frequency", failures=1, trials=10), over=25), 0.19),
        (estimate("exponential", probability=exponential(0.01, at=10), over=10), -math.expm1(-0.5)),
        (exponential(0.01, time_factor=0.5), -math.expm1(-0.25)),
        (exponential(0.01, at=24, time_factor=2), -math.expm1(-0.48)),
        (weibull(2, 100), stats.weibull_min.cdf(50, 2, scale=100)),
        (weibull(0.7, 100, location=20), stats.weibull_min.cdf(50, 0.7, 20, 100)),
        (weibull(2, 100, location=60), 0),
        (repairable(0.01, 0.09), 0.1 * -math.expm1(-5)),
        (repairable(0.01, 0.09, on_demand=1), 0.1 + 0.9 * math.exp(-5)),
        (repairable(0, 0, on_demand=0.3), 0.3),
        (periodic(0.01, 20), -math.expm1(-0.1)),
        (periodic(0.01, 20, first_test=45), -math.expm1(-0.05)),
        (periodic(0.01, 20, first_test=70), -math.expm1(-0.5)),
        (periodic(0.01, 25), -math.expm1(-0.25)),
        (periodic(0.01, 0.1), -math.expm1(-0.001)),
        (estimate("lognormal", mean=0.01, error_factor=3), 0.01),
        (estimate("lognormal", mu=-5, sigma=0.5), stats.lognorm.mean(0.5, scale=math.exp(-5))),
        (estimate("lognormal", median=0.01, error_factor=math.e, level=stats.norm.cdf(2)), 0.01 * math.exp(0.125)),
        (estimate("normal", mean=0.2, standard_deviation=0.01), 0.2),
        (estimate("uniform", low=0.1, high=0.2), 0.15),
        (estimate("beta", alpha=1, beta=9), 0.1),
        (estimate("gamma", shape=2, scale=0.01), 0.02),
        (estimate("histogram", edges=[0, 0.1, 0.5], weights=[3, 1]), 0.75 * 0.05 + 0.25 * 0.3),
        (estimate("fuzzy", points=[0.1, 0.2, 0.6]), 0.3),
        (estimate("fuzzy", points=[0, 0.1, 0.3, 0.8]), stats.trapezoid.mean(1 / 8, 3 / 8, 0, 0.8)),
        (estimate("fuzzy", points=[0.2, 0.2, 0.2]), 0.2),
        (estimate("arithmetic", operation="divide", operands=[estimate("mission_time"), 100, 2]), 0.25),
        (estimate("arithmetic", operation="power", operands=[0.5, 3]), 0.125),
    ],
)
def test_an_estimate_has_its_closed_form(failure, expected):
    assert event(failure, mission_time=50)["failure"] == near(expected)


@pytest.mark.parametrize(("rate", "repair_rate"), [(0.01, 0.3), (0.05, 0.05), (0.2, 0.01), (0.01, 0)])
def test_a_periodic_test_with_repair_follows_its_markov_chain(rate, repair_rate):
    # The states are working, failed unseen, and in repair.
    generator = np.array([[-rate, rate, 0], [0, 0, 0], [repair_rate, 0, -repair_rate]])
    state = np.array([1.0, 0, 0])
    for stretch in (7, 20, 20, 20):
        working, unseen, in_repair = state @ linalg.expm(generator * stretch)
        state = np.array([working, 0, unseen + in_repair])
    state = state @ linalg.expm(generator * 3)
    law = periodic(rate, 20, first_test=7, repair_rate=repair_rate)
    curve = analyse(single(law), curve={"times": [70]})["curve"]
    assert curve["failure"] == near([1 - state[0]])
    assert curve["success"] == near([state[0]])
    assert curve["density"] == near([-(state @ generator)[0]])


def test_a_law_at_a_fixed_time_needs_no_mission_time_and_ignores_the_period():
    assert event(exponential(0.01, at=24))["failure"] == near(-math.expm1(-0.24))
    assert event(exponential(0.01, at=24), period=1, mission_time=99)["failure"] == near(-math.expm1(-0.24))


def test_the_period_makes_a_rate_of_all_but_on_demand_estimates():
    assert event(estimate("frequency", failures=1, trials=10), period=3, mission_time=6)["failure"] == near(0.19)
    assert event(estimate("on_demand", probability=0.1), period=3, mission_time=6)["failure"] == near(0.1)


def test_counts_have_jeffreys_intervals():
    details = event(estimate("frequency", failures=5, trials=500))["details"]
    assert details["interval"] == near(stats.beta.interval(0.95, 5.5, 495.5))
    assert event(estimate("frequency", failures=0, trials=9))["details"]["interval"][0] == 0
    details = event(estimate("exponential", failures=3, exposure=300), mission_time=1)["details"]
    assert details["interval"] == near(stats.gamma.interval(0.95, 3.5, scale=1 / 300))


def test_the_working_runs_from_the_votes_to_the_rate():
    failure = estimate("exponential", probability=named("panel"), over=3)
    found = event(failure, mission_time=3, estimates={"panel": estimate("linguistic", votes={"medium": 2})})
    step = found["details"]["inputs"]["probability"]
    assert (step["from"], step["estimator"], step["details"]["votes"]) == ("panel", "linguistic", {"medium": 2})
    assert step["value"] == found["details"]["probability"] == near(found["failure"])


def test_the_working_of_a_name_is_spelt_out_once():
    estimates = {"n0": 0.1}
    for index in range(24):
        estimates[f"n{index + 1}"] = estimate("arithmetic", operation="mean", operands=[named(f"n{index}")] * 2)
    assert len(str(event(named("n24"), estimates=estimates))) < 20_000


@pytest.mark.parametrize("twice", [False, True])
def test_long_chains_of_names_are_walked_once_by_every_analysis(twice):
    estimates, length = {"n0": estimate("fuzzy", points=[0.1, 0.2, 0.3])}, 24 if twice else 48
    for index in range(length):
        before = named(f"n{index}")
        estimates[f"n{index + 1}"] = (
            estimate("arithmetic", operation="mean", operands=[before] * 2) if twice else before
        )
    result = analyse(single(named(f"n{length}"), estimates=estimates), fuzzy={}, uncertainty={}, curve={})
    assert (result["fuzzy"]["upper"][0], result["uncertainty"]["mean"]) == near((0.3, 0.2))


def test_a_law_given_as_a_rate_is_warned_of():
    model = single(repairable(estimate("exponential", failures=3, exposure=1000), 0.1), mission_time=100)
    assert warned(analyse(model, probability={}), f"{PLACE}/rate", "not as its rate")


@pytest.mark.parametrize(
    ("failure", "place", "words"),
    [
        (estimate("exponential"), "", "just one of"),
        (estimate("exponential", rate=1, mttf=1), "", "just one of"),
        (estimate("exponential", probability=0.1), "/over", "required"),
        (exponential(-1), "/rate", "at least 0"),
        (exponential(estimate("normal", mean=-1, standard_deviation=1)), "/rate", "at least 0"),
        (weibull(0, 1), "/shape", "above 0"),
        (periodic(0.1, 0), "/interval", "above 0"),
        (estimate("frequency", failures=3, trials=2), "/failures", "more failures"),
        (estimate("frequency", failures=1, trials=2, at=3), "/at", "no law"),
        (estimate("lognormal", mean=0.1, error_factor=0.5), "/error_factor", "at least 1"),
        (estimate("lognormal", mean=0.1), "/error_factor", "required"),
        (estimate("lognormal", mean=0.1, error_factor=2, level=1), "/level", "below 1"),
        (estimate("lognormal", mu=1e6, sigma=1e300), "", "from 0 to 1"),
        (estimate("uniform", low=0.2, high=0.1), "/high", "below"),
        (estimate("gamma", shape=3, scale=1), "", "from 0 to 1"),
        (estimate("histogram", edges=[0, 0.2, 0.1], weights=[1, 1]), "/edges/2", "rise"),
        (estimate("histogram", edges=[0, 1], weights=[1, 1]), "/edges", "3 edges"),
        (estimate("fuzzy", points=[0.3, 0.2, 0.4]), "/points", "out of order"),
        (estimate("fuzzy", points=[0.1, 0.2]), "/points", "3 points"),
        (estimate("fuzzy", points=[0.1, 0.2, 1.2]), "", "reaches 1.2"),
        (estimate("arithmetic", operation="divide", operands=[1, 0]), "", "inf"),
        (estimate("arithmetic", operation="log", operands=[-1]), "", "nan"),
        (estimate("arithmetic", operation="log", operands=[1, 2]), "/operands", "takes 1"),
    ],
)
def test_a_bad_estimate_is_refused_at_its_place(failure, place, words):
    assert words in faults(single(failure, mission_time=1))[PLACE + place]


def test_the_mission_time_must_be_there_to_be_used():
    assert "mission_time" in faults(single(estimate("mission_time")))[PLACE]


def test_an_estimate_may_not_refer_to_itself():
    estimates = {"a": estimate("on_demand", probability=named("b")), "b": named("a")}
    ((place, message),) = faults(single(named("a"), estimates=estimates)).items()
    assert place.startswith("/model/estimates/") and "refers to itself" in message
