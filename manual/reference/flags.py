"""Every command and flag, from the parser. argparse's own layout varies, so it is not used."""

import argparse
import re
from collections.abc import Iterator, Mapping

from goldpel.cli.arguments import _build_parser
from manual.markdown import table

_INTRODUCTION = """\
# Commands and flags

<!-- `python -m manual reference` writes this page from the parser in model/goldpel/cli. -->

This page lists every command and flag, in the words of `goldpel COMMAND --help`.
[Commands](../commands.md) says what each command is for, [Pipelines](../pipelines.md) how to write
a `PIPELINE`, and [Video](../video.md) what an `INPUT` can be.

Every command takes `--json`, which prints the result as JSON, and `--help`.
`goldpel --version` prints the version."""

_EVERYWHERE = ("help", "json")

Group = argparse._ArgumentGroup


def flags_page() -> str:
    commands = _build_parser()[1]
    shared = _shared_groups(commands)
    parts = [_INTRODUCTION, ", ".join(f"[`{name}`](#goldpel-{name})" for name in commands) + "."]
    for name, parser in commands.items():
        parts += _command(name, parser, shared)
    for title, actions in shared.items():
        parts += [f"## Flags for {_topic(title)}", _table(actions)]
    return "\n\n".join(parts) + "\n"


def _named_groups(parser: argparse.ArgumentParser) -> dict[str, Group]:
    return {str(group.title): group for group in parser._action_groups[2:]}


def _shared_groups(
    commands: Mapping[str, argparse.ArgumentParser],
) -> dict[str, list[argparse.Action]]:
    """The groups that several commands have, each as the command with most of it has it."""
    uses: dict[str, list[list[argparse.Action]]] = {}
    for parser in commands.values():
        for title, group in _named_groups(parser).items():
            uses.setdefault(title, []).append(group._group_actions)
    shared = {}
    for title, variants in uses.items():
        fullest = max(variants, key=len)
        rows = set(map(_row, fullest))
        if len(variants) > 1 and all(rows >= set(map(_row, each)) for each in variants):
            shared[title] = fullest
    return shared


def _command(
    name: str, parser: argparse.ArgumentParser, shared: Mapping[str, list[argparse.Action]]
) -> Iterator[str]:
    positionals, flags = (group._group_actions for group in parser._action_groups[:2])
    required = [f"{flag.option_strings[0]} {_values(flag)}" for flag in flags if flag.required]
    usage = " ".join(["goldpel", name, *map(_values, positionals), *required])
    about = str(parser.description)
    yield from (f"## goldpel {name}", f"{about[0].upper()}{about[1:]}.", f"```\n{usage}\n```")
    own = [each for each in positionals if each.help]
    own += [flag for flag in flags if flag.dest not in _EVERYWHERE]
    if own:
        yield _table(own)
    borrowed = []
    for title, group in _named_groups(parser).items():
        if title in shared:
            borrowed.append(_mention(title, group, shared[title]))
        else:
            yield f"These flags control {_topic(title)}. {group.description or ''}".strip()
            yield _table(group._group_actions)
    if borrowed:
        yield f"It also takes the flags for {', and for '.join(borrowed)}."


def _topic(title: str) -> str:
    return title if " " in title else f"the {title}"


def _mention(title: str, group: Group, fullest: list[argparse.Action]) -> str:
    anchor = re.sub(r"[^\w -]", "", _topic(title)).replace(" ", "-")
    present = {flag.dest for flag in group._group_actions}
    absent = [f"`{flag.option_strings[-1]}`" for flag in fullest if flag.dest not in present]
    exception = f" (except {', '.join(absent)})" if absent else ""
    return f"[{_topic(title)}](#flags-for-{anchor}){exception}"


def _table(actions: list[argparse.Action]) -> str:
    return table(("Argument", "Meaning"), map(_row, actions))


def _row(action: argparse.Action) -> tuple[str, str]:
    spelling = f"{', '.join(action.option_strings)} {_values(action)}".strip()
    about = re.sub(r"(?<![`\w-])--[a-z][a-z-]*", r"`\g<0>`", action.help or "")
    repeats = " (repeatable)" if isinstance(action, argparse._AppendAction) else ""
    return f"`{spelling}`", about + repeats


def _values(action: argparse.Action) -> str:
    choices = action.choices and "{" + ",".join(map(str, action.choices)) + "}"
    name = action.metavar or choices or action.dest.upper()
    first, last = (name[0], name[-1]) if isinstance(name, tuple) else (name, name)
    forms: dict[int | str | None, str] = {
        None: first,
        0: "",
        2: f"{first} {last}",
        "?": f"[{first}]",
        "*": f"[{first}...]",
        "+": f"{first}..." if first == last else f"{first} [{last}...]",
    }
    return forms[action.nargs]
