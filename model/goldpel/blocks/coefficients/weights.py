"""The `weights` option of a method that `goldpel train` fits."""

import json
import os
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from goldpel.errors import GoldpelError
from goldpel.files import read_text
from goldpel.fixed.signal import Array
from goldpel.options import Draws, number, option


class TrainedWeights(NamedTuple):
    method: str
    size: int
    shipped: Path

    def option(self, draws: Draws = (None,)) -> str | None:
        about = "a file from `goldpel train`; by default, the shipped weights"
        return option(self.parse, None, about, draws, names_file=True)

    def values(self, parsed: str | None) -> Array:
        return _values(self, parsed)

    def parse(self, value: object) -> str:
        """From a file's name or the numbers, to the numbers, which a vector set then records."""
        words = value if isinstance(value, list) else str(value).split()
        if not isinstance(value, list) and len(words) != self.size:
            words = _read(Path(str(value)))
        if len(words) != self.size:
            raise GoldpelError(
                f"there are {len(words)} weights, and {self.method} needs {self.size}; "
                f"make them with `goldpel train {self.method}`"
            )
        checked = {word: str(float(number(-16, 16)(word))) for word in set(map(str, words))}
        return " ".join(checked[str(word)] for word in words)


def _read(path: Path) -> list[object]:
    if not os.path.isfile(path):
        raise GoldpelError(f"there is no file {path}; give one that `goldpel train` wrote")
    try:
        return list(json.loads(read_text(path))["weights"])
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        raise GoldpelError(
            f"{path} is not a file that `goldpel train` wrote, or it is damaged; train again"
        ) from None


@lru_cache(maxsize=16)
def _values(weights: TrainedWeights, parsed: str | None) -> Array:
    return np.array(parsed.split() if parsed else _read(weights.shipped), float)
