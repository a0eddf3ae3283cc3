"""What the estimators' schemas and checks share."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from marshmallow import ValidationError, fields, validate

Parameters = Mapping[str, Any]
Trend = Literal["rises", "falls", "either", "none"]


def about(description: str) -> dict[str, str]:
    return {"description": description}


def choice(*choices: str, **options: Any) -> fields.String:
    return fields.String(validate=validate.OneOf(choices, error="Choose one of: {choices}."), **options)


def check_one_form(parameters: Parameters, *forms: Sequence[str]) -> None:
    """Refuse unless the keys given, of those in any form, are just one form's."""
    given = [key for key in parameters if any(key in form for form in forms)]
    if any(set(given) == set(form) for form in forms):
        return
    begun = [form for form in forms if given and set(given) < set(form)]
    if len(begun) == 1:
        missing = next(key for key in begun[0] if key not in given)
        raise ValidationError(f"The key '{missing}' is required with '{given[0]}': add it.", missing)
    ways = "; ".join(" with ".join(f"'{key}'" for key in form) for form in forms)
    raise ValidationError(f"Give just one of these: {ways}.")
