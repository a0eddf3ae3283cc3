"""Trapezoidal fuzzy numbers."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from marshmallow import Schema, ValidationError, fields, validate

from weaklink import Estimate, Estimator, Quantity, Real
from weaklink_plugins.estimators.parameters import Parameters, about

THREE_OR_FOUR = validate.Length(min=3, max=4, error="Give 3 points for a triangle, or 4 for a trapezoid.")


class Trapezoid(NamedTuple):
    """Membership rises from a to b, is 1 from b to c, and falls from c to d."""

    a: Real
    b: Real
    c: Real
    d: Real

    @classmethod
    def through(cls, points: Sequence[Real]) -> "Trapezoid":
        return cls(points[0], points[1], points[-2], points[-1])

    def cut(self, level: Real) -> tuple[Real, Real]:
        return (1 - level) * self.a + level * self.b, (1 - level) * self.d + level * self.c

    def centroid(self) -> Real:
        # Measured from a, so that a narrow number far from 0 keeps its digits.
        b, c, d = self.b - self.a, self.c - self.a, self.d - self.a
        twice_area = d + c - b
        centroid: Real = self.a + (d * d + c * d + c * c - b * b) / (3 * np.where(twice_area > 0, twice_area, 1.0))
        return centroid


def check_order(points: Sequence[float]) -> None:
    for before, point in pairwise(points):
        if point < before:
            raise ValidationError(f"The points are out of order: {point:g} follows {before:g}. List the least first.")


class FuzzySchema(Schema):
    points = fields.List(Quantity(), required=True, validate=THREE_OR_FOUR, metadata=about("From least to greatest."))


class Fuzzy(Estimator):
    """A triangular or trapezoidal fuzzy number: a probability, or any parameter. Its centroid is the point value."""

    name = "fuzzy"
    schema = FuzzySchema

    def check(self, parameters: Parameters) -> None:
        try:
            check_order(parameters["points"])
        except ValidationError as error:
            raise ValidationError(error.messages, "points") from None

    def estimate(self, parameters: Parameters) -> Estimate:
        # Sampled points may cross, although their means are in order.
        number = Trapezoid.through(list(np.sort(np.broadcast_arrays(*parameters["points"]), axis=0)))
        centroid = number.centroid()
        return Estimate(
            value=centroid,
            alpha_cut=number.cut,
            trends={"points": "rises"},
            details={**parameters, "centroid": centroid},
        )
