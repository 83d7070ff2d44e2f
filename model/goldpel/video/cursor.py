"""Look up the frames of something that can only be read from its start."""

from collections.abc import Callable, Iterator
from typing import Generic, TypeVar

T = TypeVar("T")


class Cursor(Generic[T]):
    """Holds one item. Going back starts the reading again."""

    def __init__(self, read: Callable[[], Iterator[T]]) -> None:
        self._read = read
        self._rewind()

    def _rewind(self) -> None:
        self._items, self.count = self._read(), 0

    def at(self, index: int) -> T | None:
        """None beyond the end, and `count` is then the length."""
        if index < self.count - 1:
            self._rewind()
        while self.count <= index:
            if (item := next(self._items, None)) is None:
                return None
            self._held, self.count = item, self.count + 1
        return self._held
