"""The interface of an optimiser plugin."""

from weaklink._extension import Extension

__all__ = ["Optimiser"]


class Optimiser(Extension):
    """Chooses a design."""
