"""A file made for a client."""

from collections.abc import Sequence
from dataclasses import dataclass

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@dataclass(frozen=True, slots=True)
class File:
    """With a `suffix` it is a download. With a `policy` (a Content-Security-Policy) it is shown in the browser."""

    content: bytes
    media_type: str
    suffix: str = ""
    policy: str | None = None
    warnings: Sequence[str] = ()
