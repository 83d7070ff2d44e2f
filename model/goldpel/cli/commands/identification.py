"""The commands for a core that has no model."""

from argparse import Namespace
from typing import Any

import goldpel
from goldpel.cli.commands.shared import (
    Outcome,
    given_input,
    interface_options,
    pick,
)
from goldpel.identification.report import COPIES_BUGS, ideal_text
from goldpel.results import (
    Identification,
)
from goldpel.video.format import VideoFormat


def _unknown_core(arguments: Namespace) -> dict[str, Any]:
    stated = pick(arguments, "output_size", "output_format", "output_field_order")
    return pick(arguments, "rtl", "top", "core", "sim") | stated | interface_options(arguments)


def identify(arguments: Namespace) -> Outcome:
    options = _unknown_core(arguments) | pick(arguments, "report")
    result = goldpel.identify(given_input(arguments), arguments.output, **options)
    return Outcome(_list_identification(result), result, result["match"])


def capture(arguments: Namespace) -> Outcome:
    options = _unknown_core(arguments) | pick(arguments, "waves")
    result = goldpel.capture(given_input(arguments), arguments.output, **options)
    frames, format = result["frames"], VideoFormat.from_json(result["format"])
    wrote = f"wrote {arguments.output}: {frames} frame{'s' * (frames != 1)} of {format}, unchecked"
    return Outcome("\n  ".join([wrote, *result["faults"]]), result, not result["faults"])


def _list_identification(result: Identification) -> str:
    lines = [result["summary"], *(f"  not explained: {reason}" for reason in result["unexplained"])]
    lines += [f"  NOT CHECKED IN FULL: {caveat}" for caveat in result["caveats"]]
    lines += [f"  {result['description']}"] * bool(result["pipeline"])
    if result["ideal_error"]:
        lines += [f"  {ideal_text(result)}", COPIES_BUGS]
        lines += [f"  likely bug: {flaw['message']}" for flaw in result["flaws"]]
    written = filter(None, (result["output"], result["report"]))
    return "\n".join([*lines, f"wrote {' and '.join(written)}"])
