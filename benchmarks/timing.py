import os
import platform
import re
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from unittest.mock import patch


def best_times(*jobs: Callable[[], object], rounds: int = 40) -> list[float]:
    """The least seconds for each job. They take turns, so a busy spell hits them alike."""
    best = [float("inf")] * len(jobs)
    for _ in range(rounds + 1):
        for index, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def drain(frames: Iterable[object]) -> None:
    for _ in frames:
        pass


def on_threads(count: int, job: Callable[[], object]) -> Callable[[], object]:
    def limited() -> object:
        with patch("numba.config.NUMBA_NUM_THREADS", count):
            return job()

    return limited


def report(label: str, ours: float, peer_name: str, peer: float) -> None:
    print(
        f"  {label}: {ours * 1e3:.2f} ms; {peer_name} {peer * 1e3:.2f} ms; ratio {ours / peer:.2f}"
    )


def describe_machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    name = model[1] if model else platform.machine()
    return f"{name}, {os.cpu_count()} cores, Python {platform.python_version()}"
