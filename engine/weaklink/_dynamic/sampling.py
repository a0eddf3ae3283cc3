"""Draws lifetimes, with early failures made common and then weighted back, so that rare outcomes are seen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from weaklink._arrays import Floats
from weaklink._dynamic.lives import cumulative_hazard
from weaklink._estimates.laws import Law

PLAIN_SHARE = 0.4
"""This share of the samples is not biased, so that no weight is above its inverse."""
_HORIZONS = (1.0, 1 / 3, 1 / 30)
_LOG_HAZARDS = np.concatenate([np.arange(-69.0, -12.0), np.linspace(-12.0, 3.7, 450)])
_WIDEST_LOG_AGE = 230.0
_HALVINGS = 38


def log_ages(law: Law) -> Floats:
    """Tabulate the age at which a law reaches each of a fixed set of hazards, as (hazards, 1 or columns)."""
    middle = np.zeros((len(_LOG_HAZARDS), 1))
    wanted = np.exp(_LOG_HAZARDS)[:, np.newaxis]
    for halving in range(1, _HALVINGS):
        reached = cumulative_hazard(law, np.exp(middle)) >= wanted
        middle = middle + np.where(reached, -1, 1) * _WIDEST_LOG_AGE / 2**halving
    return middle


@dataclass(frozen=True, slots=True)
class Draw:
    """One leaf's lifetime in one column. With no `rate` it is a coin, whose lifetime is 0 or infinite."""

    chance: float = 0.0
    rate: float | None = None
    ages: Floats | None = None

    def chance_by(self, time: float) -> float:
        if self.rate is None:
            return self.chance
        hazard = time if self.ages is None else np.exp(np.interp(np.log(time), self.ages, _LOG_HAZARDS, left=-np.inf))
        return float(-np.expm1(-self.rate * hazard))

    def lifetimes(self, uniform: Floats) -> Floats:
        if self.rate is None or self.rate == 0:
            return np.where(uniform < self.chance, 0.0, np.inf)
        hazard = -np.log1p(-uniform) / self.rate
        if self.ages is None:
            return hazard
        with np.errstate(divide="ignore"):
            logs = np.interp(np.log(hazard), _LOG_HAZARDS, self.ages)
        return np.where(logs < 0.999 * _WIDEST_LOG_AGE, np.exp(logs), np.inf)


def sample(
    draws: Sequence[Draw], horizon: float | None, count: int, random: np.random.Generator
) -> tuple[Floats, Floats]:
    """Return lifetimes as (count, leaves), and each sample's weight.

    A biased sample takes one horizon and one share, and makes each leaf fail within that horizon with that share.
    """
    uniform, weights = random.random((count, len(draws))), np.ones(count)
    if horizon and draws:
        shares = np.array([0.9, 0.5, min(0.25, 3 / len(draws))])
        within = np.array([[draw.chance_by(horizon * part) for draw in draws] for part in _HORIZONS])
        within[within < 1e-200] = 1.0
        biased = uniform[int(PLAIN_SHARE * count) :]
        kinds = np.arange(len(biased)) % (len(shares) * len(_HORIZONS))
        forced = random.random(biased.shape) < shares[kinds % len(shares), np.newaxis]
        biased *= np.where(forced, within[kinds // len(shares)], 1.0)
        density = np.full(count, PLAIN_SHARE)
        for chances in within:
            gains = np.log1p(shares / (1 - shares) / chances[:, np.newaxis])
            logs = (uniform < chances).astype(np.float64) @ gains + len(draws) * np.log1p(-shares)
            density += (1 - PLAIN_SHARE) / len(_HORIZONS) * np.exp(np.minimum(logs, 700.0)).mean(axis=1)
        weights = 1 / density
    for leaf, draw in enumerate(draws):
        uniform[:, leaf] = draw.lifetimes(uniform[:, leaf])
    return uniform, weights
