"""How work on a diagram gives up."""

from weaklink._budget import Budget, TooLarge


def out_of_memory() -> TooLarge:
    return TooLarge("the decision diagram needs more memory than a job may use")


def check_time(budget: Budget) -> None:
    if budget.spent:
        raise TooLarge("the time limit ran out before the decision diagram was complete")
