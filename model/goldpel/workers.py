"""Run one function on many items: on this machine's cores, or on a Dask cluster."""

import os
import pickle
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import as_completed
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from goldpel.errors import GoldpelError

Task = Callable[[Any, Any], Any]

# A worker has one core. It keeps the memory that it frees, which its next picture will need again.
_ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    "NUMBA_NUM_THREADS": "1",
    "MALLOC_MMAP_THRESHOLD_": str(1 << 25),
    "MALLOC_TRIM_THRESHOLD_": str(1 << 28),
}

_context: Any = None


@dataclass(frozen=True)
class Workers:
    submit: Callable[[Task, Any], Any]
    as_completed: Callable[[Any], Any]

    def run(self, task: Task, items: Sequence[Any]) -> Iterator[tuple[int, Any]]:
        """Each item's index with `task(context, item)`, as the results arrive."""
        futures = {self.submit(task, item): index for index, item in enumerate(items)}
        for future in self.as_completed(list(futures)):
            yield futures[future], future.result()


@contextmanager
def open_workers(context: Any, scheduler: str | None = None) -> Iterator[Workers]:
    """`context` may be large: it goes to each worker only once."""
    with _cluster(context, scheduler) if scheduler else _local(context) as workers:
        yield workers


@contextmanager
def _local(context: Any) -> Iterator[Workers]:
    import cloudpickle
    import loky  # Unlike multiprocessing, it does not run the user's script again.

    # As bytes, or each worker would hold up the next while it imports what the context needs.
    given = (cloudpickle.dumps(context),)
    pool = loky.ProcessPoolExecutor(initializer=_receive, initargs=given, env=_ENVIRONMENT)
    try:
        yield Workers(lambda task, item: pool.submit(_call, task, item), as_completed)
    except loky.BrokenProcessPool:
        raise GoldpelError("a worker was killed, perhaps for lack of memory; run again") from None
    else:
        pool.shutdown()
    finally:
        pool.shutdown(kill_workers=True)  # After an error or Ctrl-C, without waiting for tasks.


def _receive(context: bytes) -> None:
    global _context
    _context = pickle.loads(context)
    threading.Thread(target=_end_with, args=(os.getppid(),), daemon=True).start()


def _end_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


def _call(task: Task, item: Any) -> Any:
    return task(_context, item)


@contextmanager
def _cluster(context: Any, address: str) -> Iterator[Workers]:
    try:
        import distributed
    except ImportError:
        raise GoldpelError(
            "--scheduler needs Dask; install goldpel with its `dask` extra"
        ) from None
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError):
        raise GoldpelError(f"no Dask scheduler answers at {address}; check the address") from None
    with client:
        # A task rather than scattered data, so that Dask can make it again if its worker dies.
        shared = client.submit(_unwrap, _Wrapped(context), pure=False)
        yield Workers(
            lambda task, item: client.submit(
                _call_wrapped, task, shared, _Wrapped(item), pure=False
            ),
            lambda futures: distributed.as_completed(futures, loop=client.loop),
        )


class _Wrapped:
    """Dask takes apart any tuple or dataclass among a task's arguments."""

    def __init__(self, value: Any) -> None:
        self.value = value


def _unwrap(wrapped: _Wrapped) -> Any:
    return wrapped.value


def _call_wrapped(task: Task, context: Any, item: _Wrapped) -> Any:
    return task(context, item.value)
