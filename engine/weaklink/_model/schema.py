"""The keys of a model. Nodes and estimates are loaded one by one, by their own plugins' schemas."""

from typing import Any

from marshmallow import Schema, fields, validate

from weaklink._fields import Number, Probability, Whole
from weaklink._limits import HIGHEST_NEVER

DEFAULT_NEVER = 2


def about(description: str) -> dict[str, Any]:
    return {"description": description}


def one_of(*choices: str) -> validate.OneOf:
    return validate.OneOf(choices, error="Choose one of: {choices}.")


def not_empty() -> validate.Length:
    return validate.Length(min=1, error="Give at least one.")


class CommonCauseSchema(Schema):
    model = fields.String(required=True, validate=one_of("beta", "mgl", "alpha"))
    members = fields.List(
        fields.String(),
        required=True,
        validate=validate.Length(min=2, error="Give at least two members."),
        metadata=about("The ids of nodes that all have the same failure probability."),
    )
    factors = fields.List(
        Probability(), required=True, metadata=about("beta: [β]. mgl: [ρ2, ..., ρn]. alpha: [α1, ..., αn].")
    )


class ModelSchema(Schema):
    kind = fields.String(required=True, validate=one_of("go", "fault_tree"))
    name = fields.String()
    nodes = fields.Dict(required=True, validate=not_empty(), metadata=about("The nodes, by id: any text without ':'."))
    top = fields.String(metadata=about("The signal or event to analyse. Optional where only one node is unused."))
    mission_time = Number(minimum=0, metadata=about("The time at which laws are taken, in the unit of the rates."))
    period = Number(above=0, metadata=about("Makes each bare probability the chance of failing within this time."))
    estimates = fields.Dict(metadata=about('Named estimates, for {"from": NAME}.'))
    common_causes = fields.Dict(metadata=about("Common-cause groups, by name."))
    never = Whole(
        minimum=1, maximum=HIGHEST_NEVER, metadata=about("GO only: N, a signal's greatest value. 2 by default.")
    )
    failure_values = fields.List(
        Whole(minimum=0),
        validate=not_empty(),
        metadata=about("GO only: the values that count as failure. [N] by default."),
    )
