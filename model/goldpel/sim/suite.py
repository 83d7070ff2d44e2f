"""The standard suite: small directed sets that between them use every path of every core.

Each file in `rtl/suite/` has `sets`, a pipeline, an input and any options of the ports each, and a
table `equivalent` of the mutants that can change no output, with the reason.
"""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from goldpel.files import read_toml
from goldpel.pipeline.modes import bind_modes
from goldpel.pipeline.ports import Interface
from goldpel.sim.sources import rtl_root
from goldpel.sim.top import top_sources
from goldpel.sim.verify import Stalls
from goldpel.vectors.vector_set import VectorSet
from goldpel.vectors.writer import write_set


@dataclass(frozen=True)
class SuiteSet:
    pipeline: str
    folder: Path
    stalls: Stalls
    files: frozenset[str]

    def open(self) -> VectorSet:
        return VectorSet.open(self.folder)


def _parts() -> list[dict[str, Any]]:
    return [read_toml(path) for path in sorted((rtl_root() / "suite").glob("*.toml"))]


def equivalent_mutants() -> set[str]:
    return {name for part in _parts() for name in part.get("equivalent", ())}


def write_suite(folder: Path, files: Collection[str] | None = None) -> list[SuiteSet]:
    """Only the sets that use any of `files`, if given."""
    suite = []
    for index, (pipeline, source, *more) in enumerate(s for part in _parts() for s in part["sets"]):
        options = {"top_fid": len(pipeline) % 2, **(more[0] if more else {})}
        modes = bind_modes([(pipeline, source), *options.pop("then", ())], Interface(**options))
        own = frozenset(path.name for path in top_sources(modes[0].hardware))
        if files is None or not own.isdisjoint(files):
            write_set(modes, folder / str(index), previews=False)
            suite.append(SuiteSet(pipeline, folder / str(index), Stalls(0.3, 0.3, 0), own))
    return suite
