"""Reading and writing the little of Markdown that the tools need."""

import re
from collections.abc import Iterable, Iterator, Sequence

FENCE = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.DOTALL | re.MULTILINE)
LINK = re.compile(r"(!?)\[((?:[^\[\]]|\[[^\[\]]*\])*)\]\(([^()\s]+)\)")
"""Its groups are an image's `!`, the text and the target."""


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [_row(header), "|---" * len(header) + "|", *map(_row, rows)]
    return "\n".join(lines)


def _row(cells: Sequence[str]) -> str:
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"


def tables(text: str) -> Iterator[list[dict[str, str]]]:
    """Each table as its rows, with cells by heading. Of equal headings, the first counts."""
    for block in re.findall(r"(?:^\|.*\n?)+", FENCE.sub("", text), re.MULTILINE):
        header, _, *rows = (
            [cell.strip() for cell in re.split(r"(?<!\\)\|", line.strip())[1:-1]]
            for line in block.splitlines()
        )
        yield [{heading: row[header.index(heading)] for heading in header} for row in rows]


def plain(cell: str) -> str:
    """Without links and backticks."""
    return LINK.sub(r"\2", cell).replace("`", "")
