"""Estimates from counted failures, with Jeffreys' posterior for their uncertainty."""

from importlib import import_module
from typing import Any

import numpy as np
from marshmallow import Schema, ValidationError

from weaklink import Estimate, Estimator, Exponential, Quantity, Real
from weaklink_plugins.estimators.parameters import Parameters

_LEVEL = 0.95
_TAILS = np.array([0.025, 0.975])


def special() -> Any:
    """Return scipy.special, which takes too long to load for a start-up that may not need it."""
    return import_module("scipy.special")


class FrequencySchema(Schema):
    failures = Quantity(minimum=0, required=True)
    trials = Quantity(above=0, required=True)


class Frequency(Estimator):
    """The share of trials that failed. Its interval and its samples come from Jeffreys' beta distribution."""

    name = "frequency"
    schema = FrequencySchema

    def warm(self) -> None:
        special()

    def check(self, parameters: Parameters) -> None:
        if parameters["failures"] > parameters["trials"]:
            raise ValidationError("There are more failures than trials. Check both counts.", "failures")

    def estimate(self, parameters: Parameters) -> Estimate:
        failures, trials = parameters["failures"], parameters["trials"]
        alpha, beta = failures + 0.5, np.maximum(trials - failures, 0.0) + 0.5
        details = dict(parameters)
        if isinstance(beta, float):
            low, high = special().betaincinv(alpha, beta, _TAILS).tolist()
            # With no failure, or no success, the interval is stretched to hold the point value.
            details |= {"interval": [low if failures else 0.0, high if failures < trials else 1.0], "level": _LEVEL}
        return Estimate(
            value=failures / trials,
            sample=lambda generator, count: generator.beta(alpha, beta, count),
            trends={"failures": "rises", "trials": "falls"},
            details=details,
        )


def observed_rate(failures: Real, exposure: Real) -> Estimate:
    """Return the law of constant rate for failures counted over a time, with Jeffreys' gamma distribution."""
    rate = failures / exposure
    details: dict[str, Any] = {"failures": failures, "exposure": exposure, "rate": rate}
    if isinstance(rate, float):
        low, high = (special().gammaincinv(failures + 0.5, _TAILS) / exposure).tolist()
        details |= {"interval": [low if failures else 0.0, high], "level": _LEVEL}
    return Estimate(
        law=Exponential(rate),
        sample=lambda generator, count: Exponential(generator.gamma(failures + 0.5, 1 / exposure, count)),
        trends={"failures": "rises", "exposure": "falls"},
        details=details,
    )
