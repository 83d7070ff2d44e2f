"""The field and frame store, which lies outside the cores."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count, islice

from goldpel.video.clip import Picture


def with_neighbours(
    pictures: Iterable[Picture], offsets: Sequence[int]
) -> Iterator[dict[int, Picture]]:
    """Each picture, at offset 0, with those at `offsets` in time.

    Where the clip has no such picture, the one as far the other way stands in, so that motion is
    still seen. Failing that, the nearest of the same parity does.
    """
    reach = max(map(abs, offsets), default=0)
    arriving = enumerate(pictures)
    held = dict(islice(arriving, reach))
    for now in count():
        held.update(islice(arriving, 1))
        if now not in held:
            return
        yield {offset: held[_stand_in(held, now, offset)] for offset in (0, *offsets)}
        held.pop(now - reach, None)


def _stand_in(held: dict[int, Picture], now: int, offset: int) -> int:
    wanted = now + offset
    for index in (wanted, now - offset):
        if index in held:
            return index
    interlaced = held[now].parity is not None
    alike = (index for index in held if not (interlaced and (index - wanted) % 2))
    return min(alike, key=lambda index: abs(index - wanted))
