"""The OpenAPI document: the routes as flask-smorest describes them, and the engine's schemas."""

import json
from importlib.metadata import version
from typing import Any

from flask import Flask
from flask_smorest import Api

from weaklink import Registry
from weaklink._components import components
from weaklink_service.api.app import BLUEPRINTS
from weaklink_service.api.describing import JSON, problem_responses
from weaklink_service.api.schemas import ProblemSchema
from weaklink_service.examples import example_files, example_titles

_DESCRIPTION = """\
Exact reliability analysis of GO charts and fault trees. Submit a model, wait for its job, and read how likely the \
system is to fail, where its weak links are, and what to buy.

Errors are RFC 9457 problem documents. Infinite or undefined numbers are null. Counts of cut sets are exact integers \
and may pass 2^64. Later releases may add keys to an answer."""

_REQUEST_EXAMPLE = {
    "model": {
        "kind": "go",
        "name": "Two lines from one supplier",
        "top": "out",
        "nodes": {
            "supply": {"type": "source", "failure": {"type": "frequency", "failures": 5, "trials": 500}},
            "a": {"type": "unit", "inputs": ["supply"], "failure": 0.05, "label": "Line A"},
            "b": {"type": "unit", "inputs": ["supply"], "failure": 0.05, "label": "Line B"},
            "out": {"type": "or", "inputs": ["a", "b"]},
        },
    },
    "analyses": {"probability": {}, "cut_sets": {"limit": 10}},
}
_SHOWN_EXAMPLES = ("supply-chain",)


def openapi_document(registry: Registry) -> dict[str, Any]:
    """Describe the API, with the operators, estimators and optimisers of this registry."""
    api = Api(
        Flask(__name__, static_folder=None),
        spec_kwargs={
            "title": "Weaklink",
            "version": version("weaklink"),
            "openapi_version": "3.1.0",
            "info": {"description": _DESCRIPTION, "license": {"name": "MIT", "identifier": "MIT"}},
            # The empty entry says that a service may have no keys at all.
            "security": [{"apiKey": []}, {}],
        },
    )
    api.DEFAULT_ERROR_RESPONSE_NAME = None
    api.spec.components.security_scheme("apiKey", {"type": "http", "scheme": "bearer"})
    api.spec.components.schema("Problem", schema=ProblemSchema)
    for name, response in problem_responses().items():
        api.spec.components.response(name, response)
    for blueprint in BLUEPRINTS:
        api.register_blueprint(blueprint)
    # The round trip leaves plain types with no shared parts, which YAML would write as aliases.
    document: dict[str, Any] = json.loads(json.dumps(api.spec.to_dict()))
    _add_engine_schemas(document["components"], registry)
    _add_examples(document)
    return json.loads(json.dumps({"openapi": document["openapi"], "info": document["info"]} | document))  # type: ignore[no-any-return]


def _add_engine_schemas(parts: dict[str, Any], registry: Registry) -> None:
    engine = components(registry)
    # flask-smorest adds these two for answers that it would make itself. This API makes its own.
    for unused in ("Error", "PaginationMetadata"):
        parts["schemas"].pop(unused, None)
    parts["responses"].pop("UNPROCESSABLE_ENTITY", None)
    if shared := engine.keys() & parts["schemas"].keys():
        raise ValueError(f"The engine and the API both define the schemas {sorted(shared)}.")
    parts["schemas"] |= engine


def _add_examples(document: dict[str, Any]) -> None:
    examples = {"two-lines": {"summary": "Two lines from one supplier", "value": _REQUEST_EXAMPLE}}
    for name in _SHOWN_EXAMPLES:
        examples[name] = {"summary": example_titles()[name], "value": json.loads(example_files()[name].read_bytes())}
    document["components"]["examples"] = examples
    for path in ("/v1/jobs", "/v1/models/validate"):
        body = document["paths"][path]["post"]["requestBody"]["content"][JSON]
        body["examples"] = {name: {"$ref": f"#/components/examples/{name}"} for name in examples}
