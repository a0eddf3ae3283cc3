"""The built-in estimators."""

from marshmallow import Schema, ValidationError

from weaklink import Estimate, Estimator, Exponential, Quantity, hookimpl


class Frequency(Estimator):
    name = "frequency"
    schema = Schema.from_dict(
        {"failures": Quantity(minimum=0, required=True), "trials": Quantity(above=0, required=True)}
    )

    def check(self, parameters):
        if parameters["failures"] > parameters["trials"]:
            raise ValidationError("There are more failures than trials.", "failures")

    def estimate(self, parameters):
        return Estimate(value=parameters["failures"] / parameters["trials"])


class ConstantRate(Estimator):
    name = "exponential"
    schema = Schema.from_dict({"rate": Quantity(minimum=0, required=True)})

    def estimate(self, parameters):
        return Estimate(law=Exponential(parameters["rate"]), details={"rate": parameters["rate"]})


@hookimpl
def weaklink_estimators() -> list[Estimator]:
    return [Frequency(), ConstantRate()]
