"""Writing small Open-PSA files, and asking SCRAM about them."""

import shutil
import subprocess
from xml.etree import ElementTree

import pytest

TIME = "<system-mission-time/>"
needs_scram = pytest.mark.skipif(shutil.which("scram") is None, reason="scram is not on PATH")


def tag(name, /, *children, **attributes):
    """Write an element. A child that is a number becomes a <float>."""
    inside = "".join(child if isinstance(child, str) else f'<float value="{child!r}"/>' for child in children)
    return f"<{name}" + "".join(f' {key}="{value}"' for key, value in attributes.items()) + f">{inside}</{name}>"


def events(*names):
    return "".join(tag("event", name=name) for name in names)


def gate(name, formula, **attributes):
    return tag("define-gate", formula, name=name, **attributes)


def basic(name, expression, **attributes):
    return tag("define-basic-event", expression, name=name, **attributes)


def parameter(name, expression, **attributes):
    return tag("define-parameter", expression, name=name, **attributes)


def use(name):
    return tag("parameter", name=name)


def tree(*definitions, outside=""):
    return tag("opsa-mef", tag("define-fault-tree", *definitions, name="FT"), outside)


def one_event(expression, *definitions):
    return tree(gate("top", events("a")), basic("a", expression), *definitions)


def scram_failure(content, folder, mission_time=1000):
    """Return SCRAM's probability for the file's one top event, which it prints to six digits."""
    path = folder / "model.xml"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    command = ["scram", "--bdd", "--probability", "true", "--ccf", "true", "--mission-time", str(mission_time), path]
    done = subprocess.run(command, capture_output=True, check=False, timeout=60)
    assert done.returncode == 0, done.stderr.decode()
    (top,) = ElementTree.fromstring(done.stdout).iter("sum-of-products")
    return float(top.get("probability"))
