"""Options that are also environment variables, and those that several commands share."""

import math
import re
from collections.abc import Callable
from typing import Any, TypeVar

import click

_Command = TypeVar("_Command", bound=Callable[..., Any])


def setting(flag: str, **attributes: Any) -> Callable[[_Command], _Command]:
    """Declare an option `--some-name` that WEAKLINK_SOME_NAME also sets."""
    variable = "WEAKLINK_" + flag.removeprefix("--").replace("-", "_").upper()
    return click.option(flag, envvar=variable, show_envvar=True, **attributes)


def split(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^,\s]+", text))


class Amount(click.FloatRange):
    """A number in a range. click's own range lets NaN through."""

    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        if not math.isfinite(number):
            self.fail(f"{value} is not a finite number.", param, ctx)
        return number


allow_plugins = setting(
    "--allow-plugins",
    metavar="NAMES",
    callback=lambda _context, _option, names: None if names is None else split(names),
    help="Load only these distributions' plugins, separated by commas. 'weaklink' leaves just the built-in ones.",
)
