"""How work on a diagram gives up."""

from weaklink._budget import Budget


class TooLarge(Exception):  # noqa: N818
    """The budget's time or memory ran out. The message says which."""


class OutOfMemory(TooLarge):
    def __init__(self, budget: Budget) -> None:
        super().__init__(
            f"the decision diagram needs more than the {budget.memory_bytes / 1e6:,.0f} MB of memory allowed"
        )


def check_time(budget: Budget) -> None:
    if budget.spent:
        raise TooLarge("the time limit ran out before the decision diagram was complete")
