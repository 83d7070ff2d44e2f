"""The commands that weigh cost against quality."""

from argparse import Namespace
from collections.abc import Mapping, Sequence

import goldpel
from goldpel.cli.commands.shared import (
    Outcome,
    given_inputs,
    interface_options,
    optional_input,
    pick,
)
from goldpel.cli.listing import columns
from goldpel.explore.cost.figures import cost_table
from goldpel.explore.wording import sentences
from goldpel.options import split_assignments
from goldpel.results import (
    Costs,
    Exploration,
    Rival,
)
from goldpel.video.reading import open_clip


def explore(arguments: Namespace) -> Outcome:
    options = pick(arguments, "min_psnr", "max_error", "search", "sweep", "integer_bits", "guard")
    options |= pick(
        arguments, "max_bias", "max_loss", "versus", "keep_flats", "synthesize", "scheduler"
    )
    options |= pick(arguments, "target", "settings", "liberty") | interface_options(arguments)
    amounts = (amount for each in arguments.budget for amount in each.split(","))
    options["budget"] = split_assignments(amounts)
    if arguments.original:
        options["originals"] = [open_clip(name) for name in arguments.original]
    options["modes"] = [
        (pipeline, given_inputs(arguments, names) if names else None)
        for pipeline, *names in arguments.mode
    ]
    result = goldpel.explore_widths(
        arguments.pipeline, given_inputs(arguments), arguments.output, **options
    )
    return Outcome(_list_exploration(result), result, result["met"])


def synth(arguments: Namespace) -> Outcome:
    options = pick(arguments, "route", "target", "settings", "liberty", "multipliers")
    result = goldpel.synthesize(
        arguments.pipeline, optional_input(arguments), **options | interface_options(arguments)
    )
    return Outcome(f"{result['design']}\n\n{_list_costs({'': result})}", result)


def _list_costs(designs: Mapping[str, Costs]) -> str:
    return columns(cost_table(designs))


def _list_exploration(result: Exploration) -> str:
    points = result["points"]
    nodes = [(n["name"], n["format"], n["rounding"]) for n in result["nodes"]]
    options = [(name, value, "") for name, value in result["options"].items()]
    costs = _list_costs({f"{role}, {point['quality']}": point for role, point in points.items()})
    wrote = f"wrote {', '.join(result['files'])} in {result['output']}"
    covered = (
        f"It covers {'; '.join(result['modes'])}, with {points['chosen']['settings']} settings."
    )
    facts = "\n".join([*sentences(result["accuracy"]), covered, *result["notes"]])
    rivals = [_list_rivals(result["compared"])] if result["compared"] else []
    return "\n\n".join(
        [result["summary"], columns(nodes + options, "  "), costs, *rivals, facts, wrote]
    )


def _list_rivals(rivals: Sequence[Rival]) -> str:
    rows = [["", "target", "estimated cost", "quality", "against the originals"]]
    for rival in rivals:
        chosen, original = rival["chosen"], rival["chosen"]["original_psnr"]
        figures = f"{chosen['estimate']['cost']:,.0f}", chosen["quality"]
        verdict = "met" if rival["met"] else "MISSED"
        rows.append(
            [rival["pipeline"], verdict, *figures, f"{original:.3f} dB" if original else ""]
        )
    return columns(rows)
