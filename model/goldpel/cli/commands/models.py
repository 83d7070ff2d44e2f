"""The commands that run and describe the models."""

from argparse import Namespace

import goldpel
from goldpel.cli.commands.shared import (
    Outcome,
    given_input,
    input_options,
    write_result,
)
from goldpel.cli.listing import (
    list_info,
    list_methods,
)


def run(arguments: Namespace) -> Outcome:
    job = arguments.pipeline, given_input(arguments)
    result = goldpel.show_node(*job, arguments.node) if arguments.node else goldpel.run(*job)
    return write_result(arguments, result)


def info(arguments: Namespace) -> Outcome:
    result = goldpel.info(arguments.input, **input_options(arguments))
    return Outcome(list_info(arguments.input, result), result)


def blocks(arguments: Namespace) -> Outcome:
    methods = goldpel.methods(arguments.query)
    return Outcome(list_methods(methods, arguments.query), {"methods": methods})
