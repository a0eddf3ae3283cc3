"""The answer in plain words. It claims no more than the result proves."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from weaklink_service.report import figures
from weaklink_service.report.subject import Json, Name, Subject
from weaklink_service.report.text import in_words

_MOST_LINKS = 5


@dataclass(frozen=True, slots=True)
class Answer:
    figure: str
    """The chance of failure, or its range."""
    meaning: str
    exact: bool
    exactness: str


@dataclass(frozen=True, slots=True)
class Link:
    name: Name
    relief: float
    """The part of the chance of failure that would go if the event never happened."""
    text: str


@dataclass(frozen=True, slots=True)
class Finding:
    topic: str
    text: str


@dataclass(frozen=True, slots=True)
class Summary:
    answer: Answer | None
    links: Sequence[Link]
    findings: Sequence[Finding]
    gaps: Sequence[str]
    """What was asked for and is missing."""


def summarise(subject: Subject) -> Summary:
    probability = subject.result.get("probability")
    return Summary(
        answer=_answer(subject, probability) if probability else None,
        links=weakest_links(subject),
        findings=list(_ways_to_fail(subject)),
        gaps=[
            f"The analysis “{name}” could not be done: see the warnings."
            for name, answer in subject.result.items()
            if answer is None
        ],
    )


def _answer(subject: Subject, probability: Json) -> Answer:
    failure, success, time = probability["failure"], probability["success"], subject.result["model"]["mission_time"]
    what = f"{subject.top.quoted} {'fails' if subject.is_chart else 'occurs'}"
    meaning = f"This is the chance that {what}" + (
        "" if time is None else f", at the mission time of {figures.amount(time)}"
    )
    if probability["exact"]:
        odds = figures.odds(failure)
        meaning += f"{f': {odds}' if odds else ''}. The chance of success is {figures.chance(success, failure)}."
        exactness = "The calculation is exact. The answer is as good as the model and the figures that went into it."
        return Answer(figures.chance(failure, success), meaning, True, exactness)
    low, high = figures.outwards(*probability["bounds"])
    exactness = f"The answer is not exact (method: {probability['method']}), so plan for the upper end."
    return Answer(f"{figures.chance(low)} to {figures.chance(high)}", meaning + ".", False, exactness)


def weakest_links(subject: Subject) -> list[Link]:
    links = []
    for event in subject.ranking[:_MOST_LINKS]:
        measures = subject.result["importance"][event]
        relief, worth = measures["criticality"] or 0, measures["risk_reduction_worth"]
        # Criticality is a slope. It equals the relief only where failure is linear in the event, as in static models.
        if worth and worth > 1 + 1e-9:
            relief = 1 - 1 / worth
        if relief > 0:
            links.append(Link(subject.event(event), relief, figures.percent(relief, 1 / worth if worth else None)))
    return sorted(links, key=lambda link: -link.relief)


def _ways_to_fail(subject: Subject) -> Iterator[Finding]:
    sets, sequences = subject.result.get("cut_sets"), subject.result.get("cut_sequences")
    family = sequences or sets
    if not family or not family["items"]:
        return
    first = family["items"][0]
    names = [name.quoted for name in subject.events(first["events"])]
    if not names:
        yield Finding("Ways to fail", "It fails even when no fault occurs.")
        return
    how = " alone" if len(names) == 1 else ", in that order" if first.get("ordered") else " together"
    likeliest = "The likeliest that was found" if family["count"] is None else "The likeliest listed"
    text = "" if family["count"] is None else f"There are {figures.count(family['count'])}. "
    text += f"{likeliest} is {in_words(names)}{how}."
    yield Finding("Ways to fail", text)
