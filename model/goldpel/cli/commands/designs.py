"""The commands that write vector sets, RTL and tables."""

from argparse import Namespace

import goldpel
from goldpel.cli.commands.shared import (
    Outcome,
    expected_option,
    given_input,
    interface_options,
    optional_input,
    pick,
)
from goldpel.codegen.export import FILE_LIST
from goldpel.codegen.top import SYSTEM, TOP


def vectors(arguments: Namespace) -> Outcome:
    folder = arguments.output
    options = (
        pick(arguments, "trace", "bench")
        | interface_options(arguments)
        | expected_option(arguments)
    )
    source = optional_input(arguments)
    manifest = goldpel.write_vectors(arguments.pipeline, source, folder, **options)
    beats = sum(
        stream["beats"] for mode in (manifest, *manifest["then"]) for stream in mode["streams"]
    )
    text = f"wrote {folder}: {len(manifest['streams'])} streams, {beats:,} beats"
    return Outcome(text, {"output": folder, "manifest": manifest})


def rtl(arguments: Namespace) -> Outcome:
    folder, options = (
        arguments.output,
        pick(arguments, "prefix", "language") | interface_options(arguments),
    )
    sources = goldpel.write_rtl(arguments.pipeline, given_input(arguments), folder, **options)
    system = sources[-1].stem if sources[-1].stem.endswith(SYSTEM) else None
    top = next((s.stem for s in reversed(sources) if s.stem.endswith(TOP)), sources[-1].stem)
    tops = top + f" ({system} adds its stores)" * (system not in (None, top))
    count = f"{len(sources)} source{'s' * (len(sources) > 1)}"
    data = {"output": folder, "top": top, "system": system, "sources": [s.name for s in sources]}
    return Outcome(f"wrote {folder}: top module {tops}, {count} listed in {FILE_LIST}", data)


def dpi(arguments: Namespace) -> Outcome:
    folder = arguments.output
    names = [
        path.name for path in goldpel.write_dpi(arguments.pipeline, given_input(arguments), folder)
    ]
    return Outcome(f"wrote {folder}: {', '.join(names)}", {"output": folder, "files": names})


def table(arguments: Namespace) -> Outcome:
    job = arguments.pipeline, optional_input(arguments), arguments.output
    name = goldpel.write_table(*job, name=arguments.name)
    return Outcome(f"wrote {arguments.output}: {name}", {"output": arguments.output, "table": name})
