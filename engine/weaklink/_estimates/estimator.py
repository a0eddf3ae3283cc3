"""The interface of an estimator plugin."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from weaklink._arrays import Floats, Real
from weaklink._estimates.laws import Law
from weaklink._extension import Extension


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """What an estimator knows. It has a `value`, a `law` or `items`; the rest is optional."""

    value: Real | None = None
    """The point value, where it does not depend on time."""
    law: Law | None = None
    items: Mapping[str, "Estimate"] = field(default_factory=dict)
    """Several estimates at once, for `{"from": NAME, "item": ITEM}`."""
    alpha_cut: Callable[[float], tuple[Real, Real]] | None = None
    """Gives the least and greatest value at a membership level from 0 to 1."""
    sample: Callable[[np.random.Generator, int], Floats | Law] | None = None
    """Draws that many values, or one law whose parameters are arrays of that length."""
    on_demand: bool = False
    """Whether the value stays the same at all times, whatever the model's period."""
    details: Mapping[str, Any] = field(default_factory=dict)
    """The working, shown in the result's `events`."""
    warnings: Sequence[str] = ()


class Estimator(Extension, ABC):
    """Turns parameters into an estimate."""

    def check(self, parameters: Mapping[str, Any]) -> None:
        """Raise marshmallow's `ValidationError` where parameters do not fit together. They are all plain numbers."""

    @abstractmethod
    def estimate(self, parameters: Mapping[str, Any]) -> Estimate:
        """A parameter declared as a `Quantity` may be an array, so calculate with numpy."""
