"""Runs a loaded request."""

from typing import Any

from weaklink import _result
from weaklink._analyses.analysis import Study
from weaklink._budget import Budget
from weaklink._request import Request
from weaklink._system.diagrams import Diagrams
from weaklink._system.interface import Workbench


def run(request: Request, budget: Budget) -> dict[str, Any]:
    warnings = dict.fromkeys(request.warnings)
    study = Study(request.model, Workbench(budget, Diagrams(), warn=lambda warning: warnings.setdefault(warning)))
    answers = study.perform(request.tasks)
    result: dict[str, Any] = _result.as_json(
        {
            "model": _result.summary(request.model),
            **answers,
            "events": _result.events(request.model),
            "warnings": list(warnings),
            "versions": {"engine": _result.engine_version(), "plugins": request.packages},
        }
    )
    return result
