"""Loads everything that a first job would otherwise wait for."""

from importlib import import_module

from weaklink import _diagram
from weaklink._analyses.catalogue import analyses
from weaklink._dynamic.system import warm as warm_dynamic
from weaklink._extension import blaming
from weaklink._registry import Registry
from weaklink._result import engine_version


def warm(registry: Registry) -> None:
    import_module("weaklink._run")
    import_module("weaklink._system.static")
    engine_version()
    analyses()
    _diagram.warm()
    warm_dynamic()
    for extension in registry._extensions:
        with blaming(extension, "start-up"):
            extension.warm()
