"""Short ways to write, run and refuse a request."""

import json
from functools import cache
from pathlib import Path

import pytest

import weaklink

ROOT = Path(__file__).resolve().parent.parent


@cache
def built_ins():
    return weaklink.Registry.load(allow=())


def example(name):
    return json.loads((ROOT / "examples" / f"{name}.json").read_text(encoding="utf-8"))


def basic(failure, **keys):
    return {"type": "basic", "failure": failure, **keys}


def source(failure, **keys):
    return {"type": "source", "failure": failure, **keys}


def gate(kind, *inputs, **keys):
    return {"type": kind, "inputs": list(inputs), **keys}


def tree(nodes, **keys):
    return {"kind": "fault_tree", "nodes": nodes, **keys}


def chart(nodes, **keys):
    return {"kind": "go", "nodes": nodes, **keys}


def request(model, **analyses):
    return {"model": model, "analyses": analyses} if analyses else {"model": model}


def analyse(model, **analyses):
    return weaklink.analyse(request(model, **analyses), registry=built_ins())


def faults(model, **analyses):
    """Return the faults of a request that must be refused, as {pointer: message}."""
    with pytest.raises(weaklink.ModelError) as refusal:
        weaklink.validate(request(model, **analyses), registry=built_ins())
    return {fault.pointer: fault.message for fault in refusal.value.faults}
