"""Exact reliability analysis of GO charts and fault trees.

`analyse` and `validate` serve programs. The other names serve the authors of plugins.
"""

from weaklink._arrays import Floats, Real
from weaklink._errors import AnalysisError, Fault, ModelError, PluginError, WeaklinkError
from weaklink._estimates.estimator import Estimate, Estimator
from weaklink._estimates.expressions import Chance
from weaklink._estimates.laws import Exponential, Law
from weaklink._fields import Flag, Number, Probability, Quantity, Whole
from weaklink._hooks import hookimpl
from weaklink._library import analyse, validate
from weaklink._operators.logic import Condition, Logic, Signal
from weaklink._operators.operator import DynamicForm, Operator, Setting, States
from weaklink._optimise.interface import Optimiser, Problem, Solution, Stage
from weaklink._registry import Registry

__all__ = [
    "AnalysisError",
    "Chance",
    "Condition",
    "DynamicForm",
    "Estimate",
    "Estimator",
    "Exponential",
    "Fault",
    "Flag",
    "Floats",
    "Law",
    "Logic",
    "ModelError",
    "Number",
    "Operator",
    "Optimiser",
    "PluginError",
    "Probability",
    "Problem",
    "Quantity",
    "Real",
    "Registry",
    "Setting",
    "Signal",
    "Solution",
    "Stage",
    "States",
    "WeaklinkError",
    "Whole",
    "analyse",
    "hookimpl",
    "validate",
]
