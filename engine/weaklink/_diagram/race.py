"""Builds one module under several orders at once, and keeps the first to finish."""

from collections.abc import Mapping
from dataclasses import dataclass

from weaklink._budget import Budget
from weaklink._diagram.circuit import Circuit
from weaklink._diagram.conjoin import Run
from weaklink._diagram.limits import check_time, out_of_memory
from weaklink._diagram.program import write_program
from weaklink._diagram.table import DONE, FULL, WORK_BETWEEN_CHECKS


@dataclass(frozen=True)
class Task:
    circuit: Circuit
    gates: list[int]
    leaves: list[int]
    outputs: list[int]
    built: Mapping[int, int]
    reorder: bool


def race(task: Task, budget: Budget) -> Run:
    run = Run(write_program(task.circuit, task.gates, task.leaves, task.outputs, task.built))
    while (status := run.advance(WORK_BETWEEN_CHECKS, budget.memory_bytes)) != DONE:
        if status == FULL:
            raise out_of_memory()
        check_time(budget)
        budget.report("diagram")
    return run
