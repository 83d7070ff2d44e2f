"""From a user's request to a study and a goal, or to a clear refusal."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from goldpel.blocks.facets import Tunable
from goldpel.errors import GoldpelError, choose
from goldpel.explore.analysis import observed_ranges
from goldpel.explore.cost.targets import Target
from goldpel.explore.error.flats import miniature, returns_flats
from goldpel.explore.goal import Goal
from goldpel.explore.inputs import Mode, gather
from goldpel.explore.study import Study
from goldpel.explore.variables import choose_variables
from goldpel.hardware.ports import Interface
from goldpel.options import Pair, plain
from goldpel.pipeline.chain import Chain
from goldpel.pipeline.spec import Stage


@dataclass(frozen=True)
class Request:
    goal: Goal
    target: Target
    interface: Interface
    search: Sequence[str]
    sweep: Sequence[str]
    integer_bits: str
    guard: bool
    synthesize: bool
    scheduler: str | None

    def __post_init__(self) -> None:
        if self.search and self.sweep:
            raise GoldpelError("--search and --sweep do not combine; use one")
        if not (str(self.goal) or self.sweep):
            raise GoldpelError(
                "there is no target; give --min-psnr, --max-error, --max-loss, --budget or --sweep"
            )


def prepare(modes: Sequence[Mode], request: Request) -> Study:
    observe = choose("rule", request.integer_bits, ("proven", "observed")) == "observed"
    target = request.target
    if target.is_fixed and modes[1:]:
        raise GoldpelError("fixed settings serve one mode; drop --mode or --settings fixed")
    given = modes[0].stages
    modes = _with_common_options(modes)
    chains = [_chains(mode) for mode in modes]
    outlines = {tuple((m.block, *m.nodes) for m in c.methods) for own in chains for c in own}
    if len(outlines) > 1:
        raise GoldpelError(
            "the inputs or modes need different datapaths; give each the same methods, and set "
            "the scaler's order, or part them"
        )
    widest = max(chains[0], key=lambda chain: chain.source.width)
    if not any(method.nodes for method in widest.methods) or widest.is_recorded:
        raise GoldpelError(
            "explore needs a model with nodes that it can run; "
            "write yours with @goldpel.datapath, and not as a plain function or a file"
        )
    counts_adders = target.is_fixed and not target.has_multipliers
    variables = choose_variables(given, widest, [*request.search, *request.sweep], counts_adders)
    stages = [[*map(_with_precision_of, given, mode.stages)] for mode in modes]
    study = Study(stages, variables, gather(modes, request.guard), target, request.interface)
    _ = study.hardware(study.start).instances  # Modes that no one design can serve fail here.
    small = {use: miniature(stages[use[0]], use[1]) for use in study.uses}
    return replace(
        study,
        miniatures=small,
        flat_uses=[use for use in small if returns_flats(Chain.bind(stages[use[0]], small[use]))],
        proves=request.goal.max_error is not None,
        observed=observed_ranges(study, study.start) if observe else {},
    )


def _chains(mode: Mode) -> list[Chain]:
    return [Chain.bind(mode.stages, given.clip.format) for given in mode.inputs.values()]


def _with_precision_of(first: Stage, stage: Stage) -> Stage:
    """What the first mode sets holds for the whole design."""
    own = {
        key: {**chosen, **vars(stage.precision)[key]}
        for key, chosen in vars(first.precision).items()
    }
    return replace(stage, precision=replace(stage.precision, **own))


def _with_common_options(modes: Sequence[Mode]) -> Sequence[Mode]:
    """One design has as many taps and phases as the mode that needs most."""
    methods = list(zip(*(c.methods for mode in modes for c in _chains(mode)), strict=False))
    if not modes[1:] or any(len(mode.stages) != len(methods) for mode in modes):
        return modes
    common: list[Mapping[str, object]] = []
    for first, own in zip(modes[0].stages, methods, strict=True):
        tunable = [method for method in own if isinstance(method, Tunable)]
        names = tunable[0].trade_offs() if len(tunable) == len(own) else ()
        most = {name: _most([getattr(m.options, name) for m in own]) for name in names}
        common.append({name: first.options.get(name, plain(most[name])) for name in names})
    return [
        replace(
            mode,
            stages=[
                replace(s, options={**o, **s.options})
                for s, o in zip(mode.stages, common, strict=True)
            ],
        )
        for mode in modes
    ]


def _most(values: Sequence[Any]) -> object:
    return (
        Pair(*map(max, zip(*values, strict=True))) if isinstance(values[0], Pair) else max(values)
    )
