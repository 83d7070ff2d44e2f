"""The commands that test goldpel's own cores."""

from argparse import Namespace

from goldpel.cli.commands.shared import Outcome, pick
from goldpel.cli.listing import (
    list_mutation,
)
from goldpel.regress.mutation import MUTATION_GOAL, run_mutation
from goldpel.regress.random_cases import run_regression


def regress(arguments: Namespace) -> Outcome:
    seeds = range(arguments.seed, arguments.seed + arguments.count)
    results = run_regression(seeds, arguments.sim, **pick(arguments, "query", "scheduler", "quick"))
    failed = [(case, verdict) for case, verdict in results if not verdict.match]
    lines = [f"{case.command(arguments.sim)}\n{verdict}\n" for case, verdict in failed]
    lines.append(f"{len(seeds) - len(failed)} of {len(seeds)} random configurations match")
    failures = [{"command": case.command(arguments.sim), **v.to_json()} for case, v in failed]
    data = {"match": not failed, "configurations": len(seeds), "failures": failures}
    return Outcome("\n".join(lines), data, not failed)


def mutate(arguments: Namespace) -> Outcome:
    result = run_mutation(**pick(arguments, "blocks", "count", "seed", "sim"))
    counted = result["caught"] + len(result["survivors"])
    return Outcome(list_mutation(result), result, result["caught"] >= MUTATION_GOAL * counted > 0)
