"""What the analyses may ask of a model, whether it is static or dynamic."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

import numpy as np
from numpy.typing import NDArray

from weaklink._arrays import Floats
from weaklink._budget import Budget
from weaklink._model.structure import Model
from weaklink._system.conditions import Conditions

if TYPE_CHECKING:
    from weaklink._system.diagrams import Diagrams


@dataclass(frozen=True, slots=True)
class Workbench:
    """What the systems of one job share."""

    budget: Budget
    diagrams: "Diagrams"
    warn: Callable[[str], None]


@dataclass(frozen=True, slots=True)
class Outcome:
    """The top's probabilities, one for each column. `failure` lies from `low` to `high`."""

    failure: Floats
    success: Floats
    low: Floats
    high: Floats
    exact: bool
    method: str


@dataclass(frozen=True, slots=True)
class Sensitivity:
    """How the top's failure depends on each event. Each array is (events, columns)."""

    chance: Floats
    birnbaum: Floats
    failed: Floats
    """The top's failure when the event has occurred."""
    perfect: Floats
    """The top's failure when the event's chance is moved to its component's good state."""


@dataclass(frozen=True, slots=True)
class SignalChances:
    failure: float
    success: float
    values: list[float] | None = None
    """In a GO chart, the chance of each value."""
    bounds: tuple[float, float] | None = None
    """Given where `failure` is not exact."""


class CutSetFamily(Protocol):
    """All minimal cut sets, held without listing them."""

    @property
    def count(self) -> int: ...
    @property
    def by_order(self) -> dict[int, int]: ...
    @property
    def total(self) -> float: ...
    def totals_by_variable(self) -> Floats: ...
    def likeliest(
        self, max_order: int | None = None, cutoff: float = 0.0
    ) -> Iterator[tuple[tuple[int, ...], float]]: ...


class System(Protocol):
    """Events are numbered as in `model.events`. A method without conditions works at the mission time.

    Each raises `TooLarge` when the budget runs out, apart from `answer` and `likely_cut_sets`.
    """

    @property
    def model(self) -> Model: ...

    def answer(self) -> Outcome:
        """The top's probability: exact if the budget allows, or else with proven bounds."""

    def outcome(self, conditions: Conditions) -> Outcome: ...

    def density(self, conditions: Conditions) -> Floats:
        """How fast the top's failure probability grows with time."""

    def sensitivity(self, conditions: Conditions) -> Sensitivity: ...

    def signals(self) -> Mapping[str, SignalChances]: ...

    def cut_sets(self) -> CutSetFamily: ...

    def likely_cut_sets(self, limit: int) -> list[tuple[tuple[int, ...], float]]:
        """The likeliest cut sets that can be found, where `cut_sets` is too large."""

    def directions(self) -> NDArray[np.int8]:
        """By event, what a higher chance does to the top's failure: 1 raises, -1 lowers, 0 nothing, 2 either."""

    def stays_failed(self) -> bool:
        """Whether the logic never mends the top as more events occur. Repair is not looked at."""

    def sufficient(self) -> NDArray[np.bool_]:
        """By event, whether it alone fails the top, whatever the others do."""
