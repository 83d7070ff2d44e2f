"""The standard suite: small directed sets that between them use every path of every core.

Each file in `rtl/suite/` has `sets`, a pipeline, an input and any options each, and a table
`equivalent` of the mutants that can change no output, with the reason. The options are those of
the ports, `then`, and `campaign` for a set that goes through every pass and not only the first.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from goldpel.codegen.sources import rtl_root
from goldpel.codegen.top import top_sources
from goldpel.files import read_toml
from goldpel.hardware.modes import Mode, bind_modes
from goldpel.hardware.ports import Interface
from goldpel.sim.bench.passes import Stalls
from goldpel.vectors.vector_set import VectorSet
from goldpel.vectors.writer import write_set


@dataclass(frozen=True)
class SuiteSet:
    pipeline: str
    modes: Sequence[Mode]
    plays_campaign: bool
    stalls = Stalls(0.3, 0.3, 0)

    @cached_property
    def files(self) -> frozenset[str]:
        return frozenset(path.name for path in top_sources(self.modes[0].hardware))

    def write(self, folder: Path) -> VectorSet:
        return write_set(self.modes, folder, is_scratch=True)


def _parts() -> list[dict[str, Any]]:
    return [read_toml(path) for path in sorted((rtl_root() / "suite").glob("*.toml"))]


def equivalent_mutants() -> set[str]:
    return {name for part in _parts() for name in part.get("equivalent", ())}


def read_suite() -> list[SuiteSet]:
    suite = []
    for pipeline, source, *more in (each for part in _parts() for each in part["sets"]):
        options = {"top_fid": len(pipeline) % 2, **(more[0] if more else {})}
        later, plays_campaign = options.pop("then", ()), options.pop("campaign", False)
        modes = bind_modes([(pipeline, source), *later], Interface(**options))
        suite.append(SuiteSet(pipeline, modes, plays_campaign))
    return suite
