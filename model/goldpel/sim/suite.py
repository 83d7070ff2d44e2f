"""The standard suite: small directed sets that between them use every path of every core."""

from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from goldpel.files import read_toml
from goldpel.pipeline.directed import bind_to
from goldpel.pipeline.hardware import Hardware
from goldpel.sim.sources import rtl_root
from goldpel.sim.top import core_sources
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


def write_suite(folder: Path, files: Collection[str] | None = None) -> list[SuiteSet]:
    """Only the sets that use any of `files`, if given."""
    suite = []
    for index, (pipeline, source) in enumerate(read_toml(rtl_root() / "suite.toml")["sets"]):
        chain, clip = bind_to(pipeline, source)
        hardware = Hardware(chain, top_fid=index % 2)
        own = frozenset(path.name for path in core_sources(hardware))
        if files is None or not own.isdisjoint(files):
            write_set(hardware, clip, folder / str(index), previews=False)
            suite.append(SuiteSet(pipeline, folder / str(index), Stalls(0.3, 0.3, index), own))
    return suite
