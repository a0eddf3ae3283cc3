"""Makes users' text safe to show, and fits it into the room that there is."""

import re
from collections.abc import Sequence

from rich.cells import cell_len, chop_cells

# Controls steer terminals and are illegal in XML, bidirectional overrides reverse the figures that follow them, and
# a lone surrogate cannot be encoded.
_UNSAFE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
# Chinese and Japanese lines may break after any character, and others after a space, a hyphen or an underscore.
_WORD = re.compile("[\u2e80-\u9fff\uff00-\uffef][，。、；：）]? ?|[^- _\u2e80-\u9fff\uff00-\uffef]*[-_]? ?")


def harmless(text: str) -> str:
    return _UNSAFE.sub("\ufffd", text)


def one_line(text: str, most: int = 160) -> str:
    """Return harmless text of at most `most` characters, which ends in an ellipsis if it was cut."""
    line = harmless(" ".join(text[: 2 * most].split()))
    return line if len(line) <= most and len(text) <= 2 * most else line[: most - 1].rstrip() + "…"


def in_quotes(text: str) -> str:
    return f"“{one_line(text)}”"


def wrap(text: str, cells: int, most_lines: int) -> list[str]:
    """Break text into lines. A Chinese character takes two cells."""
    lines = [""]
    for word in _WORD.findall(one_line(text, cells * most_lines + 1)):
        for piece in chop_cells(word, cells) if cell_len(word.rstrip()) > cells else [word]:
            if cell_len(lines[-1] + piece.rstrip()) > cells:
                lines.append("")
            lines[-1] += piece
    lines = [line.strip() for line in lines if line.strip()]
    if len(lines) > most_lines:
        lines[most_lines - 1 :] = [chop_cells(lines[most_lines - 1], cells - 1)[0] + "…"]
    return lines


def in_words(names: Sequence[str], most: int = 6, last: str = "and") -> str:
    """Join names as a sentence would: "a, b and c", or "a, b and 7 more"."""
    shown = [*names[: most - 1], f"{len(names) - most + 1:,} more"] if len(names) > most else list(names)
    return f" {last} ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
