"""As much of a Liberty file as an estimate needs: the areas of its least NAND and flip-flop."""

import re
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from goldpel.errors import GoldpelError

GENERIC = Path(__file__).with_name("sources") / "generic.lib"

_NAND = re.compile(r"!\(\w+[&* ]\w+\)|\(?\w+[&* ]\w+\)'|!\w+[|+]!\w+|\w+'[|+]\w+'")


@dataclass(frozen=True)
class Library:
    path: Path
    nand_area: float
    flip_flop_area: float


@lru_cache
def read_library(path: Path) -> Library:
    text = re.sub(r"/\*.*?\*/", "", path.read_text("latin-1"), flags=re.DOTALL)
    nands, flip_flops = [], []
    for cell in re.split(r"\bcell\s*\(", text)[1:]:
        area = re.search(r'\barea\s*:\s*"?(\d*\.?\d+(?:[eE][-+]?\d+)?)', cell)
        if not area or not float(area[1]):
            continue
        functions = re.findall(r'\bfunction\s*:\s*"([^"]*)"', cell)
        if re.search(r"\bff\s*\(", cell):
            flip_flops.append(float(area[1]))
        elif len(functions) == 1 and _NAND.fullmatch(_plain(functions[0])):
            nands.append(float(area[1]))
    for found, what in ((nands, "two-input NAND"), (flip_flops, "flip-flop")):
        if not found:
            raise GoldpelError(
                f"{path} has no {what} with an area; give the standard cells' Liberty file, "
                "as plain text and in one piece"
            )
    return Library(path, min(nands), min(flip_flops))


def _plain(function: str) -> str:
    """Without spare spaces and brackets. A space between two names means AND."""
    text = re.sub(r"\s*([!&*|+()])\s*", r"\1", " ".join(function.split()))
    text = re.sub(r"\((!?\w+)\)", r"\1", text)
    return re.sub(r"^\((!\([^()]*\)|[^()]*)\)$", r"\1", text)
