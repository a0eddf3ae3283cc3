"""What an analysis is, and what it is given to work with."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from marshmallow import Schema, fields

from weaklink._budget import Budget, TooLarge
from weaklink._extension import Extension
from weaklink._findings import Findings
from weaklink._model.structure import Model
from weaklink._system.interface import System, Workbench


def _as_they_are(options: Any, model: Model, place: str, findings: Findings) -> Any:
    return options


def _no_tops(options: Any) -> Sequence[str]:
    return ()


NO_OPTIONS = fields.Nested(Schema.from_dict({}, name="NoOptions"))


@dataclass(frozen=True, slots=True, kw_only=True)
class Analysis:
    name: str
    description: str
    options: fields.Field[Any]
    result: fields.Field[Any]
    """Describes the result, for OpenAPI."""
    run: Callable[["Study", Any], object]
    """Takes what `prepare` returned."""
    prepare: Callable[[Any, Model, str, Findings], Any] = _as_they_are
    """Checks the loaded options against the model, noting faults under the given place. It builds no diagram."""
    needs_mission_time: Callable[[Any], bool] = lambda options: True
    tops: Callable[[Any], Sequence[str]] = _no_tops
    """The signals that it analyses in place of the model's top."""
    extensions: Callable[[Any], Sequence[Extension]] = lambda prepared: ()
    """The plugins that the prepared options name."""
    searches: bool = False
    """Whether it may use all the time that it is given. Such analyses run last, and share what is left."""


@dataclass(frozen=True, slots=True)
class Task:
    analysis: Analysis
    options: Any


class Study:
    """One model within one job."""

    def __init__(self, model: Model, workbench: Workbench) -> None:
        self.model = model
        self.workbench = workbench
        self.budget: Budget = workbench.budget
        """The time that the running analysis may use."""
        self.warn = workbench.warn

    @cached_property
    def system(self) -> System:
        # Imported here, so that checking a request does not load the compiled kernels.
        if self.model.is_dynamic:
            from weaklink._dynamic.system import DynamicSystem

            return DynamicSystem(self.model, self.workbench)
        from weaklink._system.static import StaticSystem

        return StaticSystem(self.model, self.workbench)

    def of(self, model: Model) -> "Study":
        """Study another model in the same job. It reuses a diagram where only probabilities differ."""
        return Study(model, replace(self.workbench, budget=self.budget))

    def perform(self, tasks: Sequence[Task]) -> dict[str, object]:
        results: dict[str, object] = dict.fromkeys(task.analysis.name for task in tasks)
        searches_left = sum(task.analysis.searches for task in tasks)
        for task in sorted(tasks, key=lambda task: task.analysis.searches):
            if task.analysis.searches:
                self.budget = self.workbench.budget.share(1 / searches_left)
                searches_left -= 1
            self.budget.report(task.analysis.name)
            try:
                results[task.analysis.name] = task.analysis.run(self, task.options)
            except TooLarge as reason:
                self.warn(f"'{task.analysis.name}' has no result: {reason}")
        return results
