"""The first `run` of each method, with an empty cache, beside the second."""

import os
import subprocess
import sys
import tempfile
import time

from benchmarks.every_method import jobs
from benchmarks.timing import report


def seconds_for(job: tuple[str, str], folder: str) -> float:
    command, began = [sys.executable, "-m", "goldpel", "run", *job], time.perf_counter()
    env = os.environ | {"NUMBA_CACHE_DIR": folder}
    subprocess.run([*command, "-o", f"{folder}/out.raw"], env=env, check=True, capture_output=True)
    return time.perf_counter() - began


def main() -> None:
    for job in jobs("128x96"):
        with tempfile.TemporaryDirectory() as folder:
            report(job[0], seconds_for(job, folder), "the second", seconds_for(job, folder))
