"""Read and write clips on threads of their own, while the caller's thread computes."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from queue import Full, Queue
from threading import Event

from goldpel.video.clip import Clip, Frame

_QUEUED_FRAMES = 2
_POLL_SECONDS = 0.05


def read_ahead(clip: Clip) -> Clip:
    """Not for a pipe, which could block the thread for good."""

    def read() -> Iterator[Frame]:
        frames = iter(clip)
        with ThreadPoolExecutor(1, "goldpel-reader") as reader:
            coming = reader.submit(next, frames, None)
            while (frame := coming.result()) is not None:
                coming = reader.submit(next, frames, None)
                yield frame

    return replace(clip, read=read)


class _AbandonedError(Exception):
    """Makes a writer discard what it has written."""


def write_behind(clip: Clip, write: Callable[[Clip], None]) -> None:
    """As `write(clip)`. The clip must not change a frame's arrays once it has given them."""
    queue, has_begun, is_abandoned = Queue[Frame | None](_QUEUED_FRAMES), Event(), False

    def queued() -> Iterator[Frame]:
        has_begun.set()
        while (frame := queue.get()) is not None and not is_abandoned:
            yield frame
        if is_abandoned:
            raise _AbandonedError

    def send(frame: Frame | None) -> bool:
        while not written.done():
            with suppress(Full):
                queue.put(frame, timeout=_POLL_SECONDS)
                return True
        return False

    with ThreadPoolExecutor(1, "goldpel-writer") as writer:
        written = writer.submit(write, replace(clip, read=queued))
        written.add_done_callback(lambda _: has_begun.set())
        try:
            has_begun.wait()  # A bad name is refused before anything is computed.
            if not written.done() and all(map(send, clip)):
                send(None)
            written.result()
        except BaseException:
            is_abandoned = True
            send(None)
            raise
