"""The figures that the pages quote under each request are the ones that it gives."""

import json
import re

import pytest

import weaklink
from tests.models import ROOT, built_ins

PAGES = ("estimates", "time-and-uncertainty", "scenarios")
EXAMPLES = [
    pytest.param(code, said, id=f"{page}-{index + 1}")
    for page in PAGES
    for index, (code, said) in enumerate(
        re.findall(r"```json\n(.*?)```\n\n(.*?)(?:\n\n|\Z)", (ROOT / "docs" / f"{page}.md").read_text("utf-8"), re.S)
    )
]


@pytest.mark.parametrize(("code", "said"), EXAMPLES)
def test_a_request_gives_the_figures_quoted(code, said):
    result = weaklink.analyse(json.loads(code), registry=built_ins())
    quoted = re.findall(r"`([^`]+)` is (-?[\d.e-]*\d)", said.replace("\n", " "))
    assert quoted
    for path, figure in quoted:
        value = result
        for key in path.split("."):
            value = value[int(key) if isinstance(value, list) else key]
        assert f"{value:.4g}" == figure


def test_every_estimator_has_an_example():
    shown = {name for example in EXAMPLES for name in re.findall(r'"type": "(\w+)"', example.values[0])}
    assert {each["name"] for each in built_ins().describe()["estimators"]} <= shown
