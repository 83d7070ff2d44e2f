"""A pipeline that is set up for one input format, and running it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

import numpy as np

from goldpel.blocks.method import Method, Window
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal
from goldpel.pipeline.spec import Stage, resolved_table
from goldpel.pipeline.store import with_neighbours
from goldpel.video.clip import Clip, Picture, to_frames, to_pictures
from goldpel.video.format import VideoFormat

# Called with a stage's index, the pictures that it read by offset in time, and each stream's state.
Tap = Callable[[int, dict[int, Picture], dict[str, dict[str, Any]]], None]


@dataclass(frozen=True)
class Chain:
    methods: tuple[Method, ...]

    @classmethod
    def bind(cls, stages: Sequence[Stage], source: VideoFormat) -> "Chain":
        methods: list[Method] = []
        for stage in stages:
            methods.append(stage.bind(methods[-1].result if methods else source))
        return cls(tuple(methods))

    @property
    def source(self) -> VideoFormat:
        return self.methods[0].source

    @property
    def result(self) -> VideoFormat:
        return self.methods[-1].result

    def resolved(self) -> list[dict[str, Any]]:
        return [resolved_table(method) for method in self.methods]

    def readable_paths(self, ideal: bool = False) -> list[Datapath]:
        """For running the readable models instead of the kernels; with `ideal`, unquantised."""
        return [Datapath(m.nodes, exact=m.nodes if ideal else ()) for m in self.methods]

    def run(self, clip: Clip, paths: Sequence[Datapath] | None = None) -> Clip:
        """The result is computed as it is read."""
        return Clip(self.result, lambda: to_frames(self.result, self.pictures(clip, paths)))

    def pictures(
        self, clip: Clip, paths: Sequence[Datapath] | None = None, tap: Tap | None = None
    ) -> Iterator[Picture]:
        pictures = to_pictures(self.source, clip)
        for index in range(len(self.methods)):
            pictures = self._stage(index, pictures, paths[index] if paths else None, tap)
        return pictures

    def _stage(
        self, index: int, pictures: Iterable[Picture], path: Datapath | None, tap: Tap | None
    ) -> Iterator[Picture]:
        method = self.methods[index]
        states: dict[str, dict[str, Any]] = {stream.name: {} for stream in method.source.streams}
        for near in with_neighbours(pictures, method.neighbours):
            parity = near[0].parity
            windows = [
                Window(
                    stream, parity, {at: near[at].streams[k] for at in near}, states[stream.name]
                )
                for k, stream in enumerate(method.source.streams)
                if method.keeps(parity)
            ]
            streams = tuple(_compute(method, window, path) for window in windows)
            if tap:
                tap(index, near, states)
            if streams:
                yield Picture(streams, parity if method.result.interlaced else None)


def _compute(method: Method, window: Window[Array], path: Datapath | None) -> Array:
    if path:
        return _run_model(method, window, path)
    if (fast := method.kernel(window)) is not None:
        return fast
    # The model's 64-bit intermediates are large, so it gets as little at a time as it can take.
    count = len(window.stream.components)
    parts = [slice(None)] if method.mixes_components else [slice(k, k + 1) for k in range(count)]
    windows = (window.map(itemgetter(part)) for part in parts)
    return np.concatenate([_run_model(method, each, Datapath(method.nodes)) for each in windows])


def _run_model(method: Method, window: Window[Array], path: Datapath) -> Array:
    raw = method.model(path, window.map(lambda raw: Signal.of(raw, method.source_format))).raw
    return raw if raw.dtype.kind == "f" else raw.astype(method.result.dtype)
