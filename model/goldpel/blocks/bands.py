"""Share a picture's lines among threads, for kernels that release the interpreter's lock."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

from numba import config

# Starting a thread takes about as long as a fast kernel spends on this many samples.
_LEAST_SAMPLES = 100_000


def in_bands(job: Callable[[int, int], None], lines: int, line_samples: int) -> None:
    """Call `job(first, stop)` for runs of lines, on up to NUMBA_NUM_THREADS threads."""
    count = min(config.NUMBA_NUM_THREADS, lines * line_samples // _LEAST_SAMPLES)
    if count < 2:
        job(0, lines)
        return
    own, *others = pairwise(lines * band // count for band in range(count + 1))
    # A pool that outlived the call would hang in a forked child.
    with ThreadPoolExecutor(len(others)) as pool:
        started = [pool.submit(job, *band) for band in others]
        job(*own)
        for each in started:
            each.result()
