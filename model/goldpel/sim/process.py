"""Run a tool so that it never outlives goldpel and never hangs it."""

import os
import signal
import subprocess
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

_POLL_SECONDS = 0.25


class Finished(NamedTuple):
    code: int | None
    """None if it was stopped for making no progress."""
    output: str

    def tail(self, lines: int = 15) -> str:
        return "\n".join(self.output.strip().splitlines()[-lines:])


def run_tool(
    command: Sequence[str | Path],
    folder: Path,
    env: Mapping[str, str] | None = None,
    is_alive: Callable[[], bool] = lambda: True,
) -> Finished:
    log_path = folder / "tool.log"
    with log_path.open("wb") as log:
        process = subprocess.Popen(
            command,
            cwd=folder,
            env=env,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )
        try:
            while process.returncode is None and is_alive():
                with suppress(subprocess.TimeoutExpired):
                    process.wait(_POLL_SECONDS)
            code = process.returncode
        finally:
            if process.returncode is None:
                os.killpg(process.pid, signal.SIGKILL)
                process.wait()
    return Finished(code, log_path.read_text(errors="replace"))
