"""Estimates a module with one output by seeded simulation, where no Markov chain can be had."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from weaklink._arrays import Floats
from weaklink._budget import Budget, TooLarge
from weaklink._dynamic.cells import Kind
from weaklink._dynamic.chain import starting_state
from weaklink._dynamic.histories import play
from weaklink._dynamic.lives import Life
from weaklink._dynamic.machine import SLOT, Machine
from weaklink._dynamic.sampling import PLAIN_SHARE, Draw, log_ages, sample
from weaklink._dynamic.solution import ONE_OUTPUT, Method, Solution
from weaklink._dynamic.stepping import scratch

_SEED = 20180804
_DEVIATIONS = 3.29
"""Of a normal law, 99.9% lies within this many."""
_UNSEEN = 7.6
"""With this many expected, seeing none has a chance of 0.05%."""
_FEW = 30
_FEWEST_SAMPLES, _MOST_SAMPLES = 1_000, 500_000
_CELL_VISITS = 300_000_000
_COLUMNS_AT_FULL_EFFORT = 8
_NUMBERS_A_BATCH = 500_000
_KNOTS = np.unique([*np.geomspace(1e-6, 0.5, 400), *np.linspace(0, 1, 400), *(1 - np.geomspace(1e-6, 0.5, 400))])
_MOST_KEPT = 500


@dataclass(frozen=True, slots=True)
class _Curve:
    """The weighted samples, summed up at a few hundred times and joined by straight lines."""

    times: Floats
    sums: Floats
    """Rows of: success, failure, the standard error of both, and how many samples lie on the rarer side."""
    samples: int

    @classmethod
    def of(cls, ends: Floats, weights: Floats) -> "_Curve":
        order = np.argsort(ends, kind="stable")
        ends, weights = ends[order], weights[order] / weights.sum()
        knots = ends[(_KNOTS * (len(ends) - 1)).astype(np.intp)]
        times = np.unique(np.concatenate([[0.0], knots[np.isfinite(knots)], ends[np.isfinite(ends)][-1:]]))
        hits = np.searchsorted(ends, times, side="right")
        powers = np.array([weights, weights**2])
        failure, failed_squares = np.insert(np.cumsum(powers, axis=1), 0, 0.0, axis=1)[:, hits]
        success, sound_squares = np.insert(np.cumsum(powers[:, ::-1], axis=1), 0, 0.0, axis=1)[:, len(ends) - hits]
        error = np.sqrt(failed_squares * success**2 + sound_squares * failure**2)
        return cls(times, np.array([success, failure, error, np.minimum(hits, len(ends) - hits)]), len(ends))

    def at(self, times: Floats, side: int) -> tuple[Floats, Floats]:
        """Return the estimate of (success, failure), and its bound on the side of less (-1) or more (1) failure."""
        success, failure, error, rarer = (np.interp(times, self.times, row) for row in self.sums)
        margin = side * (_DEVIATIONS * error + np.where(rarer < _FEW, _UNSEEN / PLAIN_SHARE / self.samples, 0.0))
        return np.clip([success, failure], 0, 1), np.clip([success - margin, failure + margin], 0, 1)


class Simulator:
    def __init__(self, horizon: float | None, budget: Budget) -> None:
        self._horizon, self._budget = horizon, budget
        self._kept: dict[Hashable, tuple[_Curve, _Curve]] = {}

    def solve(self, machine: Machine, lives: Sequence[Life], times: Floats, reason: str) -> Solution:
        """The machine must not merge events. Every column uses the same random numbers, so that they compare well."""
        leaves = np.flatnonzero(machine.table[:, SLOT] >= 0).astype(np.int32)
        ages = [None if life.law is None else log_ages(life.law) for life in lives]
        numbers = [*(each for life in lives for each in (life.start, life.rate)), *(a for a in ages if a is not None)]
        varied = any(each.shape[-1] > 1 for each in numbers)
        batches = np.arange(len(times))[:, np.newaxis] if varied else np.arange(len(times))[np.newaxis]
        visits = len(machine.cells) * (len(leaves) + 1) * max(1, len(batches) / _COLUMNS_AT_FULL_EFFORT)
        share = _MOST_SAMPLES * min(1, _COLUMNS_AT_FULL_EFFORT / len(batches))
        samples = max(_FEWEST_SAMPLES, int(min(share, _CELL_VISITS / visits)))
        estimates, bounds = np.empty((2, 2, 2, len(times)))
        for done, columns in enumerate(batches):
            if done and self._budget.spent:
                raise TooLarge("The time ran out while a module was simulated for each case.")
            draws = [_draw(machine, leaf, lives, ages, columns[0]) for leaf in leaves]
            key = (
                machine,
                samples,
                *((each.chance, each.rate, each.ages is None or each.ages.tobytes()) for each in draws),
            )
            curves = self._kept.get(key) or self._run(machine, leaves, draws, samples)
            if len(self._kept) < _MOST_KEPT and len(batches) < _MOST_KEPT / 4:
                self._kept[key] = curves
            for end, curve in enumerate(curves):
                estimates[end][:, columns], bounds[end][:, columns] = curve.at(times[columns], 2 * end - 1)
        warnings = [
            f"was simulated, since {reason}. It is not exact: its 'bounds' are a 99.9% confidence interval, not proven."
        ]
        if not np.array_equal(estimates[0], estimates[1]):
            warnings.append("depends on an order of failures that is unknown. 'failure' takes the worse.")
        ends = (estimates[0], estimates[1]), (bounds[0], bounds[1])
        return Solution(ONE_OUTPUT, Method.SIMULATED, *ends, warnings=tuple(warnings))

    def _run(self, machine: Machine, leaves: np.ndarray, draws: Sequence[Draw], samples: int) -> tuple[_Curve, _Curve]:
        random, budget = np.random.default_rng(_SEED), self._budget.share(0.5)
        fixed = (machine.table, machine.links, machine.outputs, starting_state(machine), leaves)
        paces = np.array([factor for _, _, factor in machine.sources])
        size = len(machine.cells)
        buffers = (np.zeros((2, size), np.int8), scratch(machine.table), np.zeros((2, size), np.int32))
        batch = min(samples, max(_FEWEST_SAMPLES, _NUMBERS_A_BATCH // size))
        all_ends, all_weights = [], []
        for _ in range(round(samples / batch)):
            lifetimes, weights = sample(draws, self._horizon, batch, random)
            all_ends.append(np.empty((2, batch)))
            all_weights.append(weights)
            play(*fixed, paces, lifetimes, *buffers, all_ends[-1])
            if budget.spent:
                break
        (earliest, latest), weights = np.hstack(all_ends), np.concatenate(all_weights)
        most = _Curve.of(earliest, weights)
        return most if np.array_equal(earliest, latest) else _Curve.of(latest, weights), most


def _draw(machine: Machine, leaf: int, lives: Sequence[Life], ages: Sequence[Floats | None], column: int) -> Draw:
    cell = machine.cells[leaf]
    life, table = lives[cell.event], ages[cell.event]
    if cell.kind == Kind.DEPENDENCY:
        return Draw(chance=life.start[column % len(life.start)])
    rate = life.rate[column % len(life.rate)]
    return Draw(rate=rate, ages=None if table is None else table[:, column % table.shape[1]])
