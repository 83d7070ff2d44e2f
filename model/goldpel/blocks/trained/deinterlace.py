"""Deinterlacing by a class filter over five fields, with no motion search."""

from dataclasses import replace
from functools import cached_property
from typing import Any, ClassVar

from goldpel.blocks.core import Core, Memory
from goldpel.blocks.deinterlace.base import Deinterlacer, FieldOptions, Lines
from goldpel.blocks.deinterlace.film import LINK, Verdict, verdict_on
from goldpel.blocks.deinterlace.film_evidence import line_counts, quick_line_counts
from goldpel.blocks.method import Window
from goldpel.blocks.trained.class_filter import QUEUE_DEPTH
from goldpel.blocks.trained.field_features import FILTER, field_features
from goldpel.blocks.trained.field_kernel import deinterlace
from goldpel.blocks.trained.filter_kernel import Filtering, prepare
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal, clamp, where
from goldpel.options import boolean, option
from goldpel.video.format import Stream


class TrainedFieldOptions(FieldOptions):
    film = option(boolean, True, "detect 3:2 and 2:2 film, and weave it", (None, None, None, False))
    weights = FILTER.weights.option()


class TrainedDeinterlacer(Deinterlacer):
    """Looks up a filter over five fields by each pixel's motion and detail; detects film."""

    name = "trained"
    options: TrainedFieldOptions
    neighbours = (-2, -1, 1, 2)
    rows: ClassVar = {0: 4, -2: 2, -1: 3, 1: 3, 2: 2}
    mixes_components = True

    def missing(self, path: Datapath, lines: Lines) -> Signal:
        window = lines.window.map(lambda signal: signal.raw)
        is_measured = self._detects(window) and window[0].size
        film = verdict_on(window, line_counts(window) if is_measured else None)
        woven = film.woven_lines(window)[:, None]

        found, is_still = field_features(lines, self.source.depth)
        filtered = FILTER.filtered(path, self.options.weights, found)
        video = where(is_still, (lines(-1, 0) + lines(1, 0)) / 2, filtered)
        path.cover("pixel", lambda: {"still": is_still.any(), "filtered": not is_still.all()})
        if self.options.film:
            path.cover("film", lambda: _film_cases(film, woven))
        video = self.refined(path, lines, clamp(video, 0, self.source.peak), is_still)
        return where(woven, lines(film.partner, 0), video)

    def refined(self, path: Datapath, lines: Lines, video: Signal, is_still: Array) -> Signal:
        """A subclass may improve on the filter's result."""
        return video

    def kernel(self, window: Window[Array]) -> Array:
        film = self._quick_verdict(window)
        frame = deinterlace(window, self._filtering, film)
        self.refine(window, frame, film)
        return frame

    def refine(self, window: Window[Array], frame: Array, film: Verdict) -> None:
        """As `refined`, in place."""

    def skip(self, window: Window[Array]) -> None:
        """Cadence shows only in an unbroken run of fields."""
        self._quick_verdict(window)

    def _detects(self, window: Window[Any]) -> bool:
        return self.options.film and not window.stream.name

    def _quick_verdict(self, window: Window[Array]) -> Verdict:
        return verdict_on(window, quick_line_counts(window) if self._detects(window) else None)

    @cached_property
    def _filtering(self) -> Filtering:
        return prepare(FILTER, self.nodes, self.options.weights, self.source.depth)

    def cores(self, stream: Stream) -> list[Core]:
        [core] = super().cores(stream)
        pair_bits, has_film = 2 * len(stream.components) * stream.depth, self.options.film
        roles = {"DETECTS": has_film and not stream.name, "FOLLOWS": has_film and bool(stream.name)}
        core = replace(
            core,
            parameters={**core.parameters, **roles},
            link=LINK,
            other_memories=[Memory(pair_bits, QUEUE_DEPTH)],
        )
        return [FILTER.added_to(core, stream, self.nodes, self.options.weights)]


def _film_cases(film: Verdict, woven: Array) -> dict[str, Any]:
    return {
        "video": not woven.any(),
        "previous": woven.any() and not film.takes_next,
        "next": woven.any() and film.takes_next,
        "mixed": woven.any() and not woven.all(),
    }
