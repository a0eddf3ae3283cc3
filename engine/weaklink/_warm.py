"""Loads everything that a first job would otherwise wait for."""

import logging
from importlib import import_module

from weaklink import _diagram
from weaklink._analyses.catalogue import analyses
from weaklink._dynamic.system import warm as warm_dynamic
from weaklink._errors import PluginError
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
        try:
            with blaming(extension, "start-up"):
                extension.warm()
        except PluginError as error:
            # Only the jobs that use this plugin need suffer.
            logging.getLogger("weaklink").warning("%s", error)
