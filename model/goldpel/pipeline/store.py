"""The field and frame store, which lies outside the cores."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import count, islice

from goldpel.video.clip import Picture


def with_neighbours(
    pictures: Iterable[Picture],
    offsets: Sequence[int],
    holds_ends: bool = False,
    is_live: bool = False,
) -> Iterator[dict[int, Picture]]:
    """Each picture, at offset 0, with those at `offsets` in time.

    Where the clip has no such picture, the nearest of the same parity stands in. Unless
    `holds_ends`, it is if possible one that the window lacks, so that a method still sees motion.
    A live input has no end: a picture waits for those that it needs, so the last never come.
    """
    reach = max(map(abs, offsets)) + 1 if offsets else 0
    arriving = enumerate(pictures)
    held = dict(islice(arriving, reach))
    for now in count():
        held.update(islice(arriving, 1))
        if now not in held:
            return
        known = range(min(held), now + reach + 1) if is_live else held
        wanted = {offset: now + offset for offset in (0, *offsets)}
        for offset, index in wanted.items():
            if index not in known:
                taken = () if holds_ends else wanted.values()
                wanted[offset] = _stand_in(known, index, held[now].parity is not None, taken)
        if any(index not in held for index in wanted.values()):
            return
        yield {offset: held[index] for offset, index in wanted.items()}
        held.pop(now - reach, None)


def _stand_in(known: Collection[int], wanted: int, are_fields: bool, taken: Collection[int]) -> int:
    alike = (index for index in known if not are_fields or (index - wanted) % 2 == 0)
    return min(alike, key=lambda index: (index in taken, abs(index - wanted)))
