"""The commands that score and train methods."""

from argparse import Namespace

import goldpel
from goldpel.cli.commands.shared import (
    Outcome,
    given_inputs,
    pick,
)
from goldpel.cli.listing import (
    list_scores,
)


def quality(arguments: Namespace) -> Outcome:
    options = pick(arguments, "protocol", "factor", "border", "start", "length")
    scores = goldpel.score(
        arguments.method, given_inputs(arguments), picture=arguments.output, **options
    )
    return Outcome(list_scores(scores), scores)


def train(arguments: Namespace) -> Outcome:
    result = goldpel.train(
        arguments.method, given_inputs(arguments), arguments.output, rule=arguments.rule
    )
    return Outcome(f"wrote {arguments.output}: {len(result['weights'])} weights", result)
