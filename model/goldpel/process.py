"""Run a tool so that it never outlives goldpel and never hangs it."""

import atexit
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from goldpel.errors import GoldpelError

_POLL_SECONDS = 0.25
_WATCHDOG_LOCK = threading.Lock()


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _watchdog(_owner: int) -> subprocess.Popen[bytes]:
    """One for each process of ours, since its input has to end when that does."""
    command = [sys.executable, "-I", "-S", str(Path(__file__).with_name("watchdog.py"))]
    quiet = subprocess.DEVNULL
    started = subprocess.Popen(
        command, 0, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, start_new_session=True
    )
    atexit.register(started.communicate)
    return started


def _tell_watchdog(group: int) -> None:
    with _WATCHDOG_LOCK, suppress(BrokenPipeError):
        if pipe := _watchdog(os.getpid()).stdin:
            pipe.write(b"%d\n" % group)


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
            _tell_watchdog(process.pid)
            # `wait` with a timeout sleeps, and would notice the end late.
            waiter = threading.Thread(target=process.wait, daemon=True)
            waiter.start()
            while process.returncode is None and is_alive():
                waiter.join(_POLL_SECONDS)
            code = process.returncode
        finally:
            if process.returncode is None:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
                process.wait()
            _tell_watchdog(-process.pid)
    _check_for_room(folder)
    return Finished(code, log_path.read_text(errors="replace"))


def _check_for_room(folder: Path) -> None:
    """Simulators ignore a failed write, and their output would then look cut short."""
    try:
        (folder / "room").write_bytes(bytes(1 << 16))
    except OSError as error:
        raise GoldpelError(
            f"{folder.parent} is full ({error.strerror}); free some space, or set TMPDIR"
        ) from None
    (folder / "room").unlink()
