"""Names that stay distinct when one format's names are fitted to another's rules."""

from collections.abc import Callable, Collection, Iterable


class Names:
    """Hands out names, each once."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = set(taken)
        self._last_suffix: dict[str, int] = {}

    def claim(self, wanted: str) -> str:
        """Return the wanted name if it is free, or else that name with a number after it."""
        name = wanted
        while name in self._taken:
            self._last_suffix[wanted] = self._last_suffix.get(wanted, 1) + 1
            name = f"{wanted}_{self._last_suffix[wanted]}"
        self._taken.add(name)
        return name


def fit_names(originals: Collection[str], fit: Callable[[str], str]) -> tuple[dict[str, str], Names]:
    """Map each name to one that the rule `fit` allows. A name that is allowed already never changes."""
    fitted = {original: fit(original) for original in originals}
    names = Names(original for original, name in fitted.items() if name == original)
    return {original: name if name == original else names.claim(name) for original, name in fitted.items()}, names


def node_id(name: str) -> str:
    """Fit a name to our own rule: a colon in an id would be read as the number of an output."""
    return name.replace(":", "_")
