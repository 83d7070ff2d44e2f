"""The commands that hold RTL against the model."""

import shlex
from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import goldpel
from goldpel.cli.commands.shared import (
    Outcome,
    expected_option,
    interface_options,
    optional_input,
    pick,
)
from goldpel.cli.listing import (
    list_coverage,
    list_tools,
)
from goldpel.files import cache_folder, digest, staged_file
from goldpel.judge.verdict import Verdict
from goldpel.sim.backends.doctor import examine


def _judged(arguments: Namespace, name: str, check: Callable[..., Verdict]) -> Outcome:
    cached = cache_folder("mismatches") / digest(name)[:12]
    verdict = check(
        difference=arguments.difference or cached.with_suffix(".png"),
        report=arguments.report or cached.with_suffix(".html"),
        **pick(arguments, "tolerance", "ignore_border"),
    )
    if failure := verdict.failure:
        verdict = replace(
            verdict, failure=replace(failure, repeat=_repeat(arguments, failure.name))
        )
    if arguments.junit:
        with staged_file(Path(arguments.junit)) as scratch:
            scratch.write_text(verdict.to_junit(name))
    return Outcome(str(verdict), verdict.to_json(), verdict.match)


def _repeat(arguments: Namespace, name: str) -> str:
    """The command as it was given, for one pass and with waves."""
    words, given = ["goldpel", arguments.command], iter(arguments.words)
    for word in given:
        flag, has_value, _ = word.partition("=")
        is_rate = flag == "--max-clocks-per-beat" and name not in ("no-stalls", "back-to-back")
        if flag in ("--only", "--waves", "--junit") or is_rate:
            if not has_value:
                next(given)
        elif flag not in ("--quick", "--json"):
            words.append(word)
    return shlex.join([*words, "--only", name, "--waves", f"{name}.vcd"])


def verify(arguments: Namespace) -> Outcome:
    names: tuple[str, ...] = ("sim", "rtl", "top", "core", "idle", "backpressure", "seed", "waves")
    names += ("quick", "skip", "only", "max_clocks_per_beat", "save")
    source = optional_input(arguments)
    name = " ".join(filter(None, [arguments.top, arguments.pipeline, arguments.input]))
    options = (
        pick(arguments, "pipeline", *names)
        | interface_options(arguments)
        | expected_option(arguments)
    )
    return _judged(arguments, name, partial(goldpel.verify, source=source, **options))


def compare(arguments: Namespace) -> Outcome:
    files, options = (arguments.set, *arguments.dumps), pick(arguments, "ports", "dump_format")
    return _judged(arguments, " ".join(files), partial(goldpel.compare, *files, **options))


def coverage(arguments: Namespace) -> Outcome:
    result = goldpel.coverage(arguments.pipeline, optional_input(arguments))
    return Outcome(list_coverage(result), result)


def doctor(_: Namespace) -> Outcome:
    result = examine()
    return Outcome(list_tools(result["tools"]), result, result["ready"])
