"""Every table that a result can give."""

from collections.abc import Callable, Mapping

from weaklink_service.report.subject import Json, Subject
from weaklink_service.report.tables import events, failures
from weaklink_service.report.tables.table import Table

_MAKERS: Mapping[str, Callable[[Subject, Json], list[Table]]] = {
    "probability": failures.probability,
    "cut_sets": failures.cut_sets,
    "cut_sequences": failures.cut_sequences,
    "importance": failures.importance,
    "nodes": failures.nodes,
    "events": events.events,
}
KEYS = tuple(_MAKERS)
"""The keys of a result that give tables, in the order in which they are shown."""


def tables_of(subject: Subject, key: str) -> list[Table]:
    """Give the tables of one key of the result: none where it is absent, null or empty."""
    return _MAKERS[key](subject, subject.result[key]) if subject.result.get(key) else []


def all_tables(subject: Subject) -> list[Table]:
    return [table for key in _MAKERS for table in tables_of(subject, key)]
