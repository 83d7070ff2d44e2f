"""Sets in which a short input comes again and again, for the runs that need more beats than it has.

The model runs on the longer input, because some methods remember earlier pictures. Where it cannot
be run, the expected output is repeated too, unless the set says that it would differ.
"""

import shutil
import threading
from dataclasses import asdict
from itertools import chain, repeat
from pathlib import Path

from goldpel.errors import GoldpelError
from goldpel.hardware.modes import Mode
from goldpel.sim.bench.breakage import broken
from goldpel.sim.bench.passes import Run
from goldpel.vectors.vector_set import VectorSet
from goldpel.vectors.writer import write_set
from goldpel.video.clip import Clip


class Repeats:
    def __init__(self, vectors: VectorSet, folder: Path, usual_beats: int, allowed: bool) -> None:
        """One set of `usual_beats` serves all the runs that need no more."""
        self._stored, self._folder, self._usual = vectors, folder, usual_beats
        self._allowed, self._sets, self._lock = allowed, {1: vectors}, threading.Lock()
        self._broken: VectorSet | None = None
        self.refusal: str | None = None
        """Why the input could not be repeated."""

    def with_beats(self, beats: int | None) -> VectorSet:
        """A set whose main output has that many, if there can be one."""
        stored = self._stored.main_output.beats
        if not self._allowed or beats is None or beats <= stored:
            return self._stored
        count = -(-max(beats, self._usual) // stored)
        with self._lock:
            if count not in self._sets and not self.refusal:
                try:
                    self._sets[count] = self._write(count)
                except GoldpelError as error:  # Such as a file with vectors for only these frames.
                    self.refusal = str(error).partition(";")[0]
        return self._sets.get(count, self._stored)

    def for_run(self, run: Run) -> VectorSet:
        if not run.breaks_frames:
            return self.with_beats(run.beats)
        with self._lock:
            self._broken = self._broken or broken(self._stored, self._folder)
        return self._broken

    def refuse(self, reason: str) -> None:
        self.refusal, self._sets = reason, {1: self._stored}

    def _write(self, count: int) -> VectorSet:
        if self._stored.designs[0].chain.is_recorded:
            return _played_again(self._stored, count, self._folder / str(count))
        modes = [Mode(mode.hardware, _looped(mode.source(), count)) for mode in self._stored.modes]
        longer = write_set(modes, self._folder / str(count), is_scratch=True)
        for old, new in zip(self._stored.modes, longer.modes, strict=True):
            if old.content["settings"] != new.content["settings"]:
                raise GoldpelError("today's model has other settings than the set")
        return longer


def _played_again(vectors: VectorSet, count: int, folder: Path) -> VectorSet:
    if vectors.manifest["memory"] == "some":
        raise GoldpelError("the model remembers earlier frames, and cannot be run here")
    folder.mkdir()
    streams = []
    for record in vectors.streams:
        for name in (record.hex, record.binary):
            with (folder / name).open("wb") as longer:
                for _ in range(count):
                    with (vectors.folder / name).open("rb") as once:
                        shutil.copyfileobj(once, longer)
        totals = {"beats": count * record.beats, "pictures": count * record.pictures}
        streams.append(asdict(record) | totals)
    return VectorSet(folder, vectors.manifest | {"streams": streams}, vectors.designs)


def _looped(clip: Clip, count: int) -> Clip:
    frames = list(clip)
    return Clip(clip.format, lambda: chain.from_iterable(repeat(frames, count)))
