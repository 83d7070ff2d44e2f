"""Search word lengths, and cost a design."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Unpack

from goldpel.api.designs import InterfaceOptions, hardware_of
from goldpel.api.studies import Sources, named_clips
from goldpel.errors import GoldpelError
from goldpel.explore.cost.figures import synthesized_costs
from goldpel.explore.cost.targets import Target
from goldpel.explore.goal import Goal, parse_budget
from goldpel.explore.inputs import Input, Mode
from goldpel.explore.preparation import Request
from goldpel.explore.session import explore
from goldpel.files import PathLike
from goldpel.hardware.ports import Interface
from goldpel.pipeline.spec import PipelineLike, Stage, parse_pipeline
from goldpel.quality.protocols import trial_for
from goldpel.results import Costs, Exploration
from goldpel.video.clip import Clip, Frame
from goldpel.video.reading import Source

_MOST_ORIGINAL_FRAMES = 240


def explore_widths(
    pipeline: PipelineLike,
    sources: Sources,
    folder: PathLike,
    *,
    min_psnr: float | None = None,
    max_error: float | None = None,
    max_bias: float | None = None,
    max_loss: float | None = None,
    budget: Mapping[str, float] | None = None,
    originals: Sources | None = None,
    modes: Sequence[tuple[PipelineLike, Sources | None]] = (),
    versus: Sequence[PipelineLike] = (),
    search: Sequence[str] = (),
    sweep: Sequence[str] = (),
    integer_bits: str = "proven",
    guard: bool = True,
    keep_flats: bool = True,
    target: str | None = None,
    settings: str = "programmable",
    liberty: PathLike | None = None,
    synthesize: bool = True,
    scheduler: str | None = None,
    **interface: Unpack[InterfaceOptions],
) -> Exploration:
    """Find `pipeline`'s best word lengths within some limits, and write a report to `folder`.

    The limits are `min_psnr` in dB, `max_error` and `max_bias` in LSBs, all against the unquantised
    result; `max_loss` in dB against the `originals` of the `sources`; and a `budget` of resources.
    With a budget alone it seeks the best quality, and otherwise the least cost. They hold on the
    `sources` and, with `guard`, on stress pictures; a linear pipeline's `max_error` holds for any
    input. With `keep_flats`, flat fields have to come back exactly.

    `modes` are further pipelines, each with its inputs or None, that the same design has to serve.
    `versus` are pipelines to compare with. `search` names what may change, and `sweep` what to try
    in every combination. `integer_bits` is `proven` or `observed`. `target`, `settings`, `liberty`
    and `interface` are as for `synthesize`, which with that flag costs the results. `scheduler` is
    a Dask cluster's address. The result's `met` says whether any point kept the limits.

    >>> job = "deinterlace=ela", "pattern:texture:32x32i", "widths"
    >>> goldpel.explore_widths(*job, min_psnr=40, synthesize=False)["met"]
    True
    """
    ports = Interface(**interface)
    silicon = _target(target, settings, liberty, ports)
    limits = min_psnr, max_error, max_bias, max_loss
    goal = Goal(*limits, parse_budget(budget or {}, silicon), keep_flats)
    if goal.budget.get("multipliers") == 0:
        silicon = replace(silicon, has_multipliers=False)
    request = Request(
        goal, silicon, ports, search, sweep, integer_bits, guard, synthesize, scheduler
    )
    if modes and (versus or originals is not None):
        raise GoldpelError("--mode combines with neither --versus nor --original; drop one")

    clips = named_clips(sources)
    known = None if originals is None else list(named_clips(originals).values())
    if known and len(known) != len(clips):
        raise GoldpelError(f"there are {len(clips)} inputs; give as many originals, in their order")

    pipelines = [parse_pipeline(each) for each in (pipeline, *versus)]
    if known:
        pairs = zip(clips.items(), known, strict=True)
        given = {name: Input(clip, _frames(original)) for (name, clip), original in pairs}
        first, *rivals = (Mode(stages, given) for stages in pipelines)
    else:
        first, *rivals = _modes(pipelines, clips, max_loss is not None)
    later = [
        _modes(
            [parse_pipeline(own)],
            clips if inputs is None else named_clips(inputs),
            max_loss is not None,
        )[0]
        for own, inputs in modes
    ]
    return explore([[first, *later], *([rival] for rival in rivals)], Path(folder), request)


def _frames(original: Clip) -> dict[int, Frame]:
    return dict(enumerate(original.head(_MOST_ORIGINAL_FRAMES)))


def _modes(
    pipelines: Sequence[Sequence[Stage]], clips: Mapping[str, Clip], needs_originals: bool
) -> list[Mode]:
    """A loss needs originals, and a comparison is fairer with them. The inputs can be those."""
    if needs_originals or pipelines[1:]:
        try:
            return [
                Mode(own, {n: _degraded(own, clip) for n, clip in clips.items()})
                for own in pipelines
            ]
        except GoldpelError as error:
            if needs_originals:
                raise GoldpelError(f"{error}; or give each input's own with --original") from None
    return [Mode(own, {name: Input(clip) for name, clip in clips.items()}) for own in pipelines]


def _degraded(stages: Sequence[Stage], original: Clip) -> Input:
    trial = trial_for(stages, original)
    return Input(trial.degraded, {number: (luma,) for number, luma in trial.originals.items()})


def _target(
    family: str | None, settings: str, liberty: PathLike | None, ports: Interface
) -> Target:
    target = Target.parse(family, settings, liberty)
    if target.is_fixed and ports.control:
        raise GoldpelError("--control makes the settings programmable; drop it or --settings fixed")
    return target


def synthesize(
    pipeline: PipelineLike,
    source: Source | None = None,
    *,
    route: bool = True,
    target: str | None = None,
    settings: str = "programmable",
    liberty: PathLike | None = None,
    multipliers: bool = True,
    **interface: Unpack[InterfaceOptions],
) -> Costs:
    """The estimated and the synthesized resources of `pipeline`'s design.

    Without a `source`, the method's example input serves. `route` adds the ECP5's clock rate.
    `target` is `ecp5`, `xilinx7` or `asic`; by default, both FPGAs. `liberty` names a file of an
    ASIC's standard cells. `settings` are `programmable` or `fixed`. Without `multipliers`, an
    FPGA's products are made of logic. `interface` is as for `write_vectors`.

    >>> goldpel.synthesize("retime=repeat:factor=2", route=False)["ecp5"]["multipliers"]
    0
    """
    hardware = hardware_of(pipeline, source, **interface)
    silicon = _target(target, settings, liberty, hardware.interface)
    hardware.require_rtl("`goldpel explore` estimates its cost")
    silicon = replace(silicon, has_multipliers=silicon.has_multipliers and multipliers)
    return synthesized_costs([hardware], silicon, route)[0]
