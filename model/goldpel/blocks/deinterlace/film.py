"""A film detector, for any deinterlacer that reads the next two fields.

While a picture passes, the field after it is measured against both of its own neighbours. So each
field's verdict is settled before its first pixel, on evidence about that very field.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from goldpel.blocks.core import Link
from goldpel.blocks.deinterlace.film_evidence import Evidence, bands_of, weigh
from goldpel.blocks.method import Window
from goldpel.fixed.signal import Array

LINK = Link("film", 33)
"""Carries each `Verdict` from luma's core to chroma's."""

_PERIOD = 5
_LOCKED_BY_REPEATS = 4
_LOCKED_BY_PAIRS, _SUREST = 12, 15


class Verdict(NamedTuple):
    takes_next: bool = False
    """The other half of the field's film frame is the field after, and not the one before."""
    bands: int = 0
    """A bit for each band of the picture that may be woven with it."""

    @property
    def partner(self) -> int:
        """As an offset in time."""
        return 1 if self.takes_next else -1

    def woven_lines(self, window: Window[Any]) -> Array:
        return np.asarray(self.bands >> bands_of(window) & 1, bool)


@dataclass
class Repeats:
    """Follows 3:2, in which every fifth field repeats the one two before it."""

    phase: int = 0
    """Fields since the middle one of three that show one film frame."""
    confidence: int = 0
    moved_at_repeat: int = 0
    least_moved: int = 0
    """In the fields since."""
    noise: int = 0
    """The change at the last repeat, while there is any confidence."""
    changed: bool = False
    overlay: int = 0
    """The bands that moved at the last repeat, and so are video."""

    @property
    def is_locked(self) -> bool:
        return self.confidence == _LOCKED_BY_REPEATS

    @property
    def takes_next(self) -> bool:
        return self.phase in (2, 4)

    def advance(self, seen: Evidence, is_quiet: bool) -> None:
        self.phase = (self.phase + 1) % _PERIOD
        gain = self._dip(seen)
        if gain and self.phase and not self.is_locked:
            self.phase, self.confidence = 0, 0
        if self.phase:
            self.least_moved = min(self.least_moved, seen.moved) if self.phase > 1 else seen.moved
            if seen.prefers(not self.takes_next):
                self.confidence = 0
        else:
            self.moved_at_repeat, self.overlay = seen.moved, seen.moving_bands
            if gain:
                self.confidence = min(self.confidence + gain, _LOCKED_BY_REPEATS)
                self.noise = seen.change
            elif not (is_quiet and self.is_locked):  # Where nothing moves, no repeat can show.
                self.confidence = 0
        self.changed = seen.change > 0
        self.noise *= self.confidence > 0
        self.overlay *= self.is_locked

    def _dip(self, seen: Evidence) -> int:
        """How surely this field is a repeat, from 0 to 2. Noise seldom counts as moved."""
        others = [self.least_moved] * (self.phase != 1) + [self.moved_at_repeat] * (self.phase > 0)
        if 4 * seen.moved + seen.few < min(others) or (self.changed and not seen.change):
            return 2
        return int(seen.moved + seen.moved // 4 + 4 * seen.few < min(others))


@dataclass
class Pairs:
    """Follows 2:2, in which each field weaves best with the next and the previous in turn."""

    takes_next: bool = False
    confidence: int = 0

    @property
    def is_locked(self) -> bool:
        return self.confidence >= _LOCKED_BY_PAIRS

    def advance(self, seen: Evidence, is_quiet: bool) -> None:
        if seen.prefers(self.takes_next):
            self.confidence = 2
            return
        self.takes_next = not self.takes_next
        if seen.prefers(self.takes_next):
            self.confidence = min(self.confidence + 2, _SUREST)
        elif not is_quiet:
            self.confidence = max(self.confidence - 1, 0)


class FilmDetector:
    def __init__(self) -> None:
        self.repeats, self.pairs = Repeats(), Pairs()
        self.verdict = Verdict()
        """On the field that was measured last."""
        self._usual_teeth, self._is_doubtful, self._combed = 0, False, 0

    def measure(self, window: Window[Any], counts: Array) -> None:
        """`counts` are the `line_counts` of the window."""
        self.advance(weigh(window, counts, self._usual_teeth, self.repeats.overlay))

    def advance(self, seen: Evidence) -> None:
        repeats, pairs = self.repeats, self.pairs
        is_quiet = seen.moved <= seen.few and seen.change <= 2 * repeats.noise + seen.samples
        repeats.advance(seen, is_quiet)
        pairs.advance(seen, is_quiet)

        is_locked = repeats.is_locked or pairs.is_locked
        side = repeats.takes_next if repeats.is_locked else pairs.takes_next
        is_repeat = repeats.phase == 0 and repeats.confidence > 0
        # After a bad edit, neither neighbour may be a field's partner. A pair is judged as one.
        own, other = seen.teeth[side], seen.teeth[not side]
        combs = own > min(2 * self._usual_teeth, other - other // 4) + seen.few
        self._is_doubtful = combs or (self._is_doubtful and not side and not is_repeat)
        if not is_repeat:
            self._usual_teeth = own if is_locked else min(seen.teeth)

        # At the end of a clip a store repeats a field. So no change is no proof of a next field,
        # and no proof that a ticker has gone.
        if seen.change:
            self._combed = seen.combed_bands[side]
        weaves = is_locked and not self._is_doubtful and (seen.change > 0 or not side)
        video = _with_neighbours(self._combed | repeats.overlay)
        self.verdict = Verdict(side, ~video & 2**32 - 1 if weaves else 0)


def _with_neighbours(bands: int) -> int:
    return bands | bands << 1 | bands >> 1


def verdict_on(window: Window[Any], counts: Array | None) -> Verdict:
    """Luma decides for chroma. The main stream gives its `line_counts`, and chroma None."""
    if counts is not None:
        detector: FilmDetector = window.state.setdefault("film", FilmDetector())
        window.shared["film"] = detector.verdict
        detector.measure(window, counts)
    verdict: Verdict = window.shared.get("film", Verdict())
    return verdict
