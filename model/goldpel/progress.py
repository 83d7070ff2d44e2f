"""Progress on standard error, on terminals only."""

import sys
from collections.abc import Iterable
from functools import cache
from typing import Any


def is_watched() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def progress_bar(
    activity: str, unit: str, total: int | None = None, items: Iterable[Any] | None = None
) -> Any:
    from tqdm import tqdm  # Slow to import.

    large = total is not None and total > 9999
    return tqdm(
        items, activity, total, leave=False, unit=unit, unit_scale=large, disable=None, delay=1
    )


@cache
def explain_wait(reason: str) -> None:
    """Each reason is given once."""
    if is_watched():
        from tqdm import tqdm

        tqdm.write(f"goldpel: {reason}", sys.stderr)
