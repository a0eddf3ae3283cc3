"""Which node of an imported file is its top event."""

from collections.abc import Callable, Collection, Iterable

from weaklink._errors import ModelError, did_you_mean, quoted
from weaklink._findings import listed
from weaklink._formats.outcome import refusal


def only_top(candidates: Collection[str], warnings: list[str]) -> str | None:
    """Return the one candidate. Several are named in a warning, and the choice is left to the caller."""
    if len(candidates) > 1:
        warnings.append(
            f"The file has {len(candidates)} top events: {listed(candidates)}. "
            "Choose one, with the import's 'top' option or as the model's 'top'."
        )
        return None
    return next(iter(candidates), None)


def unknown_top(top: str, known: Collection[str]) -> ModelError:
    return refusal(f"The top {quoted(top)} is not in the file.{did_you_mean(top, known)}")


def reach(starts: Iterable[str], inputs_of: Callable[[str], Iterable[str]]) -> set[str]:
    """Return the starts and everything below them."""
    reached = set(starts)
    waiting = list(reached)
    while waiting:
        for name in inputs_of(waiting.pop()):
            if name not in reached:
                reached.add(name)
                waiting.append(name)
    return reached
