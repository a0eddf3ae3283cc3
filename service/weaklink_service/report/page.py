"""The report: one page that needs nothing beside it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from markupsafe import Markup

from weaklink_service.report import figures
from weaklink_service.report.diagram import IN_A_REPORT, ON_ITS_OWN, draw_diagram
from weaklink_service.report.policy import POLICY_IN_THE_PAGE, STYLE, TEMPLATES
from weaklink_service.report.subject import Json, Subject
from weaklink_service.report.summary import summarise
from weaklink_service.report.tables import KEYS, tables_of
from weaklink_service.report.tables.table import Excerpt, Room, excerpt
from weaklink_service.report.text import harmless, one_line

_MOST_ROWS = {"events": 80, "nodes": 48}
_USUAL_ROWS = 20
_MOST_WARNINGS = 50


@dataclass(frozen=True, slots=True)
class Section:
    title: str
    plots: Sequence[Markup]
    tables: Sequence[Excerpt]


def render_report(request: Json, result: Json) -> str:
    subject = Subject(request, result)
    return _template().render(
        subject=subject,
        summary=summarise(subject),
        diagram=draw_diagram(subject, IN_A_REPORT),
        sections=list(_sections(subject)),
        warnings=[one_line(warning, 2000) for warning in islice(result["warnings"], _MOST_WARNINGS)],
    )


def render_diagram(request: Json, result: Json) -> str:
    picture = draw_diagram(Subject(request, result), ON_ITS_OWN).svg
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{picture}\n'


def _sections(subject: Subject) -> Iterator[Section]:
    for key in KEYS:
        tables = [table for table in tables_of(subject, key) if table.needs <= Room.PAGE]
        if tables:
            excerpts = [excerpt(table, Room.PAGE, _MOST_ROWS.get(table.name, _USUAL_ROWS)) for table in tables]
            yield Section(tables[0].title, [], excerpts)


@cache
def _template() -> Template:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: harmless(value) if type(value) is str else value,
    )
    environment.globals.update(style=Markup(STYLE), policy=POLICY_IN_THE_PAGE)
    environment.filters.update(count=figures.count, counted=figures.counted, amount=figures.amount)
    return environment.get_template("report.html")
