"""An estimator from outside takes part in every analysis, through the public interface alone."""

import math
from dataclasses import dataclass

import numpy as np
import pytest
from marshmallow import Schema

import weaklink
from tests.estimates.builders import estimate, fuzzy, near, single
from tests.models import request
from weaklink import Estimate, Estimator, Law, Quantity, Real


@dataclass(frozen=True)
class LogLogistic(Law):
    median: Real
    shape: float

    def failure(self, times):
        odds = (times / self.median) ** self.shape
        return odds / (1 + odds)

    def success(self, times):
        return 1 / (1 + (times / self.median) ** self.shape)


class Mended(Law):
    repaired = True

    def failure(self, times):
        return 0.2 * -np.expm1(-times)

    def steady_state(self):
        return 0.2, 0.16


class Outsider(Estimator):
    """A log-logistic life, whose median is known to within half of itself."""

    name = "outsider"
    schema = Schema.from_dict({"median": Quantity(above=0), "shape": weaklink.Number(load_default=3.0)})

    def estimate(self, parameters):
        if "median" not in parameters:
            return Estimate(law=Mended(), sample=lambda generator, count: generator.random(count))
        median, shape = parameters["median"], parameters["shape"]
        return Estimate(
            law=LogLogistic(median, shape),
            alpha_cut=lambda level: tuple(
                LogLogistic(median * (1 + side * (1 - level)), shape) for side in (0.5, -0.5)
            ),
            sample=lambda generator, count: LogLogistic(median * generator.uniform(0.5, 1.5, count), shape),
        )


class Plugin:
    @weaklink.hookimpl
    def weaklink_estimators(self):
        return [Outsider()]


def analyse(parameters, **analyses):
    asked = request(single(estimate("outsider", **parameters), mission_time=10), **analyses)
    return weaklink.analyse(asked, registry=weaklink.Registry.load(allow=(), plugins=[Plugin()]))


def test_its_law_gives_a_curve_its_cuts_a_range_and_its_sampler_quantiles():
    result = analyse({"median": 10}, curve={"times": [10]}, fuzzy={"levels": [0, 1]}, uncertainty={})
    assert result["curve"]["mttf"] == near(10 * (math.pi / 3) / math.sin(math.pi / 3), 1e-7)
    assert result["curve"]["density"] == near([0.075], 1e-7)
    assert result["fuzzy"]["exact"]
    assert (result["fuzzy"]["lower"], result["fuzzy"]["upper"]) == (near([8 / 35, 0.5]), near([8 / 9, 0.5]))
    assert result["uncertainty"]["quantiles"]["0.95"] == near(1 / (1 + 0.55**3), 0.01)


@pytest.mark.parametrize(("shape", "mttf"), [(1.2, 10 * (math.pi / 1.2) / math.sin(math.pi / 1.2)), (1, None)])
def test_a_long_tail_is_followed_to_its_end_or_called_infinite(shape, mttf):
    found = analyse({"median": 10, "shape": shape}, curve={})["curve"]["mttf"]
    assert found is None if mttf is None else found == near(mttf, 1e-7)


def test_a_vague_parameter_with_no_declared_trend_is_searched():
    cuts = analyse({"median": fuzzy(5, 10, 20)}, fuzzy={"levels": [0]})["fuzzy"]
    assert (cuts["lower"], cuts["upper"], cuts["exact"]) == (near([1 / 28]), near([64 / 65]), False)


def test_its_steady_state_gives_an_availability():
    assert analyse({}, availability={})["availability"]["mtbf"] == near(6.25)


def test_samples_that_would_be_ignored_are_blamed_on_it():
    with pytest.raises(weaklink.PluginError, match=r"'outsider'.*must be laws"):
        analyse({}, uncertainty={})
