"""Progress on standard error, on terminals only."""

from collections.abc import Iterable
from typing import Any

from tqdm import tqdm


def progress_bar(
    activity: str, unit: str, total: int | None = None, items: Iterable[Any] | None = None
) -> Any:
    large = total is not None and total > 9999
    return tqdm(
        items, activity, total, leave=False, unit=unit, unit_scale=large, disable=None, delay=1
    )
