"""Numbers as people read them. Rounding never turns an unlikely thing into an impossible or a certain one."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

MISSING = "–"

_LARGE_NUMBERS = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"))


def number(value: float, digits: int = 4) -> str:
    """Round to significant digits, but keep every digit before the point up to a billion."""
    if value == 0:
        return "0"
    if 1e-3 <= abs(value) < 1e9:
        text = f"{value:,.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"
        return text.rstrip("0").rstrip(".") if "." in text else text
    mantissa, _, exponent = f"{value:.{digits - 1}e}".partition("e")
    return f"{mantissa.rstrip('0').rstrip('.') if '.' in mantissa else mantissa}e{int(exponent)}"


def amount(value: float) -> str:
    """Show a figure that somebody chose, such as a price or a time, as they wrote it."""
    return number(value, 10)


def count(value: int) -> str:
    # Decimal takes integers that are too large for a float, and too long for str().
    return f"{value:,}" if abs(value) < 10**15 else f"about {Decimal(value):.2e}".replace("e+", "e")


def counted(value: int, noun: str) -> str:
    return f"{count(value)} {noun}{'' if value == 1 else 's'}"


def probability(value: float, rest: float | None = None) -> str:
    """`rest` is 1 - value where that is known on its own: close to 1, a float cannot hold the difference."""
    rest = 1 - value if rest is None else rest
    if value < 0.99 or rest <= 0:
        return number(value)
    if rest < 1e-7:
        return f"1 - {number(rest, 3)}"
    return number(1 - rest, 2 - math.floor(math.log10(rest)))


def percent(value: float, rest: float | None = None) -> str:
    rest = 1 - value if rest is None else rest
    if 0 < value < 1e-4:
        return "<0.01%"
    if 0 < rest < 1e-6:
        return ">99.9999%"
    digits = 1 - math.floor(math.log10(rest)) if 0 < rest < 0.01 else 3
    return number(100 * value, digits) + "%"


def chance(value: float, rest: float | None = None) -> str:
    """Give a probability for a sentence: in per cent, unless it is too small for that."""
    return number(value, 3) if 0 < value < 1e-4 else percent(value, rest)


def odds(value: float) -> str | None:
    """Return "about 1 in 7.6", where that helps."""
    if not 1e-15 < value <= 0.5:
        return None
    trials = float(f"{1 / value:.2g}")
    size, word = next((each for each in _LARGE_NUMBERS if trials >= each[0]), (1, ""))
    return f"about 1 in {number(trials / size)} {word}".rstrip()


def outwards(low: float, high: float, digits: int = 3) -> tuple[float, float]:
    """Round bounds away from each other, so that they still hold."""
    return (
        float(Context(digits, ROUND_FLOOR).create_decimal(repr(low))),
        float(Context(digits, ROUND_CEILING).create_decimal(repr(high))),
    )


def span(low: float, high: float) -> str:
    return " to ".join(map(number, outwards(low, high, 4)))
