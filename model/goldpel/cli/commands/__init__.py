"""A function for each command, from parsed arguments to what is printed."""

from importlib import import_module
from typing import Any

# Only the module of the command that runs is imported.
_HOMES = {
    "models": "run info blocks",
    "motion": "motion wavelet",
    "designs": "vectors rtl dpi table",
    "verification": "verify compare coverage doctor",
    "identification": "identify capture",
    "exploration": "explore synth",
    "studies": "quality train",
    "regression": "regress mutate",
}


def find_command(name: str) -> Any:
    [home] = (home for home, names in _HOMES.items() if name in names.split())
    return getattr(import_module(f"{__name__}.{home}"), name)
