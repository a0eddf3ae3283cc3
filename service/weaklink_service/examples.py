"""The example requests that ship with Weaklink."""

import json
from functools import cache
from pathlib import Path

_IN_WHEEL = Path(__file__).parent / "example_models"
_IN_CHECKOUT = Path(__file__).parents[2] / "examples"


@cache
def example_files() -> dict[str, Path]:
    folder = _IN_CHECKOUT if _IN_CHECKOUT.with_name("pyproject.toml").exists() else _IN_WHEEL
    return {path.stem: path for path in sorted(folder.glob("*.json"), key=lambda path: path.stem)}


@cache
def example_titles() -> dict[str, str]:
    return {name: json.loads(path.read_bytes())["model"].get("name", name) for name, path in example_files().items()}
