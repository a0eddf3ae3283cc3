"""The time and memory that one job may spend, and the way it reports progress."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

Progress = Callable[[str, float | None], None]
"""Called with a phase, and the share of that phase that is done where it is known."""

DEFAULT_MEMORY_BYTES = 1_600_000_000


@dataclass(frozen=True, slots=True)
class Budget:
    """Past its budget, a search or a diagram gives up and answers with proven bounds."""

    deadline: float
    memory_bytes: int = DEFAULT_MEMORY_BYTES
    progress: Progress | None = None

    @classmethod
    def of(cls, seconds: float, memory_bytes: int = DEFAULT_MEMORY_BYTES, progress: Progress | None = None) -> "Budget":
        return cls(time.monotonic() + seconds, memory_bytes, progress)

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    @property
    def spent(self) -> bool:
        return time.monotonic() >= self.deadline

    def share(self, fraction: float) -> "Budget":
        """Return a budget that ends after this fraction of the time left."""
        return replace(self, deadline=time.monotonic() + fraction * self.seconds_left)

    def report(self, phase: str, done: float | None = None) -> None:
        if self.progress is not None:
            self.progress(phase, done)
