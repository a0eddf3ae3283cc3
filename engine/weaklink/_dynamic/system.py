"""Answers questions about a model that has dynamic gates."""


def warm() -> None:
    """Load or compile every kernel."""
