"""The commands for motion vectors and wavelet pairs."""

from argparse import Namespace
from pathlib import Path
from typing import Any

import goldpel
from goldpel.blocks.motion.search import FrameSearchOptions
from goldpel.cli.commands.shared import Outcome, given_input, write_result
from goldpel.cli.listing import (
    list_pair,
)
from goldpel.errors import choose
from goldpel.options import Options, split_assignments
from goldpel.wavelets.pair_design import DesignOptions


def _inline_options(arguments: Namespace, known: type[Options]) -> dict[str, Any]:
    given = split_assignments(filter(None, arguments.options.split(":")))
    return {choose("option", name, known.declared): given[name] for name in given}


def motion(arguments: Namespace) -> Outcome:
    options = _inline_options(arguments, FrameSearchOptions)
    if not arguments.output:
        score = goldpel.score_motion(given_input(arguments), **options)
        quality = f"{score['psnr']:.2f} dB" if score["psnr"] else "exact in some frames"
        return Outcome(f"prediction: {quality}, from {score['bits']:,.0f} bits a frame", score)
    if Path(arguments.output).suffix.lower() != ".npy":
        return write_result(arguments, goldpel.draw_motion(given_input(arguments), **options))
    count = goldpel.write_motion(given_input(arguments), arguments.output, **options)
    text = f"wrote {arguments.output}: the vectors of {count} picture{'s' * (count != 1)}"
    return Outcome(text, {"output": arguments.output, "pictures": count})


def wavelet(arguments: Namespace) -> Outcome:
    result = goldpel.design_wavelet(arguments.output, **_inline_options(arguments, DesignOptions))
    written = [f"wrote {arguments.output}: {', '.join(result['files'])}"] * bool(result["files"])
    return Outcome("\n".join([list_pair(result), *written]), result)
