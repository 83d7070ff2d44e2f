"""Share a picture's lines among threads, for kernels that release the interpreter's lock."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import pairwise

from numba import config

# Waking a thread takes about as long as a fast kernel spends on this many samples.
_LEAST_SAMPLES = 100_000

# With several each, a thread that starts late holds nobody up.
_BANDS_PER_THREAD = 3


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(os.cpu_count(), "goldpel")


# A forked child has none of its parent's threads.
os.register_at_fork(after_in_child=_pool.cache_clear)


def in_bands(job: Callable[[int, int], None], lines: int, line_samples: int, step: int = 1) -> None:
    """Call `job(first, stop)` for runs of lines, on up to NUMBA_NUM_THREADS threads.

    Each run starts at a multiple of `step`, and has at least that many lines.
    """
    most = min(lines * line_samples // _LEAST_SAMPLES, lines // step)
    threads = min(config.NUMBA_NUM_THREADS, most)
    if threads < 2:
        job(0, lines)
        return
    count = min(threads * _BANDS_PER_THREAD, most // threads * threads)
    starts = (lines // step * k // count * step for k in range(count))
    bands = iter(list(pairwise([*starts, lines])))  # A list's iterator can be shared.

    def work() -> None:
        for band in bands:
            job(*band)

    helpers = [_pool().submit(work) for _ in range(threads - 1)]
    work()
    for helper in helpers:
        if not helper.cancel():
            helper.result()
