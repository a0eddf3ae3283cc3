"""The least sets of faults that fail the top, each in the orders that do."""

from collections.abc import Mapping
from itertools import islice
from typing import Any

from marshmallow import Schema, fields

from weaklink._analyses.analysis import Analysis, Study
from weaklink._fields import Whole
from weaklink._limits import MOST_LISTED
from weaklink._model.schema import about

_MOST_EVENTS_LISTED = 2_000_000


class CutSequenceOptions(Schema):
    limit = Whole(minimum=0, maximum=MOST_LISTED, load_default=100, metadata=about("How many to list."))


class CutSequence(Schema):
    events = fields.List(fields.String(), required=True, metadata=about("First to last, where 'ordered'."))
    ordered = fields.Boolean(required=True, metadata=about("False where every order fails the top. It is listed once."))
    probability = fields.Float(
        required=True, metadata=about("That these events occur so by the mission time, were all others perfect.")
    )


class CutSequencesResult(Schema):
    count = fields.Integer(
        required=True,
        allow_none=True,
        metadata=about("All cut sequences, listed or not. Null where they could not be counted."),
    )
    complete = fields.Boolean(required=True, metadata=about("Whether 'items' holds every cut sequence."))
    items = fields.List(fields.Nested(CutSequence), required=True, metadata=about("Likeliest first."))


def _run(study: Study, options: Mapping[str, Any]) -> dict[str, Any]:
    # Imported here, so that checking a request does not load the compiled kernels.
    from weaklink._dynamic.sequences import Sequences
    from weaklink._dynamic.system import DynamicSystem

    if isinstance(study.system, DynamicSystem):
        sequences = Sequences(study.system.tree, options["limit"], study.budget)
        count, found = (
            sequences.count,
            ((each.events, each.ordered, each.probability) for each in sequences.likeliest()),
        )
    else:
        family = study.system.cut_sets()
        count, found = (
            family.count,
            ((rows, False, chance) for rows, chance in islice(family.likeliest(), options["limit"])),
        )
    items: list[dict[str, Any]] = []
    room = _MOST_EVENTS_LISTED
    for rows, ordered, probability in found:
        if (room := room - len(rows)) < 0:
            study.warn(f"Only {len(items)} cut sequences are listed: a result holds {_MOST_EVENTS_LISTED:,} events.")
            break
        events = [study.model.events[row].id for row in rows]
        items.append({"events": events, "ordered": ordered, "probability": probability})
    return {"count": count, "complete": len(items) == count, "items": items}


ANALYSIS = Analysis(
    name="cut_sequences",
    description="The least sets of faults that fail the top, each in the orders that do: the likeliest listed.",
    options=fields.Nested(CutSequenceOptions),
    result=fields.Nested(CutSequencesResult),
    run=_run,
    searches=True,
)
