"""The command line. Exit 0 is success, 1 a mismatch or missed target, 2 bad input or no tool."""

import atexit
import errno
import gc
import json
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from goldpel.cli.arguments import junit_file, parse_arguments
from goldpel.cli.commands import find_command
from goldpel.errors import GoldpelError, GoldpelWarning

_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"goldpel: {message}", file=sys.stderr)


def _report_error(argv: Sequence[str], message: str, is_final: bool) -> None:
    """However this run ends, the JUnit file of an earlier one must not speak for it."""
    if not (name := junit_file(argv)):
        return
    from goldpel.files import staged_file
    from goldpel.judge.verdict import junit_report

    if is_final or Path(name).is_file():  # A pipe can take only one report.
        with staged_file(Path(name)) as scratch:
            scratch.write_text(junit_report(" ".join(argv), message, "error"))


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:
        argv = sys.argv[1:]
        # Imports make many objects and no garbage, and neither is worth searching at the exit.
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)
    # Unwind on a polite kill too, so that scratch files and simulators go with us.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        arguments = parse_arguments(argv)
        _report_error(argv, "goldpel was stopped before it reached a verdict", is_final=False)
        with warnings.catch_warnings(action="default", category=GoldpelWarning):
            warnings.showwarning = _show_warning
            outcome = find_command(arguments.command)(arguments)
        if text := json.dumps(outcome.data, indent=2) if arguments.json else outcome.text:
            print(text, flush=True)
        return int(not outcome.succeeded)
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + signal.SIGPIPE
    except GoldpelError as error:
        message = str(error)
    except OSError as error:
        message = ": ".join(str(part) for part in (error.filename, error.strerror or error) if part)
        message += "; free some space, and run again" * (
            error.errno in (errno.ENOSPC, errno.EDQUOT)
        )
    except MemoryError:
        message = "there is not enough memory; use smaller pictures"
    print(f"goldpel: {message}", file=sys.stderr)
    with suppress(GoldpelError, OSError):
        _report_error(argv, message, is_final=True)
    if "--json" in argv:
        print(json.dumps({"error": message}))
    return 2
