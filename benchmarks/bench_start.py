"""How long a command takes to start, beside Python starting alone and with numba."""

import subprocess
import sys
import tempfile
from functools import partial

import goldpel
from benchmarks.timing import best_times, report


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        goldpel.write_clip(goldpel.open_clip("pattern:texture:256x256"), f"{folder}/in.png")
        python = partial(subprocess.run, cwd=folder, check=True, capture_output=True)
        for words, peer in (
            ("--help", "pass"),
            ("run scale:factor=2 in.png -o out.png", "import numba; numba.njit(lambda: 0)()"),
        ):
            commands = (
                [sys.executable, "-m", "goldpel", *words.split()],
                [sys.executable, "-c", peer],
            )
            times = best_times(*(partial(python, command) for command in commands), rounds=5)
            report(words, times[0], f"python -c '{peer}'", times[1])
