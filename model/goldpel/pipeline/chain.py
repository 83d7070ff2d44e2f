"""A pipeline that is set up for one input format, and running it."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import cycle
from operator import itemgetter
from typing import Any

import numpy as np

from goldpel.blocks.facets import UNFOLLOWED, Local, Opaque
from goldpel.blocks.method import Method, Window
from goldpel.errors import GoldpelError
from goldpel.fixed.datapath import Datapath, Observer
from goldpel.fixed.edges import Margins
from goldpel.fixed.signal import Array, Signal
from goldpel.pipeline.spec import Stage, resolved_table
from goldpel.pipeline.store import with_neighbours
from goldpel.video.clip import Clip, Picture, regrouped, to_frames, to_pictures
from goldpel.video.format import Stream, VideoFormat

# Gives the datapath for one picture of a stage and a stream, to run the readable model on.
Paths = Callable[[int, Stream], Datapath]

# Called with a stage's index, the pictures that it read by offset in time, each stream's state, and
# which of those pictures' outputs this is, from 0. If they give none, it is called once, with None.
Tap = Callable[[int, dict[int, Picture], dict[str, dict[str, Any]], int | None], None]


@dataclass(frozen=True)
class Chain:
    methods: tuple[Method, ...]
    is_live: bool = False
    """Its input has no end, so the results that need later pictures do not come."""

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

    def label(self, stage: int, name: str) -> str:
        return f"{self.methods[stage].block}{stage}.{name}"

    def notes(self) -> list[str]:
        return [f"{m.title}: {note}" for m in self.methods for note in m.notes()]

    @property
    def is_recorded(self) -> bool:
        """It cannot be run on another input, or with other choices."""
        return any(isinstance(method, Opaque) and method.is_recorded for method in self.methods)

    @property
    def span(self) -> int:
        """How many frames a scene needs, to reach all that the chain does and give a result."""
        slowing = math.ceil(self.source.rate / self.result.rate)
        return slowing + 2 * any(method.neighbours for method in self.methods)

    def undefined(self) -> dict[int, Margins]:
        """For each plane of the result: the border that depends on an edge that is undefined."""
        borders: dict[int, Margins] = {}
        for method in self.methods:
            inherited, borders = borders, {}
            if not isinstance(method, Local):
                if any(map(any, inherited.values())):
                    raise GoldpelError(UNFOLLOWED.format(method.title))
                continue
            for stream in method.streams:
                given = Margins.widest(*(inherited.get(k, Margins()) for k in stream.planes))
                own = (method.undefined(stream, parity, given) for parity in method.source.parities)
                borders |= dict.fromkeys(method.result_stream(stream).planes, Margins.widest(*own))
        return borders

    def ideal(self, stage: int, _: Stream) -> Datapath:
        """As `paths`, this gives the unquantised result."""
        return Datapath(self.methods[stage].nodes, exact=self.methods[stage].nodes)

    def observed(self, observer: Callable[[int], Observer]) -> Paths:
        return lambda stage, _: Datapath(self.methods[stage].nodes, observer=observer(stage))

    def run(self, clip: Clip, paths: Paths | None = None) -> Clip:
        """The result is computed as it is read."""
        return Clip(self.result, lambda: to_frames(self.result, self.pictures(clip, paths)))

    def pictures(
        self, clip: Clip, paths: Paths | None = None, tap: Tap | None = None
    ) -> Iterator[Picture]:
        return self.results(to_pictures(self.source, clip), paths, tap)

    def results(
        self, pictures: Iterator[Picture], paths: Paths | None = None, tap: Tap | None = None
    ) -> Iterator[Picture]:
        """Reads no picture before it has given every result that it can."""
        for index, method in enumerate(self.methods):
            if isinstance(method, Opaque):
                pictures = method.pictures(_tapped(index, method, pictures, tap))
            else:
                pictures = self._stage(index, pictures, paths, tap)
        return pictures

    def _stage(
        self, index: int, pictures: Iterable[Picture], paths: Paths | None, tap: Tap | None
    ) -> Iterator[Picture]:
        method = self.methods[index]
        states: dict[str, dict[str, Any]] = {stream.name: {} for stream in method.streams}
        result_parities = cycle(method.result.parities)
        around = with_neighbours(
            pictures, method.neighbours, method.timing.holds_ends, self.is_live
        )
        for number, near in enumerate(around):
            windows, shared = [], dict[str, Any]()
            own = {at: regrouped(near[at], method.source.streams, method.streams) for at in near}
            for k, stream in enumerate(method.streams):
                planes = {offset: picture.streams[k] for offset, picture in own.items()}
                window = Window(stream, near[0].parity, planes, states[stream.name])
                windows.append(replace(window, number=number, shared=shared))
            phases = method.timing.phases(number, near[0].parity)
            if not phases:
                for window in windows:
                    method.skip(window)
                if tap:
                    tap(index, near, states, None)
            for repeat, phase in enumerate(phases):
                parity = next(result_parities)
                due = [replace(window, phase=phase, result_parity=parity) for window in windows]
                streams = tuple(_compute(method, w, paths and paths(index, w.stream)) for w in due)
                if tap:
                    tap(index, near, states, repeat)
                yield regrouped(
                    Picture(streams, parity), method.result_streams, method.result.streams
                )


def _tapped(
    index: int, method: Method, pictures: Iterable[Picture], tap: Tap | None
) -> Iterator[Picture]:
    for near in with_neighbours(pictures, method.neighbours):
        if tap:
            tap(index, near, {}, 0)
        yield near[0]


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
